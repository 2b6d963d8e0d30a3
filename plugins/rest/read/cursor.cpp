#include "read/cursor.hpp"

#include "read/list_rows.hpp"
#include "read/pager.hpp"
#include "read/sample.hpp"
#include "read/selection.hpp"

#include <items/items.hpp>

#include <sheaf/sdk/predicate.hpp>

#include <algorithm>
#include <utility>

namespace sheaf::rest {
namespace {

using Rows = std::vector<Row>;

/// A cursor is a JSON object. It has `place`, a pager's cursor, and whether the list is `sorted`.
/// Or it has the key `from` which the next page begins, and the `last` key that has been given.
///
/// The second form is for numbered pages. These cannot overlap, so a record that is removed while
/// another is added would shift a third out of sight.
class PageReader {
public:
    PageReader(const Resource& resource, std::string_view cursor)
        : resource_(resource), cursor_(cursor) {}

    Task<Rows> read(std::string params) {
        Narrowing narrowing{.params = std::move(params)};
        if (cursor_["sorted"].text() != "false") {
            narrowing.order = sort_fields(resource_, narrowing.params, {});
        }
        const Reader reader = [this](Narrowing& tried) { return read_list(tried); };
        co_return co_await read_narrowed(resource_, std::move(narrowing), reader);
    }

    [[nodiscard]] const std::string& next() const noexcept { return next_; }

private:
    Task<Rows> read_list(const Narrowing& narrowing) {
        if (cursor_.exists() && narrowing.order.empty() != (cursor_["sorted"].text() == "false")) {
            throw Error(ErrorCode::conflict, "the server no longer sorts the list");
        }
        if (cursor_["from"].exists()) {
            co_return co_await read_from_key(narrowing);
        }
        Pager pager(resource_, list_of(narrowing), cursor_["place"].text());
        auto rows = co_await pager.next();
        next_.clear();
        if (pager.done()) {
            co_return rows;
        }
        bool by_key = false;
        if (!cursor_.exists()) {
            by_key = co_await can_page_by_key(narrowing, rows);
        }
        common::ObjectWriter state;
        state.add("sorted", narrowing.order.empty() ? "false" : "true");
        state.add("place", pager.cursor());
        next_ = by_key ? cursor_behind(narrowing, rows) : state.text();
        co_return rows;
    }

    Task<Rows> read_from_key(const Narrowing& narrowing) {
        const FilterValue from{cursor_["from"].string(), cursor_["is_text"].boolean()};
        const auto bounded = from_key(narrowing, from);
        detail::require_input(bounded.has_value(), "this is no cursor of the collection");
        Pager pager(resource_, list_of(*bounded));
        auto rows = co_await pager.next();
        const auto last = std::ranges::find(rows, cursor_["last"].string(), &Row::key);
        const auto known = last == rows.end() ? 0 : last - rows.begin() + 1;
        const bool is_end = pager.done() || (known == 1 && rows.size() == 1);
        next_ = is_end ? "" : cursor_behind(narrowing, rows);
        if (!is_end && known == std::ssize(rows)) {
            throw Error(ErrorCode::conflict, "the list leads no further than a key that was read");
        }
        rows.erase(rows.begin(), rows.begin() + known);
        co_return rows;
    }

    /// Whether the server both sorts by the key and begins a list at a given one.
    Task<bool> can_page_by_key(const Narrowing& narrowing, const Rows& rows) const {
        const auto& paging = resource_.routes().paging;
        if (!paging.offset_param.empty() || !paging.cursor_param.empty() ||
            narrowing.order.empty() || rows.size() < 2) {
            co_return false;
        }
        const auto key = value_in(resource_, rows.back(), resource_.key_field());
        const auto bounded = key ? from_key(narrowing, *key) : std::nullopt;
        if (!bounded) {
            co_return false;
        }
        auto reversed = narrowing;
        reversed.order.front().descending = true;
        const auto begins = co_await first_key(*bounded);
        const auto ends = co_await first_key(reversed);
        co_return begins == key->text && ends &&
            std::ranges::find(rows, *ends, &Row::key) == rows.end();
    }

    Task<std::optional<std::string>> first_key(const Narrowing& narrowing) const {
        const auto reply = co_await resource_.get(
            with_query(list_of(narrowing).target, resource_.page_query(1, false)));
        auto page = resource_.page(reply);
        if (!page || page->rows.empty()) {
            co_return std::nullopt;
        }
        co_return std::move(page->rows.front().key);
    }

    [[nodiscard]] std::optional<Narrowing> from_key(Narrowing narrowing, FilterValue key) const {
        Filter filter{std::string(resource_.key_field()),
                      narrowing.order.front().name,
                      Compare::gte,
                      {std::move(key)}};
        const bool fits = add_filter(resource_, narrowing, std::move(filter));
        return fits ? std::optional(std::move(narrowing)) : std::nullopt;
    }

    /// The next page begins at the latest key that a filter can carry.
    [[nodiscard]] std::string cursor_behind(const Narrowing& narrowing, const Rows& rows) const {
        for (auto row = rows.rbegin(); row != rows.rend(); ++row) {
            if (const auto key = value_in(resource_, *row, resource_.key_field());
                key && from_key(narrowing, *key)) {
                common::ObjectWriter state;
                state.add("from", quote(key->text));
                state.add("is_text", key->is_text ? "true" : "false");
                state.add("last", quote(rows.back().key));
                return state.text();
            }
        }
        throw Error(ErrorCode::conflict, "no filter can carry any key of a page");
    }

    [[nodiscard]] ListToRead list_of(const Narrowing& narrowing) const {
        return {.target = targets_of(resource_, narrowing).front().target};
    }

    const Resource& resource_;
    Json cursor_;
    std::string next_;
};

}  // namespace

Task<> serve_page(const Resource& resource, Operation op, const plugin::Query& query) {
    PageReader reader(resource, *query.cursor);
    const auto rows = co_await reader.read(query_of_params(op.find_options()));
    const auto lacking = co_await unlisted_fields(resource, rows);
    if (!lacking.empty()) {
        resource.warn("the server's list leaves out fields of its records, such as " +
                      quote(resource.endpoint().redact(*lacking.begin())));
    }
    const plugin::Predicate predicate(query, resource.key_field());
    std::vector<std::string_view> items;
    for (const auto& row : rows) {
        if (predicate.matches(Json(row.text))) {
            items.emplace_back(row.text);
        }
    }
    op.set_page(items, reader.next());
}

}  // namespace sheaf::rest
