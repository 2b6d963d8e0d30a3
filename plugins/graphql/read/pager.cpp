#include "read/pager.hpp"

#include <items/items.hpp>

#include <algorithm>
#include <utility>

namespace sheaf::graphql {

Pager::Pager(const OperationContext& context, ListCall call)
    : context_(context), call_(std::move(call)) {
    if (call_.route == nullptr) {
        throw missing_route("list");
    }
}

Bindings Pager::bindings(std::size_t limit) const {
    auto all = call_.bindings;
    all["limit"] = std::to_string(limit);
    all["offset"] = std::to_string(offset_ - (overlaps_ ? 1 : 0));
    if (!cursor_.empty()) {
        all["cursor"] = cursor_;
    }
    if (auto key = last_key_ ? context_.mapping().key_json(*last_key_) : std::nullopt) {
        all["after"] = std::move(*key);
    }
    return all;
}

// Narrowed lists may all be short. One page without conditions shows that they are not cut short.
Task<> Pager::measure_pages() const {
    auto& largest = context_.transport().facts().largest_page;
    if (!route().full_page || call_.is_by_field || call_.bindings.empty() ||
        !largest.emplace(&route(), 0).second) {
        co_return;
    }
    Bindings all;
    all["limit"] = std::to_string(route().page_size);
    all["offset"] = "0";
    auto reading = context_.read(context_.field(route(), std::move(all)));
    const auto result = co_await std::move(reading);
    largest[&route()] = std::max(largest[&route()], route().results(Json(result.value)).size());
}

Task<std::vector<Row>> Pager::next(std::size_t wanted) {
    const auto most = route().page_size;
    const auto limit = std::min(std::min(wanted, most) + (overlaps_ ? 1 : 0), most);
    auto page = context_.field(route(), bindings(limit));
    auto measuring = measure_pages();
    auto reading = context_.read(std::move(page));
    co_await std::move(measuring);
    const auto result = co_await std::move(reading);
    if (result.kind == ReadResult::Kind::failed) {
        throw Error(*result.error);
    }
    std::vector<Row> rows;
    const Json value(result.value);
    if (result.kind == ReadResult::Kind::missing || value.type() == Json::Type::null) {
        // The owner of a `list_by` may be missing, but a list cannot vanish between pages. Nor can
        // one owner of many answer for the others.
        const auto many = std::ranges::any_of(call_.bindings, [](const auto& binding) {
            return binding.first.starts_with("in.") &&
                   ++Json(binding.second).begin() != Json::end();
        });
        if (offset_ > 0 || !call_.is_by_field || many) {
            throw Error(ErrorCode::backend,
                        result.error ? result.error->what() : route().field() + " gave null");
        }
        done_ = true;
        co_return rows;
    }
    const auto entries = route().results(value);
    rows.reserve(entries.size());
    for (const auto entry : entries) {
        if (auto key = context_.key_of(entry, route())) {
            rows.push_back({std::move(*key), std::string(entry.text())});
        }
    }
    // A null entry, such as a row that the caller may not see, takes a place on its page.
    const auto size = std::max(entries.size(), route().count_entries(value).value_or(0));
    if (route().uses("cursor")) {
        offset_ += size;
        follow_cursor(route().page_info(value));
    } else if (route().uses("offset") || route().uses("after")) {
        follow_rows(rows, size, limit);
    } else {
        done_ = true;
    }
    co_return rows;
}

void Pager::follow_cursor(Json info) {
    done_ = info["hasNextPage"].text() == "false";
    const auto cursor = info["endCursor"];
    if (!done_ && (!cursor.key_text() || cursor_ == cursor.text())) {
        throw cut_short();
    }
    cursor_ = cursor.text();
}

void Pager::follow_rows(std::vector<Row>& rows, std::size_t size, std::size_t limit) {
    const std::size_t repeated = overlaps_ ? 1 : 0;
    const auto last = rows.empty() ? last_key_ : rows.back().key;
    const bool ends_with_row = rows.size() == size;
    const bool is_stuck = size > repeated && last == last_key_;
    if (is_stuck && route().uses("after")) {
        throw cut_short();
    }
    const auto known = overlaps_ ? std::ranges::find(rows, last_key_, &Row::key) : rows.end();
    if ((overlaps_ && known == rows.end()) || (is_stuck && ends_with_row)) {
        throw Error(ErrorCode::conflict,
                    "the rows of " + route().field() +
                        " have moved between its pages; if nobody is changing them, give the "
                        "list a fixed order among its arguments, and check where $offset stands");
    }
    if (overlaps_) {
        rows.erase(rows.begin(), known + 1);
    }
    // `full_page` may be above the server's own cap, so only a longer page proves one short.
    auto& largest = context_.transport().facts().largest_page[&route()];
    largest = std::max(largest, size);
    const auto full =
        std::min({route().full_page.value_or(0), largest, route().uses("limit") ? limit : largest});
    done_ = size <= repeated || size < full;
    offset_ += size - repeated;
    last_key_ = last;
    overlaps_ = route().uses("offset") && size > 1 && ends_with_row;
}

Error Pager::cut_short() const {
    return {ErrorCode::backend, route().field() + " is cut short after " + std::to_string(offset_) +
                                    " rows: its next page leads no further"};
}

std::string Pager::position() const {
    common::ObjectWriter out;
    if (route().uses("cursor")) {
        out.add("cursor", cursor_);
    } else {
        out.add("key", last_key_ ? quote(*last_key_) : "null");
        out.add("overlaps", overlaps_ ? "true" : "false");
    }
    out.add("offset", std::to_string(offset_));
    return out.text();
}

void Pager::resume(std::string_view position) {
    const Json state(position);
    if (!state["offset"].is_integer() || state["offset"].integer() < 0) {
        throw Error(ErrorCode::bad_request, "this cursor is not from this collection's list");
    }
    offset_ = static_cast<std::size_t>(state["offset"].integer());
    // It is written anew, since the text has passed through the caller's hands.
    if (const auto cursor = state["cursor"]; const auto text = cursor.key_text()) {
        cursor_ = cursor.is_integer() ? *text : quote(*text);
    }
    last_key_ = state["key"].key_text();
    overlaps_ = state["overlaps"].text() == "true" && offset_ > 0;
}

}  // namespace sheaf::graphql
