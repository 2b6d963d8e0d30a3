#include "describe/describe.hpp"

#include "describe/discovery.hpp"
#include "describe/leftovers.hpp"
#include "describe/reads.hpp"
#include "describe/remarks.hpp"
#include "describe/writes.hpp"

#include <algorithm>
#include <array>

namespace sheaf::graphql::describe {
namespace {

bool can_find(const Candidates& candidates) {
    const auto found = candidates.routes.find("find");
    if (found == candidates.routes.end()) {
        return false;
    }
    // A write's `params` need not have what a parent takes.
    const auto route = choose_route(found->second, false);
    return route.reason_for_doubt.empty() && (!route.parent || route.parent->arguments.empty());
}

/// In the order in which they are written.
std::vector<Choice> choose_routes(const Candidates& candidates) {
    constexpr std::array names{"find",   "fetch",       "create", "create_many",
                               "update", "update_many", "upsert", "upsert_many",
                               "remove", "remove_many", "list"};
    std::vector<Choice> choices;
    for (const std::string_view name : names) {
        if (const auto found = candidates.routes.find(name); found != candidates.routes.end()) {
            const bool writes = !is_among(name, "find fetch list");
            choices.push_back({name, {}, choose_route(found->second, writes), writes});
        }
    }
    const auto list = std::ranges::find(choices, "list", &Choice::name);
    const auto filtered = list != choices.end() && list->is_sure() && !list->route.parent
                              ? list->route.compared
                              : std::vector<const FieldDefinition*>();
    for (const auto& [field, routes] : candidates.list_by) {
        auto route = choose_route(routes, false);
        // A way through the parent adds nothing to a list that has the filter.
        if (route.reason_for_doubt.empty() &&
            (!route.parent || std::ranges::count(filtered, field, &FieldDefinition::name) == 0)) {
            choices.push_back({"list_by", field, std::move(route)});
        }
    }
    return choices;
}

/// Any type with an ID can be had from `node`, and that alone does not make it a collection.
bool is_worth_mapping(const Collection& collection, const std::vector<Choice>& choices) {
    return std::ranges::any_of(choices, [&](const Choice& choice) {
        return choice.is_sure() &&
               (collection.is_at_root || !is_among(choice.route.field->name, "node nodes"));
    });
}

Setting collection_setting(const Api& api, const Collection& collection,
                           const std::vector<Choice>& choices, bool declare) {
    auto setting = Setting::map({{"selection", selection_of(api, collection)}});
    for (auto& remark : remarks_on(api, collection, choices)) {
        setting["selection"].comment(std::move(remark));
    }
    if (collection.key_type != "string") {
        setting["key_type"] = collection.key_type;
    }
    for (const auto* field : leaves_of(api, collection)) {
        const auto compares = [&](const Choice& choice) {
            return std::ranges::count(choice.route.compared, field) > 0;
        };
        if (field != collection.key && std::ranges::any_of(choices, compares)) {
            setting["fields"][field->name] = filter_type(api, field->type);
        }
    }
    for (const auto& choice : choices) {
        auto& place = choice.by.empty() ? setting[choice.name] : setting[choice.name][choice.by];
        place = route_setting(api, choice.route, choice.writes, declare);
    }
    return setting;
}

}  // namespace

plugin::Description describe_schema(const Schema& schema, bool declare,
                                    plugin::Description description) {
    const Api api(schema);
    const auto collections = discover_collections(api);
    const Reads reads(api, collections);
    Leftovers leftovers;
    bool writes_alone = false;
    auto& mapped = description.options["collections"];
    for (const auto& collection : collections) {
        Candidates candidates;
        reads.add(collection, candidates);
        add_writes(api, collection, can_find(candidates), candidates);
        leftovers.consider(candidates);
        const auto choices = choose_routes(candidates);
        if (!is_worth_mapping(collection, choices)) {
            continue;
        }
        mapped[collection.name] = collection_setting(api, collection, choices, declare);
        auto& settings = description.collections[collection.name];
        if (collection.key->name != "id") {
            settings["key"] = collection.key->name;
        }
        writes_alone = writes_alone || has_unbatched_write(choices);
        leftovers.map(collection);
        for (const auto& choice : choices) {
            leftovers.use(choice.route);
        }
    }
    if (writes_alone) {
        mapped.comment(
            "Some mutations are non-null and have no route for many, so each such write takes a "
            "request. Set the option on_mutation_error to let them share one.");
    }
    for (auto& note : leftovers.notes(api)) {
        mapped.note(std::move(note));
    }
    return description;
}

}  // namespace sheaf::graphql::describe
