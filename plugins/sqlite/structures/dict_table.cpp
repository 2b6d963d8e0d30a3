#include "structures/dict_table.hpp"

#include "structures/tables.hpp"

#include <chrono>

namespace sheaf::sqlite {
namespace {

// OR FAIL spares SQLite a journal for undoing the one statement; the writer undoes whole units.
std::string put_pattern(std::size_t rows) {
    std::string sql = "INSERT OR FAIL INTO {dict}(key, value, expires) VALUES (?, ?, ?)";
    for (std::size_t row = 1; row < rows; ++row) {
        sql += ", (?, ?, ?)";
    }
    return sql +
           " ON CONFLICT (key) DO UPDATE SET value = excluded.value, expires = excluded.expires";
}

void run_with(Statement& statement, std::span<const DictTable::Row> rows) {
    int position = 0;
    for (const auto& row : rows) {
        statement.bind(++position, row.key);
        statement.bind(++position, row.value);
        if (row.expires == 0) {
            statement.bind(++position, nullptr);
        } else {
            statement.bind(++position, row.expires);
        }
    }
    statement.run();
}

}  // namespace

std::int64_t wall_time() noexcept {
    const auto now = std::chrono::system_clock::now().time_since_epoch();
    return std::chrono::floor<std::chrono::microseconds>(now).count();
}

// WITHOUT ROWID would read a large value whole each time that a look-up passes its key.
std::string DictTable::schema(std::string_view collection) {
    return sql_for(collection, R"(
        CREATE TABLE {dict}(key TEXT NOT NULL UNIQUE, expires INTEGER, value TEXT);
        CREATE INDEX {expiry} ON {dict}(expires) WHERE expires IS NOT NULL;)");
}

DictTable::DictTable(Connection& connection, std::string_view collection)
    : connection_(&connection), collection_(collection) {
    const Preparer prepare{connection, collection};
    get = prepare(
        "SELECT key, value, expires FROM {dict} "
        "WHERE key = ?1 AND (expires IS NULL OR expires > ?2)");
    scan = prepare(
        "SELECT key, value, expires FROM {dict} "
        "WHERE key >= ?1 AND (expires IS NULL OR expires > ?3) ORDER BY key LIMIT ?2");
    size = prepare(
        "SELECT (SELECT count(*) FROM {dict}) - (SELECT count(*) FROM {dict} WHERE expires <= ?1)");
    erase = prepare("DELETE FROM {dict} WHERE key = ?1 AND (expires IS NULL OR expires > ?2)");
    put_one_ = prepare(put_pattern(1));
    next_expiry_ = prepare("SELECT min(expires) FROM {dict} WHERE expires IS NOT NULL");
    purge_ = prepare(
        "DELETE FROM {dict} WHERE rowid IN (SELECT rowid FROM {dict} WHERE expires <= ? LIMIT ?)");
}

void DictTable::put(std::span<const Row> rows) {
    if (rows.size() != rows_per_put) {
        for (const auto& row : rows) {
            run_with(put_one_, {&row, 1});
        }
        return;
    }
    if (!put_many_) {
        put_many_ = connection_->prepare(sql_for(collection_, put_pattern(rows_per_put)));
    }
    run_with(put_many_, rows);
}

std::optional<std::int64_t> DictTable::next_expiry() {
    return first_integer(next_expiry_.query());
}

void DictTable::purge(std::int64_t now, std::int64_t limit) {
    if (const auto next = next_expiry(); next && *next <= now) {
        purge_.run(now, limit);
    }
}

}  // namespace sheaf::sqlite
