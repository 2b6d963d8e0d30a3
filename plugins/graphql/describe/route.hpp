// A field that could serve a route, and how it is written into the options.
#pragma once

#include "describe/inputs.hpp"
#include "describe/result.hpp"

#include <sheaf/sdk/description.hpp>

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace sheaf::graphql::describe {

using plugin::Setting;

/// The values of a field's arguments, or of one element of a list among them.
class Arguments {
public:
    /// An empty path stands for the whole value.
    void put(Path path, Setting value) { values_.emplace_back(std::move(path), std::move(value)); }
    /// Whether a value is at `path` or inside it.
    [[nodiscard]] bool reaches(const Path& path) const;
    [[nodiscard]] bool empty() const noexcept { return values_.empty(); }
    /// Whether one value stands for the whole.
    [[nodiscard]] bool is_whole() const noexcept { return !empty() && values_[0].first.empty(); }

    /// Has the call's `params` supply each required input that has no value, and gives their names.
    std::vector<std::string> complete(const Api& api, std::span<const InputValue> inputs);

    [[nodiscard]] Setting setting() const;

private:
    void complete(const Api& api, const Scope& scope, std::vector<std::string>& names);

    std::vector<std::pair<Path, Setting>> values_;
};

struct Step {
    const FieldDefinition* field = nullptr;
    Arguments arguments{};
};

struct Route : Step {
    /// Keeps the first reason.
    void doubt(std::string reason);
    void add_option(std::string_view name, Setting value);

    std::optional<Step> parent{};
    Result result{};
    /// The result is an object of which nothing is needed, though a document must select something.
    bool has_opaque_result = false;
    /// Those besides the field, its arguments and its result, such as `max_items`.
    std::vector<std::pair<std::string_view, Setting>> options{};
    /// The record's fields that it filters or orders by.
    std::vector<const FieldDefinition*> compared{};
    /// For a write, the inputs that take the record's fields.
    std::span<const InputValue> record_inputs{};
    /// Of several fields that fit, the one with the lowest is taken.
    int rank = 0;
    /// Why this is only a suggestion; empty if it is sure.
    std::string reason_for_doubt{};
    std::string comment{};
};

/// The fields that fit each of a collection's routes.
struct Candidates {
    /// By the option's name, such as "find".
    std::map<std::string_view, std::vector<Route>> routes;
    /// By the field of the record.
    std::map<std::string, std::vector<Route>> list_by;
    /// Fields that are about the collection but fit nothing, with the reason.
    std::vector<std::pair<const FieldDefinition*, std::string_view>> unfit;
};

/// A route as it is written into the file.
struct Choice {
    [[nodiscard]] bool is_sure() const noexcept { return route.reason_for_doubt.empty(); }

    /// The option, such as "find" or "list_by".
    std::string_view name;
    /// The field of the record, for `list_by`.
    std::string by;
    Route route;
    bool writes = false;
};

/// The best of several, which is doubtful if it writes and another is as good.
Route choose_route(const std::vector<Route>& routes, bool writes);

/// The route's options, with its comment, and marked as a suggestion if it is doubtful.
Setting route_setting(const Api& api, const Route& route, bool writes, bool declare);

}  // namespace sheaf::graphql::describe
