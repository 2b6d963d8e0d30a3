// Queries on a table that another program made, with that program's indexes.
#include "by_hand.hpp"

#include <stdexcept>

namespace sheaf::bench {
namespace {

struct TableQuery {
    Query query;
    /// The fastest SQL that gives the same rows in the same order.
    const char* sql;
};

TableQuery unusual_rows() {
    return {Query().where("state", Compare::ne, "done"),
            "SELECT * FROM t WHERE likelihood(state < 'done', 0.001) OR "
            "likelihood(state > 'done', 0.001) OR state IS NULL ORDER BY CAST(id AS TEXT)"};
}

TableQuery first_names() {
    return {Query().order_by("name").limit(10),
            "SELECT * FROM t ORDER BY name COLLATE BINARY, CAST(id AS TEXT) LIMIT 10"};
}

TableQuery first_flags() {
    return {Query().order_by("flag").limit(10),
            "SELECT * FROM t WHERE id IN (SELECT id FROM t ORDER BY flag, CAST(id AS TEXT) "
            "LIMIT 10) ORDER BY +flag, CAST(id AS TEXT)"};
}

void create_table(const Trial& trial) {
    run_sql(trial,
            "PRAGMA cache_size = -262144; "
            "CREATE TABLE t (id INTEGER PRIMARY KEY, state TEXT, name TEXT COLLATE NOCASE, "
            "flag BOOLEAN, note TEXT); "
            "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT " +
                std::to_string(trial.size) +
                ") INSERT INTO t SELECT i, iif(i % 500, 'done', 'open'), "
                "char(65 + i % 26 + 32 * (i % 3 > 0)) || (i * 7919 % 1000003), i % 2, "
                "'a note of about forty bytes, number ' || i FROM n; "
                "CREATE INDEX by_state ON t (state); CREATE INDEX by_name ON t (name); "
                "CREATE INDEX by_flag ON t (flag); PRAGMA journal_mode = WAL");
}

/// The two sides take turns. Their first runs fill the caches, and are not timed.
template <TableQuery (*make)()>
Report compare_query(const Trial& trial) {
    create_table(trial);
    const auto wanted = make();
    const auto store = Store::open(config_of(
        "sqlite", R"({"tables":{"t":"t"},"path":)" + quote(trial.database().string()) + "}"));
    const auto rows = store.collection("t");
    const SelectByHand select(trial, wanted.sql);
    Report report{.operations = 1};
    for (int sample = -3; sample < 15; ++sample) {
        std::vector<std::int64_t> keys;
        std::vector<std::int64_t> peer_keys;
        const auto seconds = seconds_of([&] {
            for (const auto& item : rows.find_many(wanted.query).get()) {
                keys.push_back(item["id"].integer());
            }
        });
        const auto peer_seconds = seconds_of([&] {
            for (const auto& row : select.rows()) {
                peer_keys.push_back(std::stoll(row.front()));
            }
        });
        if (keys != peer_keys) {
            throw std::runtime_error("the sides did not get the same results");
        }
        if (sample >= 0) {
            report.seconds.push_back(seconds);
            report.peer_seconds.push_back(peer_seconds);
        }
    }
    return report;
}

const AddSides table_sides({{"table-ne", compare_query<unusual_rows>},
                            {"table-nocase", compare_query<first_names>},
                            {"table-boolean", compare_query<first_flags>}});

}  // namespace
}  // namespace sheaf::bench
