#include "lists.hpp"

#include <sheaf/sdk/keys.hpp>

#include <algorithm>
#include <utility>

namespace sheaf::rest {
namespace {

using http::percent_encode;

constexpr std::size_t default_max_keys = 100;
/// Node's parsers drop later parameters without a word.
constexpr std::size_t max_parameters = 1000;

/// How a list is written: head, entries with a separator between them, tail.
struct Syntax {
    std::string head;
    std::string separator;
    std::string tail;
};

Syntax syntax_of(const ListShape& shape) {
    const auto param = fill(shape.route->param, "{field}", shape.field);
    if (shape.route->style == Style::body) {
        Syntax syntax{"", ",", "]"};
        for (const auto name : http::split(param, '.')) {
            syntax.head += param.empty() ? "" : "{" + quote(name) + ":";
            syntax.tail += param.empty() ? "" : "}";
        }
        syntax.head += '[';
        return syntax;
    }
    const auto head = percent_encode(param + (shape.route->style == Style::brackets ? "[]" : ""));
    return {head + "=", shape.route->style == Style::comma ? "," : "&" + head + "=", ""};
}

bool can_list(Style style, std::string_view entry) {
    // Many servers take an empty value for no filter at all.
    if (entry.empty()) {
        return false;
    }
    // They decode before they split, and some trim.
    return style != Style::comma || (entry.find(',') == std::string_view::npos &&
                                     static_cast<unsigned char>(entry.front()) > ' ' &&
                                     static_cast<unsigned char>(entry.back()) > ' ');
}

std::size_t saturating_sub(std::size_t amount, std::size_t taken) {
    return amount - std::min(amount, taken);
}

std::string parameter(std::string_view name, Json value) {
    if (value.type() == Json::Type::object || value.type() == Json::Type::array) {
        throw Error(ErrorCode::bad_request, "params become query parameters, so " + quote(name) +
                                                " must be a scalar or an array of scalars");
    }
    const auto text =
        value.type() == Json::Type::string ? value.string() : std::string(value.text());
    return percent_encode(name) + "=" + percent_encode(text);
}

}  // namespace

PackedLists pack(const Resource& resource, const ListShape& shape,
                 std::span<const std::string> entries) {
    const auto& route = *shape.route;
    const auto& limits = resource.routes().limits;
    const bool in_body = route.style == Style::body;
    const auto syntax = syntax_of(shape);
    const auto path = resource.target(route.path);
    const auto bare = resource.endpoint().url(with_query(path, shape.query));
    const auto room =
        in_body ? saturating_sub(limits.max_body_size, syntax.tail.size())
                : saturating_sub(limits.max_url_length, bare.text().size() + 1 + shape.reserved);
    auto max_count = shape.max_count;
    if (route.style == Style::repeat || route.style == Style::brackets) {
        const auto others = bare.query.empty() ? 0 : http::split(bare.query, '&').size();
        max_count = std::min(max_count,
                             saturating_sub(max_parameters, others + (shape.reserved > 0 ? 1 : 0)));
    }

    PackedLists packed;
    std::vector<std::size_t> carried;
    std::string list;
    const auto finish_request = [&] {
        if (!carried.empty()) {
            list += syntax.tail;
            const auto query = in_body ? shape.query : join_query(list, shape.query);
            packed.lists.push_back({{.method = route.method,
                                     .target = with_query(path, query),
                                     .body = in_body ? std::exchange(list, {}) : shape.body,
                                     .writes = shape.writes},
                                    std::exchange(carried, {})});
        }
    };
    for (std::size_t at = 0; at < entries.size(); ++at) {
        const auto text = in_body ? entries[at] : percent_encode(entries[at]);
        if (!can_list(route.style, entries[at]) || syntax.head.size() + text.size() > room ||
            max_count == 0) {
            packed.left_over.push_back(at);
            continue;
        }
        if (carried.size() == max_count ||
            list.size() + syntax.separator.size() + text.size() > room) {
            finish_request();
        }
        if (carried.empty()) {
            list = syntax.head;
        } else {
            list += syntax.separator;
        }
        list += text;
        carried.push_back(at);
    }
    finish_request();
    return packed;
}

std::size_t max_keys(const Resource& resource, const ListRoute& route) {
    return resource.routes().limits.max_keys.value_or(
        route.style == Style::brackets ? safe_bracket_count : default_max_keys);
}

std::string key_json(const ListRoute& route, std::string_view key, bool is_integer) {
    const bool wanted =
        route.key_type == KeyType::integer || (route.key_type == KeyType::as_given && is_integer);
    return wanted && plugin::key_as_integer(key) ? std::string(key) : quote(key);
}

std::string key_entry(const ListRoute& route, std::string_view key, bool is_integer) {
    return route.style == Style::body ? key_json(route, key, is_integer) : std::string(key);
}

std::string join_query(std::string query, std::string_view more) {
    query.append(query.empty() || more.empty() ? "" : "&").append(more);
    return query;
}

std::string with_query(std::string target, std::string_view query) {
    if (!query.empty()) {
        target.append(target.find('?') == std::string::npos ? "?" : "&").append(query);
    }
    return target;
}

std::string query_of_params(Json params) {
    std::string query;
    for (const auto& [name, value] : params) {
        if (value.type() != Json::Type::array) {
            query = join_query(std::move(query), parameter(name.string(), value));
            continue;
        }
        for (const auto& element : value) {
            query = join_query(std::move(query), parameter(name.string(), element.value));
        }
    }
    return query;
}

}  // namespace sheaf::rest
