// Checks a route with records that are known to exist. An answer of "nothing" counts only from a
// route that finds those.
#pragma once

#include "resource.hpp"

#include <functional>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::rest {

/// It throws only if the server cannot be asked.
Task<Sample> sample_of(const Resource& resource);

/// Reads a sample if that is needed to know how a key is written in a filter or a path.
Task<> learn_key_type(const Resource& resource);

/// The value of a row's field, as a filter would carry it.
std::optional<FilterValue> value_in(const Resource& resource, const Row& row,
                                    std::string_view field);

/// A filter on one field, as it was sent.
struct FilterUse {
    /// Its name among the facts.
    std::string name;
    std::string field;
    std::vector<FilterValue> values;
    /// A range need not find the very record whose value it is given, only some.
    bool is_range = false;
    bool is_upper_bound = false;
    /// The same filter with other values, or the first of several requests; nothing if it cannot
    /// carry them.
    std::function<std::optional<http::Request>(const std::vector<FilterValue>&)> request;
};

/// Notes what a reply proves, in which these texts of `values` were found.
void note_matches(Facts& facts, const std::string& name, const std::vector<FilterValue>& values,
                  const std::set<std::string, std::less<>>& found);

/// False if the filter, given a list of that length, misses a record that exists. Servers may
/// honour only the last value, cut a long list, or compare text with numbers.
Task<bool> finds_what_exists(const Resource& resource, const FilterUse& use);

}  // namespace sheaf::rest
