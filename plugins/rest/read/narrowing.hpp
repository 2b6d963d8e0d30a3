// The part of a query that goes to the server. It may select more than the query does, never less.
#pragma once

#include "resource.hpp"

#include <sheaf/sdk/query.hpp>

#include <string>
#include <string_view>
#include <vector>

namespace sheaf::rest {

using Compare = plugin::Condition::Compare;

struct Filter {
    /// Its name among the facts.
    [[nodiscard]] std::string id() const;

    std::string field;
    /// The server's name for the field.
    std::string name;
    /// eq, gte, lte or in. An eq with several values takes a request for each.
    Compare compare = Compare::eq;
    std::vector<FilterValue> values;
};

/// What a list is asked for.
struct Narrowing {
    /// The caller's `params`, encoded.
    std::string params{};
    /// At most one has several values.
    std::vector<Filter> filters{};
    std::vector<SortField> order{};
};

struct ListTarget {
    std::string target;
    /// The values that it carries of the filter that has several.
    std::vector<FilterValue> values;
};

/// The server's name for a field by which it may filter or sort; else empty.
std::string server_name(const Resource& resource, std::string_view field);

/// `value` for an equality filter on that field, unless the server might miss a record that has it.
std::optional<FilterValue> equality_value(const Resource& resource, std::string_view field,
                                          Json value);

/// The filters for those conditions that the server can take, and that fit in one URL.
std::vector<Filter> filters_for(const Resource& resource, const std::string& params,
                                const std::vector<plugin::Condition>& conditions);

/// The lists that together hold what is asked for. None if a filter cannot be written.
std::vector<ListTarget> targets_of(const Resource& resource, const Narrowing& narrowing);

/// Adds a filter if the list can take it beside the others, and tells whether it did.
bool add_filter(const Resource& resource, Narrowing& narrowing, Filter filter);

}  // namespace sheaf::rest
