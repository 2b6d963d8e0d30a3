#include "describe/route.hpp"

#include "schema/payload.hpp"

#include <algorithm>

namespace sheaf::graphql::describe {
namespace {

Setting step_setting(const Step& step, bool declare, Setting setting = {}) {
    setting["field"] = step.field->name;
    if (!step.arguments.empty()) {
        setting["arguments"] = step.arguments.setting();
    }
    for (const auto& argument : step.field->arguments) {
        if (declare && step.arguments.reaches({argument.name})) {
            setting["types"][argument.name] = argument.type.text;
        }
    }
    return setting;
}

}  // namespace

bool Arguments::reaches(const Path& path) const {
    return std::ranges::any_of(values_, [&](const auto& value) {
        return std::ranges::mismatch(path, value.first).in1 == path.end();
    });
}

std::vector<std::string> Arguments::complete(const Api& api, std::span<const InputValue> inputs) {
    std::vector<std::string> names;
    complete(api, Scope{{}, inputs}, names);
    return names;
}

void Arguments::complete(const Api& api, const Scope& scope, std::vector<std::string>& names) {
    if (std::ranges::any_of(values_,
                            [&](const auto& value) { return value.first == scope.path; })) {
        return;
    }
    for (const auto& input : scope.inputs) {
        const auto& type = api.type_of(input.type);
        const Scope inner{scope.slot(input).path, type.input_fields};
        if (reaches(inner.path)) {
            complete(api, inner, names);
        } else if (!input.is_required()) {
            continue;
        } else if (!type.is_leaf() && !input.type.is_list() &&
                   std::ranges::none_of(inner.inputs, &InputValue::is_required)) {
            put(inner.path, Setting::map());
        } else {
            put(inner.path, "$params." + input.name);
            names.push_back(input.name);
        }
    }
}

Setting Arguments::setting() const {
    Setting whole;
    for (const auto& [path, value] : values_) {
        auto* place = &whole;
        for (const auto& name : path) {
            place = &(*place)[name];
        }
        *place = value;
    }
    return whole;
}

void Route::doubt(std::string reason) {
    if (reason_for_doubt.empty()) {
        reason_for_doubt = std::move(reason);
    }
}

void Route::add_option(std::string_view name, Setting value) {
    options.emplace_back(name, std::move(value));
}

Route choose_route(const std::vector<Route>& routes, bool writes) {
    const auto cost = [](const Route& route) {
        return std::tuple(!route.reason_for_doubt.empty(), route.field->is_deprecated, route.rank);
    };
    const auto best = std::ranges::min_element(routes, {}, cost);
    auto chosen = *best;
    for (const auto& other : routes) {
        if (&other == &*best || cost(other) != cost(chosen)) {
            continue;
        }
        if (writes) {
            chosen.doubt(other.field->name + " fits as well as " + chosen.field->name + '.');
        } else if (other.parent && chosen.parent &&
                   other.parent->field->type.name() != chosen.parent->field->type.name()) {
            chosen.doubt("These records are under " + other.parent->field->name + " too.");
        }
    }
    return chosen;
}

Setting route_setting(const Api& api, const Route& route, bool writes, bool declare) {
    Setting setting;
    if (route.parent) {
        setting["parents"] = Setting::list({step_setting(*route.parent, declare)});
    }
    setting = step_setting(route, declare, std::move(setting));
    const auto& type = api.type_of(route.field->type);
    const auto& [member, path] = std::tie(route.result.member, route.result.path);
    // An interface such as Node gains members as the schema grows.
    const bool is_evident = type.kind == TypeDefinition::Kind::union_of &&
                            member == result_member(api.schema, type, {});
    if (!member.empty() && (declare || !is_evident)) {
        setting["member"] = member;
    }
    if (!path.empty()) {
        setting["result"] = joined(path, ".");
    }
    for (const auto& [name, value] : route.options) {
        setting[name] = value;
    }
    if (writes && declare) {
        if (route.has_opaque_result) {
            setting["selection"] = "__typename";
        }
        setting["non_null"] = route.field->type.is_non_null();
        const auto errors = error_fields(api.schema, type, member, path.empty() ? "" : path[0]);
        if (!errors.empty()) {
            setting["error_fields"] = errors;
        }
    }
    if (!route.reason_for_doubt.empty()) {
        setting.suggest(route.reason_for_doubt);
    } else if (!route.comment.empty()) {
        setting.comment(route.comment);
    }
    return setting;
}

}  // namespace sheaf::graphql::describe
