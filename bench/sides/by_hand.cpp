#include "by_hand.hpp"

#include <sheaf/structures.hpp>

#include <sqlite3.h>

#include <stdexcept>

namespace sheaf::bench {
namespace {

void expect_result(sqlite3* connection, int result, int expected = SQLITE_OK) {
    if (result != expected) {
        throw std::runtime_error(sqlite3_errmsg(connection));
    }
}

std::shared_ptr<sqlite3> connect_to(const Trial& trial) {
    sqlite3* handle = nullptr;
    const int result =
        sqlite3_open_v2(trial.database().string().c_str(), &handle,
                        SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX, nullptr);
    std::shared_ptr<sqlite3> connection(handle, &sqlite3_close_v2);
    expect_result(handle, result);
    sqlite3_busy_timeout(handle, 600'000);
    return connection;
}

std::shared_ptr<sqlite3_stmt> prepare(sqlite3* connection, const std::string& sql) {
    sqlite3_stmt* handle = nullptr;
    expect_result(connection, sqlite3_prepare_v2(connection, sql.c_str(), -1, &handle, nullptr));
    return {handle, &sqlite3_finalize};
}

void run_on(sqlite3* connection, const char* sql) {
    expect_result(connection, sqlite3_exec(connection, sql, nullptr, nullptr, nullptr));
}

std::string table_of(CollectionKind kind) {
    return kind == CollectionKind::dict ? R"("sheaf:items:dict")" : R"("sheaf:items:records")";
}

}  // namespace

void create_schema(const Trial& trial, CollectionKind kind) {
    const auto store = open_sqlite(trial, kind);
    if (kind == CollectionKind::dict) {
        store.dict("items").set("first", "0").get();
        store.dict("items").erase("first").get();
    } else {
        store.collection("items").create(R"({"id":"first"})").get();
        store.collection("items").remove("first").get();
    }
}

std::uint64_t stored_rows(const Trial& trial, CollectionKind kind) {
    const auto connection = connect_to(trial);
    const auto count = prepare(connection.get(), "SELECT count(*) FROM " + table_of(kind));
    expect_result(connection.get(), sqlite3_step(count.get()), SQLITE_ROW);
    return static_cast<std::uint64_t>(sqlite3_column_int64(count.get(), 0));
}

ByHand::ByHand(const Trial& trial, CollectionKind kind) : connection_(connect_to(trial)) {
    execute("PRAGMA synchronous = FULL; PRAGMA cache_size = -32768");
    insert_ = prepare(connection_.get(),
                      "INSERT INTO " + table_of(kind) +
                          (kind == CollectionKind::dict ? " (key, value)" : " (key, item)") +
                          " VALUES (?, ?)");
}

void ByHand::execute(const char* sql) const {
    run_on(connection_.get(), sql);
}

void ByHand::insert(const Record& record) const {
    auto* statement = insert_.get();
    const auto& [key, item] = record;
    sqlite3_bind_text(statement, 1, key.data(), static_cast<int>(key.size()), SQLITE_STATIC);
    sqlite3_bind_text(statement, 2, item.data(), static_cast<int>(item.size()), SQLITE_STATIC);
    expect_result(connection_.get(), sqlite3_step(statement), SQLITE_DONE);
    sqlite3_reset(statement);
}

void run_sql(const Trial& trial, const std::string& sql) {
    run_on(connect_to(trial).get(), sql.c_str());
}

SelectByHand::SelectByHand(const Trial& trial, const std::string& sql)
    : connection_(connect_to(trial)), select_(prepare(connection_.get(), sql)) {
    run_on(connection_.get(), "PRAGMA cache_size = -32768");
}

std::vector<std::vector<std::string>> SelectByHand::rows() const {
    std::vector<std::vector<std::string>> rows;
    auto* statement = select_.get();
    const int columns = sqlite3_column_count(statement);
    while (sqlite3_step(statement) == SQLITE_ROW) {
        auto& row = rows.emplace_back();
        row.reserve(static_cast<std::size_t>(columns));
        for (int at = 0; at < columns; ++at) {
            row.emplace_back(reinterpret_cast<const char*>(sqlite3_column_text(statement, at)));
        }
    }
    expect_result(connection_.get(), sqlite3_reset(statement));
    return rows;
}

}  // namespace sheaf::bench
