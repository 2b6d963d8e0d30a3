// The order of calls on tables with unique indexes, foreign keys and triggers.
#include "schema.hpp"

#include <plugins/sqlite/file.hpp>
#include <suite/linked/property.hpp>

#include <optional>
#include <string>

namespace sheaf::test::linked {
namespace {

/// A new file for each script.
class SqliteTwin : public Twin {
public:
    void reset(const Schema& schema) override {
        std::string statements = "PRAGMA synchronous = OFF; PRAGMA journal_mode = WAL; BEGIN;";
        for (const auto& statement : schema) {
            statements += statement;
        }
        file_.emplace();
        sql(statements + "COMMIT;");
    }

    [[nodiscard]] PluginConfig plugin() const override {
        std::string tables = R"("parents":"parents","children":"children","totals":"totals")";
        if (has_table("invoices")) {
            tables += R"(,"invoices":"invoices")";
        }
        return sqlite_config(file_->path, R"("tables":{)" + tables + "}").plugins.front();
    }

    [[nodiscard]] std::string dump() const override {
        std::string all;
        const auto add = [&](const std::string& table, const char* columns, const char* order) {
            // Sheaf's own tables are made on demand, so a missing one equals an empty one.
            const auto select = std::string("SELECT ") + columns + " FROM \"" + table + '"';
            const auto rows = has_table(table) ? sql(select + " ORDER BY " + order) : "";
            all += rows.empty() ? "" : table + ": " + rows + "\n";
        };
        for (const auto* table : {"parents", "children", "invoices", "totals"}) {
            add(table, "*", "id");
        }
        add("audit", "*", "rowid");
        add("sheaf:invoices:records", "key, item", "key");
        add("sheaf:notes:records", "key, item", "key");
        add("sheaf:sequences", "*", "collection");
        return all;
    }

protected:
    std::string sql(const std::string& statements) const { return file_->sql(statements); }

private:
    [[nodiscard]] bool has_table(const std::string& name) const {
        return !sql("SELECT 1 FROM sqlite_schema WHERE name = '" + name + "'").empty();
    }

    std::optional<SqliteFile> file_;
};

/// Also counts the children that a foreign key's action deleted or changed. The tested twin must
/// not have these triggers, from which the plugin could learn that its records are linked.
class CountingTwin : public SqliteTwin {
public:
    void reset(const Schema& schema) override {
        const std::string if_orphan =
            " ON children WHEN old.parent NOT NULL AND old.parent NOT IN (SELECT id FROM parents) "
            "AND EXISTS (SELECT 1 FROM acting) BEGIN INSERT INTO cascades VALUES (1); END;";
        SqliteTwin::reset(schema);
        sql("CREATE TABLE cascades (one); CREATE TABLE acting AS SELECT 1 "
            "FROM pragma_foreign_key_list('children') "
            "WHERE \"table\" = 'parents' AND on_delete IN ('CASCADE', 'SET NULL');"
            "CREATE TRIGGER deleted AFTER DELETE" +
            if_orphan + "CREATE TRIGGER changed AFTER UPDATE" + if_orphan);
    }

    [[nodiscard]] std::string dump() const override {
        cascades_ += std::stoul(sql("SELECT count(*) FROM cascades"));
        return SqliteTwin::dump();
    }

    [[nodiscard]] std::size_t cascades() const { return cascades_; }

private:
    mutable std::size_t cascades_ = 0;
};

}  // namespace

TEST_CASE("calls on linked rows give the results that they would give one after another") {
    SqliteTwin tested;
    CountingTwin reference;
    check_call_order({.cases = 100,
                      .collections = {"parents", "children", "invoices", "totals", "notes"},
                      .random_schema = random_sqlite_schema,
                      .expected_errors = {"UNIQUE constraint failed: children.u", "FOREIGN KEY",
                                          "a trigger refuses"}},
                     tested, reference);
    MESSAGE(reference.cascades(), " deletes cascaded to a child");
    CHECK(reference.cascades() > 0);
}

}  // namespace sheaf::test::linked
