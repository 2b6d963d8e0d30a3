// A user's table or view on one connection: its rows as items, and the row that a key names.
#pragma once

#include "db/parameters.hpp"
#include "mapped/layout.hpp"

#include <sheaf/sdk/setup.hpp>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::sqlite {

/// An item that it returns is valid until the next one.
class Source {
public:
    /// How to compare a column so that its index can be used.
    struct Access {
        /// The column with a COLLATE clause, or alone.
        std::string sql;
        /// Whether an index begins with the column, and whether one has it in the order of bytes.
        bool is_indexed = false;
        bool is_sorted = false;
    };
    struct Found {
        /// The key as it is stored.
        Value key;
        /// It may hold text that is not UTF-8.
        std::string_view item;
    };
    /// Which storage classes the keys have at the moment, NULL aside.
    struct KeyClasses {
        bool numbers = true;
        bool text = true;
        bool blobs = true;

        /// Then two keys can have one text, such as 7 and '7'.
        [[nodiscard]] bool are_mixed() const noexcept {
            return (numbers && text) || (blobs && (numbers || text));
        }
    };

    Source(Connection& connection, Layout layout, plugin::Host host);

    [[nodiscard]] Connection& connection() const noexcept { return *connection_; }
    [[nodiscard]] const Layout& layout() const noexcept { return layout_; }
    [[nodiscard]] const plugin::Host& host() const noexcept { return host_; }
    /// The columns of a SELECT that `item_of` reads.
    [[nodiscard]] const std::string& select_list() const noexcept { return select_list_; }

    const Access& access(const Column& column);
    /// Whether any row meets a condition that has no parameters.
    bool has_row(const std::string& condition);
    KeyClasses key_classes();

    /// The item in a row that has the columns from `first` on. If it cannot be given, this throws
    /// `backend` with a message that names the row.
    std::string_view item_of(const Rows& row, int first, bool with_type_notes = false);
    /// The same check for the item of the latest `locate`.
    [[nodiscard]] std::string_view checked_item() const;

    /// Throws `backend` if two rows have the key.
    std::optional<Found> locate(std::string_view key);
    /// The condition for the one row whose stored key is that parameter.
    std::string is_key(const std::string& parameter);
    /// The error for a key that two rows have.
    [[nodiscard]] Error ambiguous(std::string_view key) const;

private:
    void render(const Rows& row, int first, bool with_type_notes);

    Connection* connection_;
    Layout layout_;
    plugin::Host host_;
    std::string select_list_;
    /// For each column: `,"name":`, and the way to its index once that has been asked for.
    std::vector<std::string> labels_;
    std::vector<std::optional<Access>> accesses_;
    Statement by_key_;
    std::string item_;
    /// Why the latest item cannot be given, if it is not for its text.
    std::string fault_;
};

}  // namespace sheaf::sqlite
