#include "read/pager.hpp"

#include "read/by_path.hpp"

#include <items/items.hpp>

#include <algorithm>
#include <unordered_set>
#include <utility>

namespace sheaf::rest {
namespace {

constexpr int max_restarts = 3;
constexpr std::size_t max_repeated_pages = 3;
/// Servers that filter after they page can give empty pages that still lead on.
constexpr std::size_t max_empty_pages = 100;

Error records_moved() {
    return {ErrorCode::conflict, "records moved between pages while they were read"};
}

std::string way_of(const Paging& paging) {
    if (!paging.next.empty()) {
        return "paging.next";
    }
    if (paging.is_counted()) {
        return paging.page_param.empty() ? "paging.offset_param" : "paging.page_param";
    }
    if (paging.whole) {
        return "paging.whole";
    }
    return paging.link_header ? "paging.link_header" : "paging";
}

}  // namespace

std::size_t paging_room(const Resource& resource) {
    const auto& paging = resource.routes().paging;
    const auto name = paging.offset_param.size() + paging.page_param.size();
    const std::size_t place = paging.is_linked() ? 128 : (3 * name) + 10;
    return place + resource.page_query().size() + 1;
}

Pager::Pager(const Resource& resource, ListToRead list, std::string_view cursor)
    : resource_(resource), paging_(resource.routes().paging), list_(std::move(list)) {
    if (cursor.empty()) {
        return;
    }
    const Json state(cursor);
    const auto count = [](Json value) { return static_cast<std::size_t>(value.integer()); };
    const auto place = [&](Json value) {
        return Place{count(value["offset"]), count(value["page"]),
                     query_of_link("?" + value["link"].string())};
    };
    here_ = place(state["here"]);
    before_ = place(state["before"]);
    first_key_ = state["first"].key_text();
    last_key_ = state["last"].key_text();
    overlaps_ = state["overlaps"].boolean();
    total_ = state["total"].is_integer() ? std::optional(count(state["total"])) : std::nullopt;
    idle_pages_ = count(state["idle"]);
}

std::string Pager::cursor() const {
    const auto place = [](const Place& value) {
        common::ObjectWriter object;
        object.add("offset", std::to_string(value.offset));
        object.add("page", std::to_string(value.page));
        object.add("link", quote(value.link));
        return object.text();
    };
    common::ObjectWriter state;
    state.add("here", place(here_));
    state.add("before", place(before_));
    state.add("first", first_key_ ? quote(*first_key_) : "null");
    state.add("last", last_key_ ? quote(*last_key_) : "null");
    state.add("overlaps", overlaps_ ? "true" : "false");
    state.add("total", total_ ? std::to_string(*total_) : "null");
    state.add("idle", std::to_string(idle_pages_));
    return done_ ? "" : state.text();
}

std::string Pager::target_of(const Place& place) const {
    // The last row keeps the place of an offset, so the server need not count for each page.
    const bool with_total = place.page == 0 || paging_.offset_param.empty();
    const auto first = with_query(list_.target, resource_.page_query(list_.size, with_total));
    if (!paging_.offset_param.empty()) {
        return with_query(first, parameter(paging_.offset_param, std::to_string(place.offset)));
    }
    if (!paging_.page_param.empty()) {
        const auto number = std::to_string(paging_.first_page + place.page);
        return with_query(first, parameter(paging_.page_param, number));
    }
    if (place.page == 0 || !paging_.cursor_param.empty()) {
        return with_query(first, place.link);
    }
    // A link is a whole query. It may repeat that of base_url, which every request gets anyway.
    const auto own = http::split(resource_.endpoint().address().query, '&');
    auto target = first.substr(0, first.find('?'));
    for (const auto part : http::split(place.link, '&')) {
        if (std::ranges::find(own, part) == own.end()) {
            target = with_query(std::move(target), part);
        }
    }
    return target;
}

Task<Page> Pager::read(std::string target) const {
    const auto reply = co_await resource_.get(std::move(target));
    // Some servers have no page beyond the last. That one may have been the last only just now.
    if (reply.failed_as(ErrorCode::not_found) && here_.page > 0 && total_ &&
        (paging_.cursor_param.empty() || here_.offset >= *total_)) {
        Page none;
        none.continuation.total = std::min(*total_, here_.offset);
        co_return none;
    }
    if (reply.failed_as(ErrorCode::not_found) && here_.page > 0 && !paging_.is_counted()) {
        throw Error(ErrorCode::conflict,
                    std::string("the server has forgotten its own link: ") + reply.error->what());
    }
    if (reply.failed_as(ErrorCode::not_found) && here_.page > 0) {
        throw resource_.option_error(
            "paging.total", std::string("without it, a missing page does not show that the list "
                                        "has ended: ") +
                                reply.error->what());
    }
    auto page = resource_.page(reply, list_.guess);
    if (!page) {
        throw resource_.list_error(reply);
    }
    co_await check_rows(*page);
    co_return std::move(*page);
}

/// A row that has only the members of an error is a record if its own path gives it too.
Task<> Pager::check_rows(const Page& page) const {
    const auto failure = [&](int status, const std::string& words) {
        const auto error = resource_.reported_error(status, words);
        return is_transient(error) ? error : Error(ErrorCode::backend, error.what());
    };
    if (!page.failures.empty()) {
        throw failure(page.failures.front().status, page.failures.front().text);
    }
    for (const auto& row : page.rows) {
        if (!row.complaint || !row.complaint->is_bare || resource_.facts().stores_complaints) {
            continue;
        }
        const FilterValue key{row.key, !row.key_is_integer};
        if (resource_.item_target(key)) {
            const auto own = co_await get_by_path(resource_, key);
            if (!own.item || !common::holds(Json(*own.item), Json(row.text))) {
                throw failure(row.complaint->status, row.text);
            }
        }
        resource_.facts().stores_complaints = true;
    }
}

/// Without a total, nothing else would show that the numbers begin at 0 and page 1 is the second.
Task<> Pager::check_first_page(const Page& page) const {
    if (paging_.page_param.empty() || paging_.first_page == 0 || page.continuation.total ||
        resource_.facts().first_page_works) {
        co_return;
    }
    const auto reply =
        co_await resource_.get(with_query(list_.target, resource_.page_query(list_.size)));
    const auto start = resource_.page(reply, list_.guess);
    if (!start || start->rows.empty()) {
        co_return;
    }
    const auto is_at_start = [&](const Row& row) { return row.key == start->rows.front().key; };
    if (std::ranges::none_of(page.rows, is_at_start)) {
        throw resource_.option_error("paging.first_page", "page 1 lacks the list's first record");
    }
    resource_.facts().first_page_works = true;
}

/// For a page without a link, before any link has been seen. A page of one row must have one.
Task<> Pager::check_links(const Page& page) const {
    if (paging_.size_param.empty() || page.rows.size() < 2) {
        co_return;
    }
    const auto small = co_await read(with_query(list_.target, resource_.page_query(1)));
    if (!small.continuation.next && small.rows.size() == 1) {
        throw resource_.option_error(way_of(paging_), "a page that is cut short has no link there");
    }
}

/// For a list that is taken as whole for want of a sign of more. Caps are round numbers, so such a
/// list is asked for its next page in the most common ways.
Task<> Pager::check_cap(const Page& page) const {
    const auto count = std::to_string(page.rows.size());
    if (page.rows.size() < 10 || page.rows.size() % 5 != 0 || page.continuation.total) {
        co_return;
    }
    const auto guesses = "offset=" + count + "&skip=" + count + "&page=2";
    const auto reply = co_await resource_.get(with_query(target_of(here_), guesses));
    const auto more = resource_.page(reply, list_.guess);
    const auto is_new = [&](const Row& row) {
        return std::ranges::find(page.rows, row.key, &Row::key) == page.rows.end();
    };
    if (more && !more->rows.empty() && std::ranges::all_of(more->rows, is_new)) {
        throw resource_.option_error(
            way_of(paging_),
            "the server cuts the list after " + count + " records, and has more by offset or page");
    }
}

bool Pager::has_lost_place(const Page& page) const {
    const auto is_last = [&](const Row& row) { return row.key == last_key_; };
    const auto& total = page.continuation.total;
    const bool shrank = paging_.cursor_param.empty() && total && total_ && *total < *total_;
    return last_key_ && (overlaps_ || shrank) && std::ranges::none_of(page.rows, is_last);
}

Ending Pager::ending(const Page& page) const {
    const auto rows = page.rows.size();
    const auto seen = here_.offset + rows;
    if (overlaps_ && rows == 1 && !(page.continuation.total > seen)) {
        return Ending::proven;
    }
    // A total that equals the one full page may be the size of the page.
    if (paging_.is_counted() && here_.page == 0 && !resource_.facts().total_works &&
        rows >= paging_.size.value_or(2) && !list_.size) {
        return Ending::open;
    }
    return ending_of(page.continuation, paging_, rows, seen, resource_.facts().links_work);
}

void Pager::advance(const Page& page, bool has_news) {
    const auto& rest = page.continuation;
    const auto seen = here_.offset + page.rows.size();
    const bool changed = rest.total && total_ && *rest.total != *total_;
    idle_pages_ = has_news || changed ? 0 : idle_pages_ + 1;
    const bool leads_on =
        paging_.is_counted() ? !page.rows.empty() : rest.next && *rest.next != here_.link;
    // Some servers answer a page that they do not have with the first.
    const bool circles = here_.offset > 0 && !(total_ && rest.total > total_) &&
                         !page.rows.empty() && page.rows.front().key == first_key_;
    if (circles && here_.page == 1 && paging_.first_page == 0 && !paging_.page_param.empty()) {
        throw resource_.option_error("paging.first_page", "the pages 0 and 1 are the same");
    }
    if (!leads_on || circles ||
        idle_pages_ > (page.rows.empty() ? max_empty_pages : max_repeated_pages)) {
        const auto& sign = rest.sign_of_more(seen);
        throw resource_.option_error(
            way_of(paging_),
            "the list may be cut short, and that option leads no further" +
                (sign.empty() ? ""
                              : "; the reply has " + quote(resource_.endpoint().redact(sign))));
    }
    overlaps_ = !paging_.offset_param.empty() && page.rows.size() > 1;
    before_ = here_;
    here_ = {seen - (overlaps_ ? 1 : 0), here_.page + 1, rest.next.value_or("")};
    total_ = rest.total ? rest.total : total_;
    if (!page.rows.empty()) {
        first_key_ = first_key_.value_or(page.rows.front().key);
        last_key_ = page.rows.back().key;
    }
}

Task<std::vector<Row>> Pager::next() {
    auto page = co_await read(target_of(here_));
    if (here_.page == 0 && !last_key_) {
        co_await check_first_page(page);
    }
    const bool steps_back = has_lost_place(page);
    if (steps_back) {
        here_ = before_;
        overlaps_ = false;
        page = co_await read(target_of(here_));
    }
    const auto last = std::ranges::find(page.rows, last_key_, &Row::key);
    if (steps_back && last == page.rows.end()) {
        throw records_moved();
    }
    const auto known = last == page.rows.end() ? 0 : last - page.rows.begin() + 1;
    const bool has_news = known < std::ssize(page.rows);
    // A server that ignores the parameter gives the same page again, which is no end.
    const bool repeats = !has_news && known > (overlaps_ ? 1 : 0) && !steps_back &&
                         !(total_ && page.continuation.total > total_);
    const auto end = repeats ? Ending::open : ending(page);
    if (end == Ending::unlinked) {
        co_await check_links(page);
    }
    if (end != Ending::open && here_.page == 0 && !paging_.is_counted() &&
        !resource_.facts().links_work) {
        co_await check_cap(page);
    }
    done_ = end != Ending::open;
    if (!done_) {
        advance(page, has_news);
    }
    page.rows.erase(page.rows.begin(), page.rows.begin() + known);
    co_return std::move(page.rows);
}

namespace {

/// Throws `conflict` if a record comes twice, since it may stand in the place of another.
Task<Scan> scan_once(const Resource& resource, const ListToRead& list, const ScanWatcher& watcher) {
    const auto max_rows = resource.routes().limits.max_rows;
    Pager pager(resource, list);
    Scan found;
    std::unordered_set<std::string> keys;
    for (bool enough = false, first = true; !enough && !pager.done(); first = false) {
        auto rows = co_await pager.next();
        for (const auto& row : rows) {
            if (!keys.insert(row.key).second) {
                throw records_moved();
            }
        }
        enough = watcher && watcher(rows, first);
        std::ranges::move(rows, std::back_inserter(found.rows));
        if (found.rows.size() > max_rows) {
            throw Error(ErrorCode::too_large,
                        "the server lists more than limits.max_rows, " + std::to_string(max_rows) +
                            " records; let it filter or sort by the query's fields (see the "
                            "options under `query`), or raise that limit");
        }
    }
    found.whole = pager.done();
    co_return found;
}

}  // namespace

Task<Scan> scan(const Resource& resource, ListToRead list, ScanWatcher watcher) {
    for (int restarts = 0; restarts <= max_restarts; ++restarts) {
        try {
            co_return co_await scan_once(resource, list, watcher);
        } catch (const Error& error) {
            if (error.code() != ErrorCode::conflict) {
                throw;
            }
        }
    }
    throw Error(
        ErrorCode::unavailable,
        "records kept moving between pages while they were read; if nobody is removing any, "
        "check the options under paging, and that the list has a fixed order");
}

}  // namespace sheaf::rest
