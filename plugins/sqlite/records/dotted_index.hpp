// Indexes on a field with dots, in a file of format 1.
//
// Such a field is a path, or else the top-level member of that very name. Format 1 indexes only the
// path, and format 2 both. They agree until a record has such a member, so a file keeps format 1
// until then, and release 1 can go on using it. Since that release may also store the first such
// record, an index of format 1 is checked before it is trusted.
#pragma once

#include "db/connection.hpp"

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace sheaf::sqlite {

/// It belongs to one connection, on which the function sheaf_field must be defined.
class DottedIndex {
public:
    DottedIndex(Connection& connection, std::string_view collection, std::string_view field);

    /// Whether queries may use the index.
    bool is_current();

    // The rest may write.

    /// Upgrades the file if the index is not current, and otherwise keeps that cheap to check.
    void maintain();
    /// For a column that has just been filled by the rule of format 2.
    void filled();
    /// Call it before each row is written, with whether its value is null or that of the member.
    void before_write(bool is_null, bool is_member);

private:
    [[nodiscard]] bool has_format_1() const;
    bool has_suspects_index();
    bool misses_a_member();
    /// SQL that is true of every item with the member, and of few others.
    [[nodiscard]] std::string may_have_member() const;
    void upgrade_file();

    Connection* connection_;
    std::string field_;
    std::string table_;
    std::string column_;
    /// A partial index of the rows that are null in the column, and may have the member. SQLite
    /// keeps it current, whichever release writes.
    std::string suspects_;
    /// The `data_version` for which `is_current_` holds.
    std::optional<std::int64_t> checked_at_;
    bool is_current_ = false;
    std::int64_t nulls_until_maintenance_ = 0;
};

/// "field:<escaped field>", the column that holds an indexed field's sort key.
std::string field_column(std::string_view field);
/// The reverse; nothing for another column.
std::optional<std::string> field_of_column(std::string_view column);

}  // namespace sheaf::sqlite
