// On tables of random schemas, Sheaf agrees with plain SQL and changes no cell.
#include "cli/fixture/app_folder.hpp"
#include "plugins/sqlite/file.hpp"
#include "random_table.hpp"

#include <sheaf/sdk/edit.hpp>

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <sstream>
#include <tuple>

namespace sheaf::test {
namespace {

constexpr const char* mapping = R"("tables":{"t":"t"})";

struct Operand {
    std::string json;
    std::string sql;
};

const std::vector<Operand> operands{{"null", "NULL"},
                                    {"true", "1"},
                                    {"false", "0"},
                                    {"0", "0"},
                                    {"2", "2"},
                                    {"-1", "-1"},
                                    {"0.5", "0.5"},
                                    {"5", "5"},
                                    {"9007199254740992", "9007199254740992"},
                                    {R"("a")", "'a'"},
                                    {R"("A")", "'A'"},
                                    {R"("2")", "'2'"},
                                    {R"("AP8Q")", "'AP8Q'"},
                                    {R"("2024")", "'2024'"}};

/// What a comparison means, by storage classes, and with no index, affinity or collation.
std::string plain_sql(const RandomTable::Column& column, Compare compare, const Operand& operand) {
    const auto value = fmt::format(R"(+"{}" COLLATE BINARY)", column.name);
    const auto is_boolean = column.type == "BOOLEAN" ? value + " IN (0, 1)" : "0";
    const std::map<Json::Type, std::string> of_type{
        {Json::Type::null, value + " IS NULL"},
        {Json::Type::boolean, is_boolean},
        {Json::Type::number,
         fmt::format("typeof({}) IN ('integer', 'real') AND NOT {}", value, is_boolean)},
        {Json::Type::string, fmt::format("typeof({}) = 'text'", value)}};
    const auto& same_type = of_type.at(Json(operand.json).type());
    const auto equal = fmt::format("({} AND {} IS {} OR {})", same_type, value, operand.sql,
                                   operand.sql == "'AP8Q'" ? value + " IS x'00FF10'" : "0");
    if (compare == Compare::eq || compare == Compare::ne) {
        return equal + (compare == Compare::eq ? " IS 1" : " IS NOT 1");
    }
    const bool is_below = compare == Compare::lt || compare == Compare::lte;
    return fmt::format("({0} AND ({1} {2} {3} OR {4} AND {1} IS {3}))", same_type, value,
                       is_below ? "<" : ">", operand.sql,
                       compare == Compare::lte || compare == Compare::gte);
}

class Trial {
public:
    explicit Trial(unsigned seed) : table_(seed) {
        sql_("PRAGMA synchronous = OFF;" + table_.schema + "BEGIN");
        for (const auto& insert : table_.inserts) {
            try_sql(insert);
        }
        sql_("COMMIT");
        cells_ = sql_(table_.dump);
    }

    [[nodiscard]] const std::string& schema() const { return table_.schema; }
    [[nodiscard]] int answers_with_rows() const { return answers_with_rows_; }

    void check_reads() {
        const auto store = Store::open(sqlite_config(app_ / "app.db", mapping));
        const auto rows = store.collection("t");
        items_ = rows.find_many(Query()).get();
        REQUIRE(std::to_string(items_.size()) == sql_("SELECT count(*) FROM t"));
        REQUIRE(items_.size() > 100);
        std::vector<Future<std::optional<Item>>> found;
        auto tick = store.tick();
        for (const auto& item : items_) {
            keys_[item["seq"].integer()] = Key(item["id"]).text();
            found.push_back(rows.find_first(item["id"]));
        }
        tick.end();
        for (std::size_t at = 0; at < items_.size(); ++at) {
            REQUIRE(text(found[at].get()) == items_[at].text());
        }
        for (int round = 0; round < 60; ++round) {
            check_query(rows);
        }
    }

    void check_writes() {
        const auto store = Store::open(sqlite_config(app_ / "app.db", mapping));
        const auto rows = store.collection("t");
        const auto audit = sql_("SELECT * FROM audit");
        std::vector<Future<Item>> rewritten;
        std::vector<Future<Item>> refused;
        auto tick = store.tick();
        for (std::size_t at = 0; at < items_.size(); ++at) {
            const auto& item = items_[at];
            // No write takes an item that repeats a name.
            const bool is_writable = item.text().find(R"("a":1,"a":2)") == std::string::npos;
            rewritten.push_back(at % 2 == 0 && is_writable
                                    ? rows.upsert(item)
                                    : rows.update(item["id"], is_writable ? item.text() : "{}"));
            if (at % 50 == 1) {
                refused.push_back(rows.create(item));
                refused.push_back(rows.update(item["id"], R"({"seq":-1,"a":null})"));
                refused.push_back(rows.upsert(
                    plugin::with_member(item.json(), "seq", items_[at - 1]["seq"].text())));
            }
        }
        tick.end();
        for (std::size_t at = 0; at < items_.size(); ++at) {
            REQUIRE(rewritten[at].get().text() == items_[at].text());
        }
        for (const auto& write : refused) {
            REQUIRE(outcome(write) != "ok");
        }
        REQUIRE(sql_(table_.dump) == cells_);
        REQUIRE(sql_("SELECT * FROM audit") == audit);
    }

    void check_copy(const std::string& file) {
        CAPTURE(file);
        const AppFolder copy("batching: true", "tables: {t: t}");
        const Sql copied(copy / "app.db");
        copied("PRAGMA synchronous = OFF;" + table_.schema);
        const auto path = (copy / file).string();
        CHECK_EXIT(app_.sheaf({"export", "t", "-o", path}), 0);
        CHECK_EXIT(copy.sheaf(table_.below(2) == 0 ? Words{"import", "t", file}
                                                   : Words{"import", "t", file, "--atomic"}),
                   0);
        REQUIRE(first_difference(copied(table_.dump)) == "");
    }

    [[nodiscard]] bool has_types() const {
        return std::ranges::none_of(table_.columns, [](const auto& column) {
            return column.type.empty() || column.type == "ANY";
        });
    }

    void check_removes() {
        const auto store = Store::open(sqlite_config(app_ / "app.db", mapping));
        std::vector<Key> odd;
        for (const auto& [seq, key] : keys_) {
            if (seq % 2 == 1) {
                odd.emplace_back(key);
            }
        }
        const auto even = sql_("SELECT seq FROM t WHERE seq % 2 = 0 ORDER BY 1");
        store.collection("t").remove_many(odd).get();
        REQUIRE(sql_("SELECT seq FROM t ORDER BY 1") == even);
    }

private:
    void try_sql(const std::string& statement) const {
        try {
            sql_(statement);
        } catch (const std::exception&) {  // NOLINT(bugprone-empty-catch): enough rows are left.
        }
    }

    /// The first row of the original that a dump lacks, beside the one in its place.
    [[nodiscard]] std::string first_difference(const std::string& dump) const {
        std::istringstream expected(cells_);
        std::istringstream actual(dump + " none");
        for (std::string a, b; expected >> a && actual >> b;) {
            if (a != b) {
                return fmt::format("{} became {}", a, b);
            }
        }
        return dump == cells_ ? "" : "there are more rows";
    }

    /// One that SQL can compare: no JSON, no base64, and not the key.
    RandomTable::Column plain_column() {
        const auto& column = table_.columns[1 + table_.below(table_.columns.size() - 1)];
        return column.type.starts_with("JSON") || column.type == "BLOB"
                   ? RandomTable::Column{"seq", "INT"}
                   : column;
    }

    void check_query(const Collection& rows) {
        Query query;
        std::string where = "1";
        for (auto count = table_.below(3); count > 0; --count) {
            const auto column = plain_column();
            const auto compare = static_cast<Compare>(table_.below(6));
            const auto& operand = table_.one_of(operands);
            query.where(column.name, compare, Json(operand.json));
            where += " AND " + plain_sql(column, compare, operand);
        }
        std::string order = "NULL";
        for (auto count = table_.below(3); count > 0; --count) {
            const auto [name, type] = plain_column();
            const bool descending = table_.below(2) == 0;
            query.order_by(name, descending ? Order::descending : Order::ascending);
            // Booleans come between null and the numbers.
            order += fmt::format(R"(, iif("{0}" IS NULL, 0, 2 - ({1} AND "{0}" IN (0, 1))) {2}, )"
                                 R"(+"{0}" COLLATE BINARY {2})",
                                 name, type == "BOOLEAN", descending ? "DESC" : "");
        }
        std::optional<std::string> after;
        if (order == "NULL" && table_.below(2) == 0) {
            after = Key(table_.one_of(items_)["id"]).text();
            query.after(*after);
        }
        const auto limit = table_.below(3) == 0 ? 1000 : 1 + table_.below(12);
        const auto offset = table_.below(4) == 0 ? table_.below(9) : 0;
        if (limit < 1000) {
            query.limit(limit);
        }
        query.offset(offset);

        std::vector<std::int64_t> actual;
        for (const auto& item : rows.find_many(query).get()) {
            actual.push_back(item["seq"].integer());
        }
        INFO(query.json());
        REQUIRE(actual == select(where, order, after, offset, limit));
        answers_with_rows_ += actual.empty() ? 0 : 1;
    }

    [[nodiscard]] std::vector<std::int64_t> select(const std::string& where,
                                                   const std::string& order,
                                                   const std::optional<std::string>& after,
                                                   std::size_t offset, std::size_t limit) const {
        std::vector<std::tuple<std::int64_t, std::string, std::int64_t>> ranked;
        std::istringstream found(sql_(
            fmt::format("SELECT rank() OVER (ORDER BY {}), seq FROM t WHERE {}", order, where)));
        char bar = 0;
        for (std::int64_t rank = 0, seq = 0; found >> rank >> bar >> seq;) {
            if (keys_.at(seq) > after) {
                ranked.emplace_back(rank, keys_.at(seq), seq);
            }
        }
        std::ranges::sort(ranked);
        std::vector<std::int64_t> rows;
        for (auto at = offset; at < ranked.size() && rows.size() < limit; ++at) {
            rows.push_back(std::get<2>(ranked[at]));
        }
        return rows;
    }

    RandomTable table_;
    AppFolder app_{"batching: true", "tables: {t: t}"};
    Sql sql_{app_ / "app.db"};
    std::string cells_;
    std::vector<Item> items_;
    /// By `seq`.
    std::map<std::int64_t, std::string> keys_;
    int answers_with_rows_ = 0;
};

TEST_CASE("on random schemas, queries agree with SQL, and round trips keep every cell") {
    // NOLINTNEXTLINE(concurrency-mt-unsafe): no other thread runs yet.
    const char* asked = std::getenv("SHEAF_TEST_SCHEMAS");
    const auto schemas = asked != nullptr ? static_cast<unsigned>(std::stoul(asked)) : 40U;
    unsigned as_csv = 0;
    for (unsigned seed = 1; seed <= schemas; ++seed) {
        Trial trial(seed);
        INFO("seed ", seed, ": ", trial.schema());
        trial.check_reads();
        CHECK(trial.answers_with_rows() > 15);
        trial.check_writes();
        trial.check_copy("t.jsonl");
        if (trial.has_types()) {
            trial.check_copy(seed % 2 == 0 ? "t.csv" : "t.tsv.gz");
            ++as_csv;
        }
        trial.check_removes();
    }
    CHECK(as_csv > schemas / 4);
}

}  // namespace
}  // namespace sheaf::test
