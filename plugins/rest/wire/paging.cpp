#include "wire/paging.hpp"

#include <items/items.hpp>

#include <http/url.hpp>

#include <algorithm>
#include <array>

namespace sheaf::rest {
namespace {

constexpr int max_envelope_depth = 3;

std::optional<std::size_t> count_in(Json value) {
    const auto text = value.key_text().value_or("");
    const Json number(text);
    if (!number.is_integer() || number.integer() < 0) {
        return std::nullopt;
    }
    return static_cast<std::size_t>(number.integer());
}

std::optional<std::size_t> count_in_header(const http::Reply& reply, std::string_view name) {
    const auto header = name.empty() ? std::nullopt : reply.header(name);
    // Content-Range has it behind a slash.
    return header ? count_in(Json(http::split(*header, '/').back())) : std::nullopt;
}

bool is_next(std::string_view attributes) {
    for (auto attribute : http::split(attributes, ';')) {
        attribute.remove_prefix(std::min(attribute.find_first_not_of(' '), attribute.size()));
        if (!http::same_name(attribute.substr(0, 3), "rel")) {
            continue;
        }
        std::string words(attribute.substr(3));
        std::ranges::replace_if(
            words, [](char c) { return c == '=' || c == '"' || c == ','; }, ' ');
        const auto names_next = [](auto word) { return http::same_name(word, "next"); };
        if (std::ranges::any_of(http::split(words, ' '), names_next)) {
            return true;
        }
    }
    return false;
}

std::optional<std::string_view> next_link(const http::Reply& reply) {
    for (const auto& header : reply.headers) {
        if (!http::same_name(header.name, "link")) {
            continue;
        }
        for (const auto link : http::split(header.value, '<')) {
            const auto close = link.find('>');
            if (close != std::string_view::npos && is_next(link.substr(close + 1))) {
                return link.substr(0, close);
            }
        }
    }
    return std::nullopt;
}

bool says_nothing(Json value) {
    return value.text() == "null" || value.text() == "false" || value.is_string("");
}

/// "next_page", "nextPage" and "@next.page" are all "nextpage".
std::string letters_of(std::string_view name) {
    auto word = common::lower_case(name);
    std::erase_if(word, [](char c) { return c < 'a' || c > 'z'; });
    return word;
}

bool is_link(std::string_view word, Json value) {
    constexpr std::array endings{"next",      "nextpage",  "nextlink",          "nextoffset",
                                 "nexttoken", "pagetoken", "continuation",      "bookmark",
                                 "hasmore",   "cursor",    "continuationtoken", "evaluatedkey"};
    constexpr std::array backwards{"prev", "before", "start", "current", "sync"};
    const auto has = [&](auto part) { return word.find(part) != std::string_view::npos; };
    const bool is_text = value.type() == Json::Type::string;
    const bool is_named =
        std::ranges::any_of(endings, [&](auto ending) { return word.ends_with(ending); }) ||
        word == "more" || (is_text && (word == "after" || word == "offset")) ||
        (is_text && has("next") && (has("url") || has("uri") || has("href")));
    return is_named && std::ranges::none_of(backwards, has) && value.text() != "0" &&
           !value.is_string("0");
}

bool is_count(std::string_view word) {
    constexpr std::array names{"count",        "odatacount",   "total",     "totalcount",
                               "totalitems",   "totalresults", "totalsize", "totalelements",
                               "totalrecords", "totalentries", "totaldocs"};
    return std::ranges::find(names, word) != names.end();
}

void note_count(Continuation& found, const std::string& name, std::optional<std::size_t> count) {
    if (count > found.count) {
        found.count = *count;
        found.count_name = name;
    }
}

void find_signs(Continuation& found, Json object, Json rows, const std::string& place, int depth) {
    for (const auto& [name, value] : object) {
        if (value.text().data() == rows.text().data() || says_nothing(value)) {
            continue;
        }
        const auto word = letters_of(name.string());
        if (is_count(word)) {
            note_count(found, place + name.string(), count_in(value));
        } else if (is_link(word, value)) {
            found.link_name = place + name.string();
        }
        if (value.type() == Json::Type::object && depth < max_envelope_depth) {
            find_signs(found, value, rows, place + name.string() + ".", depth + 1);
        }
    }
}

}  // namespace

Continuation read_continuation(Json body, Json rows, const http::Reply& reply,
                               const Routes& routes) {
    const auto& paging = routes.paging;
    Continuation found;
    found.total = count_in_header(reply, paging.total_header);
    if (!found.total && !paging.total.empty()) {
        found.total = count_in(common::member_at(body, paging.total));
    }
    if (body.type() == Json::Type::object) {
        find_signs(found, body, rows, "", 1);
    }
    for (const auto* name : {"X-Total-Count", "X-Total", "X-WP-Total", "Content-Range"}) {
        note_count(found, name, count_in_header(reply, name));
    }
    if (const auto link = next_link(reply); link && paging.link_header) {
        found.next = query_of_link(*link);
    } else if (link) {
        found.link_name = "Link";
    }
    if (paging.next.empty()) {
        return found;
    }
    const auto next = common::member_at(body, paging.next);
    if (!next.exists() || says_nothing(next)) {
        // Where paging is switched off, a list comes without the envelope that holds its link.
        const bool unpaged = body.type() == Json::Type::array && !routes.rows.empty();
        found.is_last = next.exists() || unpaged;
        // A last page may still have a cursor of its own, such as "end_cursor".
        if (next.exists() && letters_of(found.link_name).find("next") == std::string::npos) {
            found.link_name.clear();
        }
        return found;
    }
    const auto link = next["href"].exists() ? next["href"] : next;
    const auto text = link.key_text().value_or(std::string(link.text()));
    found.next = paging.cursor_param.empty()
                     ? query_of_link(text)
                     : http::percent_encode(paging.cursor_param) + "=" + http::percent_encode(text);
    return found;
}

Ending ending_of(const Continuation& page, const Paging& paging, std::size_t rows, std::size_t seen,
                 bool links_work) {
    // A total below what has been read counts something else, such as pages.
    if (page.next || page.total > seen) {
        return Ending::open;
    }
    if (paging.is_linked() && links_work) {
        return Ending::proven;
    }
    if (rows == 0) {
        return paging.is_linked() && !page.link_name.empty() ? Ending::open : Ending::proven;
    }
    if (!page.sign_of_more(seen).empty()) {
        return Ending::open;
    }
    if (page.total == seen || page.is_last || paging.whole) {
        return Ending::proven;
    }
    return paging.is_linked() ? Ending::unlinked : Ending::open;
}

std::string query_of_link(std::string_view url) {
    url = url.substr(0, url.find('#'));
    url.remove_prefix(std::min(url.find('?'), url.size()));
    std::string query;
    for (const char c : url.substr(url.empty() ? 0 : 1)) {
        query += c > ' ' && c < 0x7F ? std::string(1, c) : http::percent_encode({&c, 1});
    }
    return query;
}

}  // namespace sheaf::rest
