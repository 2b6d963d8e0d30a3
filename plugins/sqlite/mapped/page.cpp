// A cursor is a letter and a text. With "n", the text counts the rows without a key that have been
// reported. With any other it is the first key of the page, and the letter its storage class.
#include "mapped/page.hpp"

#include "mapped/key.hpp"
#include "mapped/key_order.hpp"

#include <sheaf/sdk/base64.hpp>
#include <sheaf/sdk/keys.hpp>

#include <bit>
#include <optional>
#include <set>
#include <utility>

namespace sheaf::sqlite {
namespace {

constexpr std::size_t page_bytes = std::size_t{2} << 20U;
constexpr std::int64_t null_keys_per_page = 20'000;

std::string cursor_at(sqlite3_value* key) {
    switch (const int storage = sqlite3_value_type(key)) {
        case SQLITE_INTEGER: return "i" + std::to_string(sqlite3_value_int64(key));
        case SQLITE_FLOAT:
            return "r" + std::to_string(std::bit_cast<std::int64_t>(sqlite3_value_double(key)));
        default:
            std::string cursor = storage == SQLITE_TEXT ? "t" : "b";
            plugin::append_base64(cursor, bytes_of(key));
            return cursor;
    }
}

/// For "n" it gives the count.
Value value_in(std::string_view cursor) {
    const auto text = cursor.substr(1);
    if (cursor.front() == 't' || cursor.front() == 'b') {
        if (auto bytes = plugin::decode_base64(text)) {
            return cursor.front() == 't' ? Value(std::move(*bytes)) : OwnedBlob{std::move(*bytes)};
        }
    } else if (const auto number = plugin::key_as_integer(text)) {
        if (cursor.front() == 'r') {
            return std::bit_cast<double>(*number);
        }
        if (cursor.front() == 'i' || cursor.front() == 'n') {
            return *number;
        }
    }
    throw Error(ErrorCode::bad_request, "the cursor is not one that a page of this table gave");
}

void report_null_keys(Source& source, Parameters& parameters, const std::string& where,
                      std::int64_t reported, Page& page) {
    const auto& layout = source.layout();
    const auto sql = "SELECT " + (layout.rowid.empty() ? "NULL" : layout.rowid) + " FROM " +
                     layout.sql + " WHERE " + layout.key().sql + " IS NULL AND " + where +
                     " LIMIT -1 OFFSET " + parameters.add(reported);
    for (auto rows = parameters.bind(source.connection(), sql).query(); rows.next();) {
        if (std::ssize(page.omitted) == null_keys_per_page) {
            page.next = "n" + std::to_string(reported);
            return;
        }
        ++reported;
        page.omitted.push_back(
            "the row of " + quote(layout.name) + " " +
            (rows.is_null(0)
                 ? "that is number " + std::to_string(reported) + " of those without a key"
                 : "with the rowid " + std::to_string(rows.integer(0))) +
            " has NULL in its key column " + quote(layout.key().name));
    }
}

/// Notices the keys that more than one row has.
class SharedKeys {
public:
    explicit SharedKeys(Source& source)
        : source_(source),
          can_exist_(source.layout().key().in_view || source.key_classes().are_mixed()),
          is_indexed_(source.access(source.layout().key()).is_indexed) {
        if (can_exist_ && !is_indexed_) {
            const auto sql = "SELECT " + key_text_sql(source) + " FROM " + source.layout().sql +
                             " GROUP BY 1 HAVING count(*) > 1";
            for (auto rows = source.connection().cached(sql).query(); rows.next();) {
                if (!rows.is_null(0)) {
                    known_.emplace(rows.bytes(0));
                }
            }
        }
    }

    /// Throws if it is one.
    void check(sqlite3_value* stored) const {
        const auto key = can_exist_ ? key_of(source_.layout().key(), stored) : std::nullopt;
        if (key && is_indexed_) {
            source_.locate(*key);
        } else if (key && known_.contains(*key)) {
            throw source_.ambiguous(*key);
        }
    }

private:
    Source& source_;
    bool can_exist_;
    bool is_indexed_;
    std::set<std::string> known_;
};

void fill_page(Source& source, const SharedKeys& shared, Rows& rows, Page& page) {
    std::size_t bytes = 0;
    std::string last_omitted;
    while (rows.next()) {
        auto* key = rows.value(static_cast<int>(source.layout().key_position));
        // The next page would repeat the rows that have the key with which it begins.
        if (bytes >= page_bytes && cursor_at(key) != last_omitted) {
            page.next = cursor_at(key);
            return;
        }
        try {
            shared.check(key);
            bytes += page.items.emplace_back(source.item_of(rows, 0, true)).size();
        } catch (const SqliteError&) {
            throw;
        } catch (const Error& error) {
            bytes += page.omitted.emplace_back(error.what()).size();
            last_omitted = cursor_at(key);
        }
    }
}

}  // namespace

Page read_page(Source& source, std::string_view cursor, Parameters& parameters,
               const std::string& where) {
    const auto& layout = source.layout();
    auto start = cursor.empty() ? Value(std::int64_t{0}) : value_in(cursor);
    const bool is_first = cursor.empty() || cursor.front() == 'n';
    Page page;
    if (is_first && !layout.key_is_rowid) {
        report_null_keys(source, parameters, where, std::get<std::int64_t>(start), page);
        if (!page.next.empty()) {
            return page;
        }
    }
    const auto key = layout.key().sql + " COLLATE " + layout.key_collation;
    const auto sql = "SELECT " + source.select_list() + " FROM " + layout.sql + " WHERE " + key +
                     (is_first ? " IS NOT NULL" : " >= " + parameters.add(std::move(start))) +
                     " AND " + where + " ORDER BY " + key;
    const SharedKeys shared(source);
    auto rows = parameters.bind(source.connection(), sql).query();
    fill_page(source, shared, rows, page);
    return page;
}

}  // namespace sheaf::sqlite
