#include "query.hpp"

#include "lists.hpp"
#include "scan.hpp"

#include <sheaf/sdk/field_value.hpp>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

namespace sheaf::rest {
namespace {

using Compare = plugin::Condition::Compare;
using Ops = std::vector<Operation>;

/// A field that the server can filter by, or null.
const Field* mapped(const Resource& resource, std::string_view field) {
    const auto& fields = resource.routes().query->fields;
    const auto found = fields.find(field);
    return found != fields.end() ? &found->second : nullptr;
}

/// The value's text for an equality filter, unless the server might miss a record that matches.
std::optional<std::string> filter_text(const Resource& resource, std::string_view name,
                                       Json value) {
    const auto* field = mapped(resource, name);
    if (field == nullptr || value.is_string("")) {
        return std::nullopt;
    }
    // Some servers compare numbers as text, and only integers have one spelling.
    if (value.is_integer()) {
        const bool fits = field->type == Json::Type::number || name == resource.key_field();
        return fits ? value.key_text() : std::nullopt;
    }
    if (value.type() != field->type || field->type == Json::Type::number) {
        return std::nullopt;
    }
    return field->type == Json::Type::string ? value.string() : std::string(value.text());
}

std::string parameter(std::string_view pattern, const Field& field, std::string_view text) {
    return http::percent_encode(fill(pattern, "{field}", field.name)) + "=" +
           http::percent_encode(text);
}

/// The parameter that selects at least what the condition does; empty if there is none.
std::string narrowing(const Resource& resource, const plugin::Condition& condition) {
    const auto& route = *resource.routes().query;
    const auto* field = mapped(resource, condition.field);
    if (field == nullptr || condition.compare == Compare::ne || condition.compare == Compare::in) {
        return {};
    }
    if (condition.compare == Compare::eq) {
        const auto text = filter_text(resource, condition.field, condition.value);
        return text ? parameter(route.eq, *field, *text) : "";
    }
    // A server may order strings by another rule than by their bytes.
    const bool below = condition.compare == Compare::lt || condition.compare == Compare::lte;
    const auto& pattern = below ? route.lte : route.gte;
    const bool fits = field->type == Json::Type::number && condition.value.is_integer();
    return fits && !pattern.empty() ? parameter(pattern, *field, condition.value.text()) : "";
}

PackedLists pack_values(const Resource& resource, std::string_view field, std::string query,
                        const std::vector<std::string>& values) {
    const auto& route = *resource.routes().query->in;
    const ListShape shape{.route = &route,
                          .field = mapped(resource, field)->name,
                          .max_count = max_keys(resource, route),
                          .query = std::move(query),
                          .reserved = paging_room(resource.routes().paging)};
    return pack(resource, shape, values);
}

/// The lists for an `in` condition; none if the server cannot take all of its values.
std::vector<ListRequest> lists_for(const Resource& resource, const plugin::Condition& condition,
                                   const std::string& query) {
    std::set<std::string> values;
    for (const auto& element : condition.value) {
        const auto text = filter_text(resource, condition.field, element.value);
        if (!text) {
            return {};
        }
        values.insert(*text);
    }
    if (values.empty()) {
        return {};
    }
    auto packed = pack_values(resource, condition.field, query, {values.begin(), values.end()});
    return packed.left_over.empty() ? std::move(packed.lists) : std::vector<ListRequest>();
}

std::string common_query(const Resource& resource, Operation op) {
    return join_query(query_of_params(op.find_options()), resource.page_size());
}

/// Scans a list. An empty answer to a long bracketed one may only mean that it was too long.
Task<std::vector<std::string>> scan_list(const Resource& resource, const ListRequest& list) {
    auto items = co_await scan(resource, list.request.target);
    if (items.empty() && resource.routes().query->in->style == Style::brackets &&
        list.entries.size() > safe_bracket_count) {
        throw Error(ErrorCode::backend, "the list of values may be too long for the server");
    }
    co_return items;
}

Task<> run_query(const Resource& resource, Operation op) {
    if (!resource.routes().query) {
        throw Error(ErrorCode::unsupported,
                    "queries need the options `query` and `paging` for this collection");
    }
    const auto query = plugin::read_query(op.arguments());
    const auto path = resource.target(resource.routes().query->path);
    auto parameters = common_query(resource, op);
    std::set<std::string> names;
    for (const auto& condition : query.where) {
        // A parameter that stands twice would be read as a list, or refused.
        const auto more = narrowing(resource, condition);
        const auto longer = join_query(parameters, more);
        const auto length = resource.endpoint().url(with_query(path, longer)).text().size() +
                            paging_room(resource.routes().paging);
        const bool equal = condition.compare == Compare::eq;
        const auto fixed = [&](const plugin::Condition& other) {
            return other.field == condition.field && other.compare == Compare::eq;
        };
        if (!more.empty() && length <= resource.routes().limits.max_url_length &&
            (equal || std::ranges::none_of(query.where, fixed)) &&
            names.insert(more.substr(0, more.find('='))).second) {
            parameters = longer;
        }
    }

    std::vector<ListRequest> lists;
    for (const auto& condition : query.where) {
        const auto same = [&](const auto& other) { return other.field == condition.field; };
        if (condition.compare == Compare::in && lists.empty() && resource.routes().query->in &&
            std::ranges::count_if(query.where, same) == 1) {
            lists = lists_for(resource, condition, parameters);
        }
    }
    std::map<std::string, std::string> found;
    const auto keep = [&](std::vector<std::string> items) {
        for (auto& item : items) {
            auto key = *Json(item)[resource.key_field()].key_text();
            found.emplace(std::move(key), std::move(item));
        }
    };
    bool listed = !lists.empty();
    try {
        const auto start = [&](const ListRequest& list) -> Task<> {
            auto items = co_await scan_list(resource, list);
            keep(std::move(items));
        };
        co_await for_each_concurrently(lists, start);
    } catch (const Error& error) {
        if (error.code() != ErrorCode::backend && error.code() != ErrorCode::too_large) {
            throw;
        }
        listed = false;
    }
    if (!listed) {
        auto items = co_await scan(resource, with_query(path, parameters));
        keep(std::move(items));
    }
    std::vector<std::string_view> candidates;
    candidates.reserve(found.size());
    for (const auto& entry : found) {
        candidates.emplace_back(entry.second);
    }
    op.select_results(candidates);
}

bool may_depend_on_values(const Error& error) {
    return error.code() != ErrorCode::unavailable && error.code() != ErrorCode::overloaded &&
           error.code() != ErrorCode::timeout && error.code() != ErrorCode::closed;
}

Task<> serve_singly(const Resource& resource, Ops ops) {
    const auto start = [&](Operation op) { return serve_query(resource, op); };
    co_await for_each_concurrently(ops, start);
}

/// Resolves `ops` from what `reading` lists.
Task<> resolve_from_list(const Resource& resource, Ops ops,
                         Task<std::vector<std::string>> reading) {
    std::vector<std::string> items;
    std::optional<Error> failure;
    try {
        items = co_await std::move(reading);
    } catch (const Error& error) {
        failure = error;
    }
    if (failure && may_depend_on_values(*failure)) {
        co_return co_await serve_singly(resource, std::move(ops));
    }
    const auto field = ops.front().field();
    const bool is_key = field == resource.key_field();
    std::map<plugin::FieldValue, std::vector<std::string_view>> by_value;
    for (const auto& item : items) {
        const auto value = plugin::field_of(Json(item), field, resource.key_field());
        by_value[plugin::FieldValue(value, is_key)].emplace_back(item);
    }
    for (const auto op : ops) {
        if (failure) {
            op.set_error(*failure);
        } else {
            op.select_results(by_value[plugin::FieldValue(op.value(), is_key)]);
        }
    }
}

Task<> serve_group_by_field(const Resource& resource, const Ops& ops) {
    const auto& route = *resource.routes().query;
    const auto field = ops.front().field();
    const auto parameters = common_query(resource, ops.front());
    Ops filtered;
    Ops unfiltered;
    std::vector<std::string> values;
    for (const auto op : ops) {
        const auto text = filter_text(resource, field, op.value());
        (text ? filtered : unfiltered).push_back(op);
        if (text) {
            values.push_back(*text);
        }
    }
    if (route.in && filtered.size() > 1) {
        const auto packed = pack_values(resource, field, parameters, values);
        const auto start = [&](const ListRequest& list) {
            auto listed = pick(filtered, list.entries);
            return resolve_from_list(resource, std::move(listed), scan_list(resource, list));
        };
        co_await for_each_concurrently(packed.lists, start);
        filtered = pick(filtered, packed.left_over);
    }
    co_await serve_singly(resource, std::move(filtered));
    if (!unfiltered.empty()) {
        auto reading = scan(resource, with_query(resource.target(route.path), parameters));
        co_await resolve_from_list(resource, std::move(unfiltered), std::move(reading));
    }
}

}  // namespace

Task<> serve_query(const Resource& resource, Operation op) {
    return or_fail(op, run_query(resource, op));
}

Task<> serve_finds_by(const Resource& resource, const plugin::Call& call) {
    std::map<std::string, Ops> by_params;
    for (const auto op : call) {
        try {
            by_params[query_of_params(op.find_options())].push_back(op);
        } catch (const Error& error) {
            op.set_error(error);
        }
    }
    const auto start = [&](const auto& group) {
        return serve_group_by_field(resource, group.second);
    };
    co_await for_each_concurrently(by_params, start);
}

}  // namespace sheaf::rest
