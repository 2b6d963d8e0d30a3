// A cursor is a letter and a text. With "n", the text counts the rows without a key that have been
// reported. With any other it is the first key of the page, and the letter its storage class.
#include "mapped/page.hpp"

#include "mapped/key.hpp"

#include <sheaf/sdk/base64.hpp>
#include <sheaf/sdk/keys.hpp>

#include <bit>
#include <optional>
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

/// Adds rows to a page, and keeps out those whose key is not theirs alone.
class PageWriter {
public:
    PageWriter(Source& source, Page& page)
        : source_(source),
          page_(page),
          is_view_(source.layout().kind == Layout::Kind::view),
          has_mixed_keys_(!is_view_ && source.key_classes().are_mixed()) {}

    /// False if the page is full.
    bool add(const Rows& row) {
        const auto& layout = source_.layout();
        auto* key = row.value(static_cast<int>(layout.key_position));
        // In a view, rows with one key are neighbours, and must be on one page to be noticed.
        auto cursor = is_view_ || bytes_ >= page_bytes ? cursor_at(key) : "";
        const bool repeats = is_view_ && cursor == previous_;
        if (bytes_ >= page_bytes && !repeats) {
            page_.next = std::move(cursor);
            return false;
        }
        previous_ = std::move(cursor);
        try {
            if (repeats) {
                omit_twin(key_of(layout.key(), key).value_or(""));
            }
            gave_previous_ = false;
            if (const auto text = has_mixed_keys_ ? key_of(layout.key(), key) : std::nullopt) {
                source_.locate(*text);
            }
            bytes_ += page_.items.emplace_back(source_.item_of(row, 0, true)).size();
            gave_previous_ = true;
        } catch (const SqliteError&) {
            throw;
        } catch (const Error& error) {
            bytes_ += page_.omitted.emplace_back(error.what()).size();
        }
        return true;
    }

private:
    [[noreturn]] void omit_twin(const std::string& key) {
        if (std::exchange(gave_previous_, false)) {
            page_.items.pop_back();
            page_.omitted.emplace_back(source_.ambiguous(key).what());
        }
        throw source_.ambiguous(key);
    }

    Source& source_;
    Page& page_;
    bool is_view_;
    bool has_mixed_keys_;
    std::size_t bytes_ = 0;
    std::string previous_;
    bool gave_previous_ = false;
};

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
    PageWriter writer(source, page);
    auto rows = parameters.bind(source.connection(), sql).query();
    while (rows.next() && writer.add(rows)) {
    }
    return page;
}

}  // namespace sheaf::sqlite
