#include "schema.hpp"

#include <suite/model/generators.hpp>

#include <string>
#include <vector>

namespace sheaf::test::linked {
namespace {

using model::one_in;
using model::one_of;

struct Links {
    bool unique = false;
    bool foreign_keys = false;
    bool triggers = false;
};

/// What follows a column's type.
std::string random_reference(const Links& links, const std::string& target) {
    const auto action = one_of<std::string>({"none", " ON DELETE CASCADE", " ON DELETE CASCADE",
                                             " ON DELETE SET NULL", " ON DELETE RESTRICT", ""});
    const std::string timing = one_in(3) ? " DEFERRABLE INITIALLY DEFERRED" : "";
    return links.foreign_keys && action != "none" ? " REFERENCES " + target + action + timing : "";
}

std::string create_table(const std::string& name, const std::string& after_u,
                         const std::string& rest) {
    return "CREATE TABLE " + name + " (id TEXT PRIMARY KEY, n INTEGER, u INTEGER" + after_u +
           ", parent TEXT" + rest + ");";
}

/// `more` is further columns, each behind a comma.
void add_table(Schema& schema, const Links& links, const std::string& name,
               const std::string& more = "") {
    const auto constraint = one_of<std::string>(
        {"", "", ", UNIQUE (u)", ", UNIQUE (u, parent)", ", UNIQUE (u) ON CONFLICT REPLACE"});
    const auto index = one_of<std::string>({"", "", "", "(u)", "(parent) WHERE u > 1"});
    const auto reference = random_reference(links, "parents");
    schema.push_back(create_table(name, "", reference + more + (links.unique ? constraint : "")));
    if (links.unique && !index.empty()) {
        schema.push_back("CREATE UNIQUE INDEX " + name + "_index ON " + name + " " + index + ";");
    }
}

/// Its `u` may follow a parent's, so that an update cascades too.
void add_totals(Schema& schema, const Links& links) {
    const bool follows = one_in(4) && links.unique && links.foreign_keys;
    if (follows) {
        schema.emplace_back("CREATE UNIQUE INDEX parents_u ON parents (u);");
    }
    schema.push_back(create_table(
        "totals", follows ? " REFERENCES parents (u) ON UPDATE CASCADE ON DELETE SET NULL" : "",
        ""));
}

std::vector<std::string> possible_triggers() {
    const std::string count_children =
        "AFTER INSERT ON children WHEN new.parent NOT NULL BEGIN INSERT INTO totals (id, n) "
        "VALUES (new.parent, 1) ON CONFLICT (id) DO UPDATE SET n = n + 1;";
    const std::string stamp_same_row =
        "AFTER INSERT ON children BEGIN UPDATE children "
        "SET n = n + 1000 * (SELECT count(*) FROM parents) WHERE id = new.id;";
    const std::string refuse_insert =
        "BEFORE INSERT ON children WHEN EXISTS (SELECT 1 FROM parents WHERE u = new.u) "
        "BEGIN SELECT RAISE(ABORT, 'a trigger refuses');";
    const std::string refuse_delete =
        "BEFORE DELETE ON parents WHEN (SELECT count(*) FROM children) > 1 "
        "BEGIN SELECT RAISE(ABORT, 'a trigger refuses');";
    const std::string roll_back =
        "AFTER UPDATE ON children WHEN new.u = 3 AND EXISTS (SELECT 1 FROM totals) "
        "BEGIN SELECT RAISE(ROLLBACK, 'a trigger rolls back');";
    return {
        count_children,
        stamp_same_row,
        refuse_insert,
        refuse_delete,
        roll_back,
        "AFTER DELETE ON children BEGIN UPDATE parents SET n = n + 1000 WHERE id = old.parent;",
        "AFTER UPDATE OF u ON parents BEGIN UPDATE parents SET n = -n WHERE id = new.id;",
        "AFTER UPDATE ON parents BEGIN DELETE FROM children WHERE u = new.u;",
        "AFTER INSERT ON parents BEGIN INSERT INTO audit VALUES ('parent ' || new.id);",
        "AFTER UPDATE ON children BEGIN INSERT INTO audit VALUES ('child ' || new.n);",
        "AFTER DELETE ON children BEGIN INSERT INTO audit VALUES ('gone ' || old.id);",
    };
}

void add_triggers(Schema& schema, const Links& links, bool has_invoices) {
    const auto add = [&](const std::string& body, bool possible) {
        if (one_in(4) && links.triggers && possible) {
            schema.push_back("CREATE TRIGGER t" + std::to_string(schema.size()) + " " + body +
                             " END;");
        }
    };
    for (const auto& body : possible_triggers()) {
        add(body, true);
    }
    add("AFTER INSERT ON invoices BEGIN UPDATE parents SET n = new.n WHERE id = new.parent;",
        has_invoices);
    add("AFTER INSERT ON invoices BEGIN INSERT INTO audit VALUES (new.id);", has_invoices);
}

}  // namespace

// The same choices are drawn whether or not they are used, so that each can shrink by itself.
Schema random_sqlite_schema() {
    // One kind of link must be enough for the plugin to keep the order, so each also comes alone.
    const Links links{.unique = !one_in(3), .foreign_keys = !one_in(4), .triggers = one_in(2)};
    const bool has_invoices = !one_in(4);

    Schema schema;
    add_table(schema, links, "parents");
    const auto to_invoice = random_reference(links, "invoices");
    add_table(schema, links, "children", ", invoice TEXT" + (has_invoices ? to_invoice : ""));
    Schema invoices;
    add_table(invoices, links, "invoices");
    if (has_invoices) {
        schema.insert(schema.end(), invoices.begin(), invoices.end());
    }
    add_totals(schema, links);
    schema.emplace_back("CREATE TABLE audit (event TEXT);");
    add_triggers(schema, links, has_invoices);
    return schema;
}

}  // namespace sheaf::test::linked
