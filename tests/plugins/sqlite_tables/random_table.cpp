#include "random_table.hpp"

#include <fmt/format.h>

#include <map>

namespace sheaf::test {
namespace {

using Choices = std::vector<std::string>;

const Choices loose_types{"",     "INTEGER",     "BIGINT",   "REAL",    "NUMERIC",
                          "TEXT", "VARCHAR(20)", "BLOB",     "BOOLEAN", "BOOLEAN",
                          "JSON", "DATETIME",    "JSON TEXT"};
const Choices strict_types{"ANY", "INT", "INTEGER", "REAL", "TEXT", "BLOB"};
const Choices loose_keys{"", "INTEGER", "BIGINT", "REAL", "TEXT", "BLOB", "UUID", "CHAR(32)"};
const Choices collations{"", "", " COLLATE NOCASE", " COLLATE RTRIM"};
const Choices clauses{"", "", " ON CONFLICT REPLACE", " ON CONFLICT IGNORE", " ON CONFLICT FAIL"};

// clang-format off
const Choices cells{
    "NULL", "0", "1", "2", "-1", "0.5", "5.0", "1e20", "0.1 + 0.2", "9e999", "-9e999",
    "9007199254740993", "-9223372036854775808.0", "''", "' '", "'a'", "'A'", "'a '", "'b'", "'2'",
    "'007'", "'1,5'", "'true'", "'null'", "'=1'", "'é'", "'AP8Q'", "'2024-01-01'", "'say \"hi\", ok'",
    "'two' || char(13, 10) || 'lines'", "'a' || char(0) || 'b'", "x'00FF10'", "x''", "'[1, 2.0]'",
    "'\"quoted\"'", "'{' || char(10) || ' \"a b\": 1}'", "' 3 '",
    R"('{"a":1,"a":2}')"};
// clang-format on

}  // namespace

RandomTable::RandomTable(unsigned seed) : random_(seed) {
    draw_schema();
    draw_rows();
    dump = "SELECT seq";
    for (const auto& [name, type] : columns) {
        dump += fmt::format(
            R"(, typeof("{0}"), iif(typeof("{0}") = 'real', quote("{0}"), hex("{0}")))", name);
    }
    dump += " FROM t ORDER BY seq";
}

void RandomTable::draw_schema() {
    const bool is_strict = below(4) == 0;
    columns.push_back({"id", one_of(is_strict ? strict_types : loose_keys)});
    const bool is_primary = below(4) != 0;
    schema = "CREATE TABLE t (id " + columns.front().type;
    schema += one_of(collations);
    schema += (is_primary ? " PRIMARY KEY" : " NOT NULL UNIQUE") + one_of(clauses);
    schema += ", seq INT UNIQUE" + one_of(clauses);
    std::string indexes;
    for (const auto* name : {"a", "b", "c.d", "e f"}) {
        columns.push_back({name, one_of(is_strict ? strict_types : loose_types)});
        schema += fmt::format(R"(, "{}" {}{})", name, columns.back().type, one_of(collations));
        if (below(3) != 0) {
            const auto& collation = one_of(collations);
            indexes += fmt::format(R"(CREATE INDEX "by {0}" ON t ("{0}"{1}{2});)", name, collation,
                                   below(3) == 0 ? ", a" : "");
        }
    }
    const bool without_rowid = is_primary && below(3) == 0;
    schema +=
        fmt::format("){}{}{};", is_strict ? " STRICT" : "", is_strict && without_rowid ? "," : "",
                    without_rowid ? " WITHOUT ROWID" : "");
    schema += indexes + "CREATE TABLE audit (seq INTEGER PRIMARY KEY);";
    // A row whose seq is negative is refused, in one of several ways.
    for (const auto* event : {"INSERT", "UPDATE"}) {
        const auto refusal = one_of(Choices{"RAISE(ABORT, 'no')", "RAISE(FAIL, 'no')",
                                            "RAISE(ROLLBACK, 'no')", "json('no')"});
        schema += fmt::format(
            "CREATE TRIGGER on_{0} {1} {0} ON t BEGIN INSERT OR REPLACE INTO audit VALUES "
            "(new.seq); SELECT {2} WHERE new.seq < 0; END;",
            event, below(2) == 0 ? "BEFORE" : "AFTER", refusal);
    }
}

std::string RandomTable::draw_key(std::size_t family, int row) {
    const int number = (row * 37) - 900;
    switch (family) {
        case 0: return std::to_string(number);
        case 1: return fmt::format("{} / 8.0", number);
        case 2: return fmt::format("'{}{}'", row % 2 == 0 ? "k-" : "K-", number);
        case 3: return fmt::format("x'{:06X}'", row * 65'521);
        default:
            return row < 6 ? Choices{"1e-7", "1e25", "-1e25", "9223372036854775807", "0", "9e999"}
                                 [static_cast<std::size_t>(row)]
                           : draw_key(below(2), row * 1000);
    }
}

void RandomTable::draw_rows() {
    // A STRICT table refuses most keys of another kind than its own.
    const auto& type = columns.front().type;
    auto family = type == "INTEGER" || type == "INT" ? 0 : below(6);
    if (schema.find("STRICT") != std::string::npos && !type.starts_with("INT") && type != "ANY") {
        family = std::map<std::string, std::size_t>{{"TEXT", 2}, {"BLOB", 3}, {"REAL", 4}}.at(type);
    }
    std::vector<Choices> pools(columns.size());
    for (std::size_t at = 1; at < columns.size(); ++at) {
        const bool is_strict = schema.find("STRICT") != std::string::npos;
        for (auto count = below(2) == 0 ? 2 : 12; count > 0; --count) {
            const auto& to = columns[at].type;
            auto cell = one_of(cells);
            // As text, these bytes would not be UTF-8.
            cell = is_strict && to == "TEXT" && cell.starts_with('x') ? "NULL" : cell;
            pools[at].push_back(is_strict && to != "ANY" ? fmt::format("CAST({} AS {})", cell, to)
                                                         : cell);
        }
    }
    for (int row = 0; row < 300; ++row) {
        auto sql = fmt::format("INSERT INTO t VALUES ({}, {}",
                               draw_key(family == 5 ? below(4) : family, row), row);
        for (std::size_t at = 1; at < columns.size(); ++at) {
            sql += ", " + one_of(pools[at]);
        }
        inserts.push_back(sql + ")");
    }
}

}  // namespace sheaf::test
