#include "rows.hpp"

#include <http/url.hpp>

#include <algorithm>
#include <charconv>
#include <utility>

namespace sheaf::rest {
namespace {

using Type = Json::Type;

template <class Number>
std::optional<Number> parse(std::string_view text) {
    Number number{};
    const char* last = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), last, number);
    return error == std::errc{} && stop == last ? std::optional(number) : std::nullopt;
}

std::optional<Row> row_of(Json value, std::string_view key_field) {
    auto key = value[key_field].key_text();
    return key ? std::optional(Row{std::move(*key), value.text()}) : std::nullopt;
}

std::optional<std::size_t> read_total(Json body, const http::Reply& reply, const Paging& paging) {
    if (const auto header = reply.header(paging.total_header);
        header && !paging.total_header.empty()) {
        // Content-Range has it behind a slash.
        return parse<std::size_t>(http::split(*header, '/').back());
    }
    return paging.total.empty() ? std::nullopt
                                : parse<std::size_t>(body.at_path(paging.total).text());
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

/// Only the query of a server's link is used, so that it cannot lead credentials elsewhere.
std::string query_of(std::string_view url) {
    url = url.substr(0, url.find('#'));
    url.remove_prefix(std::min(url.find('?'), url.size()));
    std::string query;
    for (const char c : url.substr(url.empty() ? 0 : 1)) {
        query += c > ' ' && c < 0x7F ? std::string(1, c) : http::percent_encode({&c, 1});
    }
    return query;
}

std::optional<std::string> read_next(Json body, const http::Reply& reply, const Paging& paging) {
    if (paging.next.empty()) {
        const auto link = next_link(reply);
        return link ? std::optional(query_of(*link)) : std::nullopt;
    }
    const auto next = body.at_path(paging.next);
    if (!next.exists() || next.type() == Type::null || next.text() == "false" ||
        next.is_string("")) {
        return std::nullopt;
    }
    const auto text = next.key_text().value_or(std::string(next.text()));
    if (paging.cursor_param.empty()) {
        return query_of(text);
    }
    return http::percent_encode(paging.cursor_param) + "=" + http::percent_encode(text);
}

/// Recursion follows `sent`, whose depth the host has bounded.
bool holds(Json stored, Json sent) {
    if (sent.type() != stored.type()) {
        return sent.type() == Type::null && !stored.exists();
    }
    if (sent.type() == Type::string) {
        return sent.string() == stored.string();
    }
    if (sent.type() == Type::number) {
        return parse<double>(sent.text()) == parse<double>(stored.text());
    }
    if (sent.type() != Type::object && sent.type() != Type::array) {
        return sent.text() == stored.text();
    }
    auto element = stored.begin();
    for (const auto& [name, value] : sent) {
        if (!holds(name.exists() ? stored[name.string()] : element->value, value)) {
            return false;
        }
        ++element;
    }
    return sent.type() == Type::object || element == Json::end();
}

}  // namespace

bool Page::ends(const Paging& paging, std::size_t seen) const noexcept {
    if (next) {
        return false;
    }
    // A total below what has been read counts something else, such as pages.
    if (total && *total >= seen) {
        return *total == seen;
    }
    return rows.empty() || paging.whole || paging.link_header || !paging.next.empty();
}

std::optional<Page> read_page(Json body, const http::Reply& reply, const Routes& routes,
                              std::string_view key_field) {
    // Servers that wrap their lists often answer a write with a bare one.
    const auto rows =
        body.type() == Type::array || routes.rows.empty() ? body : body.at_path(routes.rows);
    if (rows.type() != Type::array) {
        return std::nullopt;
    }
    Page page;
    for (const auto& element : rows) {
        auto row = row_of(element.value, key_field);
        if (row) {
            page.rows.push_back(std::move(*row));
        } else if (element.value.type() != Type::null) {
            // Null stands for a missing key in lists that answer by position.
            return std::nullopt;
        }
    }
    page.total = read_total(body, reply, routes.paging);
    page.next = read_next(body, reply, routes.paging);
    return page;
}

std::optional<Row> read_row(Json body, const Routes& routes, std::string_view key_field) {
    return row_of(routes.item.empty() ? body : body.at_path(routes.item), key_field);
}

bool names_error(Json body) {
    const auto says_something = [](Json value) {
        return value.begin() != Json::end() || value.text() == "true" ||
               (value.type() == Type::string && !value.is_string(""));
    };
    return says_something(body["error"]) || says_something(body["errors"]);
}

bool holds_fields(Json stored, Json sent, std::string_view key_field) {
    for (const auto& [name, value] : sent) {
        if (!name.is_string(key_field) && !holds(stored[name.string()], value)) {
            return false;
        }
    }
    return true;
}

}  // namespace sheaf::rest
