#include "export/pages.hpp"

#include "formats/json_syntax.hpp"
#include "io/terminal.hpp"

#include <fmt/format.h>

#include <bit>
#include <utility>

namespace sheaf::cli {
namespace {

constexpr std::size_t sort_memory = std::size_t{16} << 20U;
constexpr std::size_t omitted_memory = std::size_t{1} << 20U;
constexpr int most_restarts = 3;

/// Notices a circle of cursors of any length while it keeps only one (Brent's algorithm).
class CursorCycle {
public:
    bool is_closed_by(const std::string& cursor) {
        if (cursor == kept_) {
            return true;
        }
        if (std::has_single_bit(++count_)) {
            kept_ = cursor;
        }
        return false;
    }

private:
    std::string kept_;
    std::uint64_t count_ = 0;
};

/// `row` is a buffer.
void add_item(SortedRows& rows, const Collection& collection, const Item& item, std::string& row) {
    const auto key = item[collection.key_field()].key_text();
    if (!key) {
        throw Error(ErrorCode::backend,
                    fmt::format("an item of {} has no string or integer in its key field {}",
                                collection.name(), sheaf::quote(collection.key_field())));
    }
    row.clear();
    append_on_one_line(row, item.json().text());
    rows.add(*key, row);
}

std::optional<Reading> read_pages_once(const Collection& collection) {
    auto first = collection.find_page().try_get();
    if (!first && first.error().code() == ErrorCode::unsupported) {
        return std::nullopt;
    }
    Reading reading{SortedRows(sort_memory), SortedRows(omitted_memory)};
    auto& rows = reading.rows;
    std::string row;
    Progress progress("row");
    CursorCycle cycle;
    for (auto page = std::move(first).value();;) {
        std::optional<Future<Collection::Page>> next;
        if (!page.next.empty()) {
            next = collection.find_page(page.next);
        }
        for (const auto& item : page.items) {
            add_item(rows, collection, item, row);
            progress.update(rows.size());
        }
        for (const auto& message : page.omitted) {
            reading.omitted.add("", message);
        }
        if (!next) {
            // It must be found before any row is given, since output is final.
            if (const auto key = rows.find_repeated_key()) {
                throw Error(ErrorCode::conflict, "the key " + sheaf::quote(*key) + " came twice");
            }
            return reading;
        }
        if (cycle.is_closed_by(page.next)) {
            throw Error(ErrorCode::backend, "the pages of " + collection.name() +
                                                " never end: one leads back to an earlier one");
        }
        page = std::move(*next).get();
    }
}

}  // namespace

std::optional<Reading> read_by_cursor(const Collection& collection) {
    for (int restarts = 0;; ++restarts) {
        try {
            return read_pages_once(collection);
        } catch (const Error& error) {
            if (error.code() != ErrorCode::conflict) {
                throw;
            }
            if (restarts == most_restarts) {
                throw Error(ErrorCode::conflict,
                            fmt::format("{} was read {} times, and each time rows may have been "
                                        "missed: {}. Export it while nothing writes to it, and "
                                        "check that the backend lists it in a stable order",
                                        collection.name(), restarts + 1, error.what()));
            }
            print_diagnostic(fmt::format("note: rows may have been missed, so {} is read again: {}",
                                         collection.name(), error.what()));
        }
    }
}

}  // namespace sheaf::cli
