// The table of one dict.
#pragma once

#include "db/connection.hpp"

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace sheaf::sqlite {

/// Microseconds since 1970.
std::int64_t wall_time() noexcept;

struct DictTable {
    struct Row {
        std::string_view key;
        std::string_view value;
        /// 0 for never.
        std::int64_t expires = 0;
    };

    static constexpr std::string_view role = "dict";
    /// `put` is fastest for this many rows.
    static constexpr std::size_t rows_per_put = 64;

    static std::string schema(std::string_view collection);
    DictTable(Connection& connection, std::string_view collection);

    /// Of two rows with one key, the later one stays.
    void put(std::span<const Row> rows);
    std::optional<std::int64_t> next_expiry();
    /// Deletes up to `limit` rows that have expired.
    void purge(std::int64_t now, std::int64_t limit);

    // The last parameter of each is the time.
    Statement get;
    Statement scan;
    Statement size;
    Statement erase;

private:
    Connection* connection_;
    std::string collection_;
    Statement put_one_;
    /// Prepared on first use.
    Statement put_many_;
    Statement next_expiry_;
    Statement purge_;
};

}  // namespace sheaf::sqlite
