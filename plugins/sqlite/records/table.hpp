// Where a collection's records are: in a table of the plugin's, or in one of the user's.
#pragma once

#include "db/parameters.hpp"
#include "run/work.hpp"

#include <sheaf/sdk/operation.hpp>
#include <sheaf/sdk/query.hpp>

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::sqlite {

struct Page {
    std::vector<std::string> items;
    /// Names each row that cannot be given, with the reason.
    std::vector<std::string> omitted;
    /// The cursor of the next page, or empty at the end.
    std::string next;
};

/// It belongs to one connection. An item that it returns is the operation's own text, or else is
/// valid until the table's next use.
class Table {
public:
    using Operation = plugin::Operation;
    struct Row {
        std::string_view key;
        std::string_view item;
    };
    using Run = std::array<Row, run_length>;

    Table() = default;
    Table(const Table&) = delete;
    Table& operator=(const Table&) = delete;
    virtual ~Table() = default;

    virtual std::optional<std::string_view> find(std::string_view key) = 0;
    /// Assigns a key if the operation has none. Throws `conflict` if the key is taken.
    virtual std::string_view insert(Transaction& transaction, const Operation& op) = 0;
    virtual std::string_view upsert(Transaction& transaction, const Operation& op) = 0;
    /// Applies an update or a patch. Gives nothing if the key is absent.
    virtual std::optional<std::string_view> change(Transaction& transaction,
                                                   const Operation& op) = 0;
    /// Whether the key was there.
    virtual bool remove(Transaction& transaction, const Operation& op) = 0;
    /// Inserts or upserts the rows in one statement, up to the first whose key is taken. Gives how
    /// many it wrote, which is none where the table has no such way.
    virtual std::size_t write_run(const Run& /*rows*/, bool /*upsert*/) { return 0; }
    /// Writes nothing if the field has its index already.
    virtual void add_index(std::string_view field) = 0;

    // The parts of a SELECT.

    /// False if nothing has been written yet, so that there is no table to select from.
    [[nodiscard]] virtual bool exists() const = 0;
    /// "<the item's columns> FROM <table> WHERE 1"
    [[nodiscard]] virtual std::string source() const = 0;
    /// The item in a row that has the item's columns from `first` on.
    virtual std::string_view item_of(const Rows& row, int first) = 0;
    /// The key's text, compared by its bytes.
    [[nodiscard]] virtual std::string key_text() const = 0;
    virtual std::string has_key(Parameters& parameters, std::vector<std::string> keys) const = 0;
    /// The field's sort key; see "records/sort_key.hpp".
    virtual std::string sort_key_of(Parameters& parameters, std::string_view field) const = 0;

    /// A SELECT whose rows have the item's columns from the second on. The first is `label`. It
    /// holds only in the current transaction.
    virtual std::string select_sql(Parameters& parameters, const plugin::Query& query,
                                   std::string_view key_field, const std::string& label);
    /// Answers a query that has a cursor.
    virtual Page page(const plugin::Query& /*query*/) {
        throw Error(ErrorCode::unsupported, "the collection has no cursors; page it with after");
    }
    /// The members of the array that <sheaf/abi/columns.h> describes.
    [[nodiscard]] virtual std::string columns() const { return ""; }
};

inline Error key_is_taken() {
    return {ErrorCode::conflict, "a record with this key exists"};
}

inline Error key_is_absent() {
    return {ErrorCode::not_found, "there is no record with this key"};
}

}  // namespace sheaf::sqlite
