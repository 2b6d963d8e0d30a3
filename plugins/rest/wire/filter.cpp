#include "wire/filter.hpp"

#include "wire/keys.hpp"

#include <items/items.hpp>

#include <http/url.hpp>

#include <algorithm>
#include <array>
#include <utility>

namespace sheaf::rest {
namespace {

std::string param_of_caller(std::string_view name, Json value) {
    if (value.type() == Json::Type::object || value.type() == Json::Type::array) {
        throw Error(ErrorCode::bad_request, "params become query parameters, so " + quote(name) +
                                                " must be a scalar or an array of scalars");
    }
    return parameter(
        name, value.type() == Json::Type::string ? value.string() : std::string(value.text()));
}

std::string name_of_parameter(std::string_view encoded) {
    return http::percent_decode(encoded.substr(0, encoded.find('=')));
}

}  // namespace

std::optional<FilterValue> filter_value(Json value) {
    if (value.type() == Json::Type::boolean) {
        return FilterValue{std::string(value.text()), false};
    }
    auto text = value.key_text();
    if (!text) {
        return std::nullopt;
    }
    return FilterValue{std::move(*text), value.type() == Json::Type::string};
}

bool is_easily_misread(std::string_view text) {
    constexpr std::array words{"null", "true", "false", "undefined"};
    return text.empty() || common::has_padding(text) || text.front() == '$' ||
           text.starts_with("{{") || std::ranges::find(words, text) != words.end();
}

std::string literal(const FilterSyntax& syntax, const FilterValue& value) {
    if (!value.is_text) {
        return value.text;
    }
    std::string out = syntax.quote;
    for (const char c : value.text) {
        if (static_cast<unsigned char>(c) < ' ' || syntax.forbidden.find(c) != std::string::npos) {
            return {};
        }
        if (c == syntax.quote.front() || c == syntax.escape.front()) {
            out += syntax.escape;
        }
        out += c;
    }
    return out + syntax.quote;
}

std::string condition_text(const FilterSyntax& syntax, std::string_view pattern,
                           std::string_view field, const FilterValue& value) {
    const auto text = literal(syntax, value);
    // The value goes in last, so that nothing in it is taken for a placeholder.
    return text.empty() ? text : fill(fill(pattern, "{field}", field), "{value}", text);
}

std::string order_query(const OrderSyntax& syntax, const std::vector<SortField>& fields) {
    std::vector<std::pair<std::string, std::string>> parameters;
    for (const auto& field : fields) {
        const auto& pattern = field.descending ? syntax.descending : syntax.ascending;
        for (const auto part : http::split(pattern, '&')) {
            const auto equals = std::min(part.find('='), part.size());
            const auto name = fill(part.substr(0, equals), "{field}", field.name);
            const auto value =
                fill(part.substr(std::min(equals + 1, part.size())), "{field}", field.name);
            const auto same = std::ranges::find_if(
                parameters, [&](const auto& other) { return other.first == name; });
            if (same == parameters.end()) {
                parameters.emplace_back(name, value);
            } else {
                same->second += "," + value;
            }
        }
    }
    std::string query;
    for (const auto& [name, value] : parameters) {
        query = join_query(std::move(query), parameter(name, value));
    }
    return query;
}

std::string parameter(std::string_view name, std::string_view value) {
    return http::percent_encode(name) + "=" + http::percent_encode(value);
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

bool repeats_parameter(std::string_view target, std::string_view query) {
    const auto mark = target.find('?');
    const auto name = name_of_parameter(query);
    return mark != std::string_view::npos &&
           std::ranges::any_of(http::split(target.substr(mark + 1), '&'),
                               [&](auto other) { return name_of_parameter(other) == name; });
}

std::string query_of_params(Json params) {
    std::string query;
    for (const auto& [name, value] : params) {
        if (value.type() != Json::Type::array) {
            query = join_query(std::move(query), param_of_caller(name.string(), value));
            continue;
        }
        for (const auto& element : value) {
            query = join_query(std::move(query), param_of_caller(name.string(), element.value));
        }
    }
    return query;
}

}  // namespace sheaf::rest
