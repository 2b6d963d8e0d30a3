#include "read/narrowing.hpp"

#include "lists.hpp"
#include "read/pager.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <utility>

namespace sheaf::rest {
namespace {

/// What an order may add to a URL.
constexpr std::size_t order_room = 100;

/// Whether a name that the options do not list can stand in a filter as a field, and as no more.
bool is_ordinary_name(std::string_view field) {
    constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    constexpr std::array taken{"page",     "page_size", "limit", "offset", "cursor", "q",
                               "ordering", "order",     "sort",  "search", "format", "fields",
                               "select",   "null",      "true",  "false",  "not"};
    return !field.empty() && letters.find(field.front()) != std::string_view::npos &&
           field.find_first_not_of(std::string(letters) + "0123456789_") == field.npos &&
           field.find("__") == field.npos && std::ranges::find(taken, field) == taken.end();
}

const Field* listed_field(const Resource& resource, std::string_view field) {
    const auto& fields = resource.routes().query.fields;
    const auto found = fields.find(field);
    return found != fields.end() ? &found->second : nullptr;
}

const std::string& pattern_for(Compare compare, const auto& syntax) {
    if (compare == Compare::eq) {
        return syntax.eq;
    }
    return compare == Compare::gte ? syntax.gte : syntax.lte;
}

/// A list's query so far. Conditions in the filter language are kept apart, to share a parameter.
struct Terms {
    std::string query;
    std::string conditions;
};

bool add_term(const Routes& routes, const Filter& filter, const FilterValue& value, Terms& terms) {
    if (const auto& pattern = pattern_for(filter.compare, routes.query); !pattern.empty()) {
        const auto more = parameter(fill(pattern, "{field}", filter.name), value.text);
        // A parameter that stands twice would be read as a list, or refused.
        const bool repeats = repeats_parameter(with_query(routes.query.path, terms.query), more);
        terms.query = join_query(std::move(terms.query), more);
        return !repeats && !(value.is_text && is_easily_misread(value.text));
    }
    if (!routes.filter) {
        return false;
    }
    const auto& syntax = *routes.filter;
    const auto text =
        condition_text(syntax, pattern_for(filter.compare, syntax), filter.name, value);
    const bool is_first = terms.conditions.empty();
    terms.conditions += (is_first ? "" : syntax.conjunction) + text;
    return !text.empty() && (is_first || !syntax.conjunction.empty());
}

/// Empty if the terms cannot stand together.
std::string query_target(const Resource& resource, const Terms& terms, std::string_view field) {
    const auto& routes = resource.routes();
    auto target = with_query(resource.target(routes.query.path), terms.query);
    if (terms.conditions.empty()) {
        return target;
    }
    const auto more = parameter(fill(routes.filter->param, "{field}", field),
                                fill(routes.filter->wrap, "{filter}", terms.conditions));
    return repeats_parameter(target, more) ? "" : with_query(target, more);
}

std::vector<ListTarget> targets_of_list(const Resource& resource, const Filter& filter, Terms terms,
                                        std::string_view other_field) {
    const auto& routes = resource.routes();
    if (!routes.query.in) {
        return {};
    }
    const auto& route = *routes.query.in;
    const bool joins = route.style == Style::filter;
    if (joins && !terms.conditions.empty() && routes.filter->conjunction.empty()) {
        return {};
    }
    if (!joins && !terms.conditions.empty()) {
        terms.query =
            join_query(std::move(terms.query),
                       parameter(fill(routes.filter->param, "{field}", other_field),
                                 fill(routes.filter->wrap, "{filter}", terms.conditions)));
    }
    std::vector<std::string> entries;
    for (const auto& value : filter.values) {
        const bool misread = !joins && value.is_text && is_easily_misread(value.text);
        entries.push_back(misread ? "" : entry_of(resource, route, value));
    }
    const ListShape shape{.route = &route,
                          .field = filter.name,
                          .max_count = max_keys(resource, route),
                          .query = terms.query,
                          .conditions = terms.conditions,
                          .reserved = paging_room(resource) + order_room};
    const auto packed = pack(resource, shape, entries);
    std::vector<ListTarget> targets;
    for (const auto& list : packed.lists) {
        targets.push_back({list.request.target, pick(filter.values, list.entries)});
    }
    return packed.left_over.empty() ? targets : std::vector<ListTarget>();
}

std::optional<Filter> filter_for(const Resource& resource, const plugin::Condition& condition) {
    Filter filter{condition.field, server_name(resource, condition.field), Compare::eq, {}};
    if (filter.name.empty() || condition.compare == Compare::ne) {
        return std::nullopt;
    }
    if (!condition.is_equality()) {
        // A server may order strings by another rule than by their bytes.
        const auto* listed = listed_field(resource, condition.field);
        const bool below = condition.compare == Compare::lt || condition.compare == Compare::lte;
        filter.compare = below ? Compare::lte : Compare::gte;
        filter.values = {{std::string(condition.value.text()), false}};
        const bool fits = listed == nullptr || listed->type == Json::Type::number;
        return fits && condition.value.is_integer() ? std::optional(filter) : std::nullopt;
    }
    std::map<std::pair<bool, std::string>, FilterValue> values;
    for (const auto value : condition.values()) {
        const auto one = equality_value(resource, condition.field, value);
        if (!one) {
            return std::nullopt;
        }
        values.emplace(std::pair(one->is_text, one->text), *one);
    }
    for (const auto& entry : values) {
        filter.values.push_back(entry.second);
    }
    filter.compare = filter.values.size() > 1 ? Compare::in : Compare::eq;
    return values.empty() ? std::nullopt : std::optional(filter);
}

}  // namespace

std::string Filter::id() const {
    return std::to_string(static_cast<int>(compare)) + " " + field;
}

std::string server_name(const Resource& resource, std::string_view field) {
    if (const auto* listed = listed_field(resource, field)) {
        return listed->name;
    }
    const bool is_known = field == resource.key_field() ||
                          (resource.routes().query.any_field && is_ordinary_name(field));
    return is_known ? std::string(field) : "";
}

std::optional<FilterValue> equality_value(const Resource& resource, std::string_view field,
                                          Json value) {
    if (field == resource.key_field()) {
        const auto key = value.key_text();
        return key && !key->empty() ? resource.typed_key(*key, value.is_integer()) : std::nullopt;
    }
    const auto* listed = listed_field(resource, field);
    if (server_name(resource, field).empty() || value.is_string("") ||
        (listed != nullptr && listed->type != value.type())) {
        return std::nullopt;
    }
    return filter_value(value);
}

std::vector<Filter> filters_for(const Resource& resource, const std::string& params,
                                const std::vector<plugin::Condition>& conditions) {
    Narrowing narrowing{.params = params};
    // Equality narrows the most, so it goes first where not all conditions fit.
    for (const auto compare : {Compare::eq, Compare::in, Compare::gte, Compare::lte}) {
        for (const auto& condition : conditions) {
            auto filter = filter_for(resource, condition);
            if (!filter || filter->compare != compare || add_filter(resource, narrowing, *filter)) {
                continue;
            }
            if (compare == Compare::in && filter->values.size() <= safe_bracket_count) {
                filter->compare = Compare::eq;
                add_filter(resource, narrowing, std::move(*filter));
            }
        }
    }
    return std::move(narrowing.filters);
}

std::vector<ListTarget> targets_of(const Resource& resource, const Narrowing& narrowing) {
    const auto& routes = resource.routes();
    Terms terms{narrowing.params, ""};
    const Filter* several = nullptr;
    std::string_view field;
    for (const auto& filter : narrowing.filters) {
        if (filter.values.size() > 1 || filter.compare == Compare::in) {
            if (std::exchange(several, &filter) != nullptr) {
                return {};
            }
        } else if (field = filter.name; !add_term(routes, filter, filter.values.front(), terms)) {
            return {};
        }
    }
    std::vector<ListTarget> targets;
    if (several == nullptr) {
        targets.push_back({query_target(resource, terms, field), {}});
    } else if (several->compare == Compare::in) {
        targets = targets_of_list(resource, *several, terms, field);
    } else {
        for (const auto& value : several->values) {
            auto own = terms;
            const bool fits = add_term(routes, *several, value, own);
            targets.push_back({fits ? query_target(resource, own, several->name) : "", {value}});
        }
    }
    const auto order =
        narrowing.order.empty() ? "" : order_query(*routes.query.order, narrowing.order);
    for (auto& list : targets) {
        const auto length = resource.endpoint().url(list.target).text().size();
        if (list.target.empty() ||
            (!narrowing.filters.empty() &&
             length + paging_room(resource) + order_room > routes.limits.max_url_length)) {
            return {};
        }
        list.target = with_query(std::move(list.target), order);
    }
    return targets;
}

bool add_filter(const Resource& resource, Narrowing& narrowing, Filter filter) {
    narrowing.filters.push_back(std::move(filter));
    if (targets_of(resource, narrowing).empty()) {
        narrowing.filters.pop_back();
        return false;
    }
    return true;
}

}  // namespace sheaf::rest
