#include "lists.hpp"

#include "wire/keys.hpp"

#include <items/items.hpp>

#include <sheaf/sdk/edit.hpp>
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

Syntax filter_syntax(const FilterSyntax& filter, const ListShape& shape) {
    // The conditions hold users' text, so no placeholder is looked for once they are in.
    const auto split = [](const std::string& pattern, std::string_view placeholder) {
        const auto at = pattern.find(placeholder);
        return std::pair(pattern.substr(0, at), pattern.substr(at + placeholder.size()));
    };
    const auto [open, close] = split(filter.wrap, "{filter}");
    const auto [before, after] = split(fill(filter.in, "{field}", shape.field), "{values}");
    const auto [lead, trail] = split(fill(filter.each, "{field}", shape.field), "{value}");
    const auto others = shape.conditions.empty() ? "" : shape.conditions + filter.conjunction;
    return {parameter(fill(filter.param, "{field}", shape.field), open + others + before + lead),
            percent_encode(trail + filter.separator + lead), percent_encode(trail + after + close)};
}

Syntax syntax_of(const Routes& routes, const ListShape& shape) {
    if (shape.route->style == Style::filter) {
        return filter_syntax(*routes.filter, shape);
    }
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
    return style != Style::comma || (entry.find(',') == entry.npos && !common::has_padding(entry));
}

std::size_t saturating_sub(std::size_t amount, std::size_t taken) {
    return amount - std::min(amount, taken);
}

std::string body_value(const ListRoute& route, const FilterValue& key) {
    const bool wanted =
        route.key_type == KeyType::integer || (route.key_type == KeyType::as_given && !key.is_text);
    return wanted && plugin::key_as_integer(key.text) ? key.text : quote(key.text);
}

}  // namespace

PackedLists pack(const Resource& resource, const ListShape& shape,
                 std::span<const std::string> entries) {
    const auto& route = *shape.route;
    const auto& limits = resource.routes().limits;
    const bool in_body = route.style == Style::body;
    const auto syntax = syntax_of(resource.routes(), shape);
    const auto path = resource.target(route.path);
    const auto bare = resource.endpoint().url(with_query(path, shape.query));
    const auto room = saturating_sub(
        in_body ? limits.max_body_size : limits.max_url_length,
        syntax.tail.size() + (in_body ? 0 : bare.text().size() + 1 + shape.reserved));
    // Of a parameter that the path or the caller gives too, a server may take either or both.
    const bool clashes = !in_body && repeats_parameter(with_query(path, shape.query), syntax.head);
    auto max_count = clashes ? 0 : shape.max_count;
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
        if (text.empty() || syntax.head.size() + text.size() > room || max_count == 0) {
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

std::string entry_of(const Resource& resource, const ListRoute& route, const FilterValue& value) {
    if (route.style == Style::body) {
        return body_value(route, value);
    }
    if (route.style == Style::filter) {
        return literal(*resource.routes().filter, value);
    }
    return can_list(route.style, value.text) ? value.text : "";
}

std::string key_entry(const Resource& resource, const ListRoute& route, Operation op) {
    const auto key = resource.typed_key(op.key(), op.key_is_integer());
    return key ? entry_of(resource, route, *key) : "";
}

std::string item_entry(const Resource& resource, const ListRoute& route, Operation op,
                       std::string_view fields) {
    const Json json(fields);
    if (!op.has_key() || json[op.key_field()].exists()) {
        return resource.record(fields, op);
    }
    const auto key = body_value(route, {std::string(op.key()), !op.key_is_integer()});
    return resource.record(plugin::with_member(json, op.key_field(), key), op);
}

}  // namespace sheaf::rest
