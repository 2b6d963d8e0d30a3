#include "scan.hpp"

#include "lists.hpp"

#include <algorithm>
#include <unordered_set>
#include <utility>

namespace sheaf::rest {
namespace {

constexpr int max_restarts = 3;
/// Servers that filter after they page can give empty pages that still lead on.
constexpr int max_empty_pages = 100;

/// How far a list has been read.
struct Progress {
    std::vector<std::string> items;
    std::unordered_set<std::string> keys;
    std::size_t rows = 0;
    std::size_t pages = 0;
    int empty_pages = 0;
    std::optional<std::size_t> total;
    std::optional<std::string> next;
};

std::string page_target(const Resource& resource, const std::string& first, const Progress& read) {
    const auto& paging = resource.routes().paging;
    if (!paging.offset_param.empty()) {
        const auto name = http::percent_encode(paging.offset_param);
        return with_query(first, name + "=" + std::to_string(read.rows));
    }
    if (!paging.page_param.empty()) {
        const auto name = http::percent_encode(paging.page_param);
        return with_query(first, name + "=" + std::to_string(paging.first_page + read.pages));
    }
    if (!read.next || !paging.cursor_param.empty()) {
        return with_query(first, read.next.value_or(""));
    }
    // A link is a whole query. It may repeat that of base_url, which every request gets anyway.
    const auto own = http::split(resource.endpoint().address().query, '&');
    auto target = first.substr(0, first.find('?'));
    for (const auto parameter : http::split(*read.next, '&')) {
        if (std::ranges::find(own, parameter) == own.end()) {
            target = with_query(std::move(target), parameter);
        }
    }
    return target;
}

/// Whether records may have moved from pages to come on to those that are already read.
bool has_shifted(const Paging& paging, const Page& page, const Progress& read) {
    if (!paging.cursor_param.empty() || !page.total || !read.total || *page.total > *read.total) {
        return false;
    }
    // In a list of the same length, a record that comes twice stands in the place of another.
    const auto known = [&](const Row& row) { return read.keys.contains(row.key); };
    return *page.total < *read.total || std::ranges::any_of(page.rows, known);
}

/// Takes in a page, and tells whether it was the last.
bool advance(const Routes& routes, Page& page, Progress& read) {
    const auto before = read.items.size();
    for (auto& row : page.rows) {
        if (read.keys.insert(std::move(row.key)).second) {
            read.items.emplace_back(row.text);
        }
    }
    if (read.items.size() > routes.limits.max_rows) {
        throw Error(ErrorCode::too_large,
                    "the server lists more than limits.max_rows, " +
                        std::to_string(routes.limits.max_rows) +
                        " records; map more of the query's fields, or raise that limit");
    }
    const bool repeats = !page.rows.empty() && read.items.size() == before;
    read.rows += page.rows.size();
    read.empty_pages = page.rows.empty() ? read.empty_pages + 1 : 0;
    ++read.pages;
    if (!repeats && page.ends(routes.paging, read.rows)) {
        return true;
    }
    const bool counted = !routes.paging.offset_param.empty() || !routes.paging.page_param.empty();
    // Records that others add push old ones on to the next page, which then repeats them.
    const bool grew = page.total && read.total && *page.total > *read.total;
    const bool has_next_page = counted
                                   ? !page.rows.empty()
                                   : page.next && page.next != read.next && !routes.paging.whole &&
                                         read.empty_pages <= max_empty_pages;
    if (!has_next_page || (repeats && !grew)) {
        throw Error(ErrorCode::backend,
                    "the list is cut short after " + std::to_string(read.items.size()) +
                        " records, and the options under paging lead no further");
    }
    read.total = page.total;
    read.next = std::move(page.next);
    return false;
}

}  // namespace

std::size_t paging_room(const Paging& paging) noexcept {
    const auto name = paging.offset_param.size() + paging.page_param.size();
    if (name > 0) {
        return 3 * name + 10;
    }
    return paging.whole ? 0 : 128;
}

Task<std::vector<std::string>> scan(const Resource& resource, std::string target) {
    const auto& routes = resource.routes();
    Progress read;
    for (int restarts = 0; restarts <= max_restarts;) {
        const http::Request request{.target = page_target(resource, target, read), .writes = false};
        const auto reply = co_await resource.send(request);
        auto page = resource.page(reply);
        if (!page) {
            throw resource.list_error(reply);
        }
        if (has_shifted(routes.paging, *page, read)) {
            read = {};
            ++restarts;
        } else if (advance(routes, *page, read)) {
            co_return std::move(read.items);
        }
    }
    throw Error(
        ErrorCode::unavailable,
        "records kept moving between pages while they were read; if nobody is removing any, "
        "check the options under paging, and that the list has a fixed order");
}

}  // namespace sheaf::rest
