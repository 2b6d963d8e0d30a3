#include "random_script.hpp"

#include <suite/model/generators.hpp>

#include <sheaf/json.hpp>

#include <rapidcheck.h>

#include <algorithm>
#include <chrono>

namespace sheaf::test::linked {
namespace {

using model::one_in;
using model::one_of;
using model::pick;

constexpr const char* named_group = "tenant";

Action random_action() {
    using enum Action;
    static const auto weighted = [] {
        std::vector<Action> actions;
        const auto add = [&actions](std::size_t weight, std::initializer_list<Action> some) {
            for (const auto action : some) {
                actions.insert(actions.end(), weight, action);
            }
        };
        add(16, {find, create});
        add(10, {remove, update, upsert});
        add(6, {begin_tick});
        add(4, {find_all_by, bulk});
        add(2, {query, query_latest, create_many, update_many, remove_many, end_tick, flush, wait});
        add(1, {reload, toggle_plugin});
        return actions;
    }();
    return one_of(weighted);
}

std::string random_collection(const std::vector<std::string>& collections) {
    const auto count = static_cast<int>(collections.size());
    return collections.at(static_cast<std::size_t>(pick(one_in(2) ? count : std::min(count, 2))));
}

/// For the sequence's collection it is an offset, until `number_steps` has run.
int random_number(const std::string& collection) {
    return collection == sequenced ? one_of<int>({0, 0, 1, 1, -1, 2, -2})
                                   : one_of<int>({1, 1, 1, 2, 2, 3});
}

std::string random_value(const std::string& field) {
    if (one_in(8)) {
        return "null";
    }
    return field == "u" ? std::to_string(1 + pick(3))
                        : quote(std::to_string(random_number("parents")));
}

Target random_target(const std::string& collection, bool has_fields, bool creates) {
    Target target{.collection = collection, .number = random_number(collection)};
    if (creates && collection == sequenced && !one_in(5)) {
        target.number.reset();
    }
    if (!has_fields) {
        return target;
    }
    target.fields["n"] = "0";
    if (!one_in(3)) {
        target.fields["u"] = random_value("u");
    }
    if (collection == "parents" ? one_in(3) : !one_in(4)) {
        target.fields["parent"] = random_value("parent");
    }
    if (collection == "children" && one_in(4)) {
        target.fields["invoice"] = std::to_string(random_number(sequenced));
    }
    return target;
}

Target random_bulk_write(const std::vector<std::string>& collections) {
    using enum OpType;
    const auto write = one_of<OpType>(
        {bulk_insert, bulk_insert, bulk_delete, bulk_delete, bulk_patch, bulk_patch, bulk_update});
    auto target =
        random_target(random_collection(collections), write != bulk_delete, write == bulk_insert);
    target.write = write;
    target.increments = (write == bulk_patch || write == bulk_update) && one_in(3);
    return target;
}

Step random_step(Action action, const std::vector<std::string>& collections) {
    using enum Action;
    Step step;
    step.action = action;
    const auto is = [&step](std::initializer_list<Action> actions) {
        return std::ranges::find(actions, step.action) != actions.end();
    };
    if (is({reload})) {
        step.settings = model::random_config(named_group);
    } else if (is({toggle_plugin})) {
        step.hook = one_of<Hook>({Hook::batch, Hook::batch_mutate, Hook::fetch_first,
                                  Hook::create_item, Hook::before_mutation, Hook::after_fetch});
    } else if (is({bulk})) {
        step.atomic = !one_in(2);
        for (int count = 1 + pick(4); count > 0; --count) {
            step.targets.push_back(random_bulk_write(collections));
        }
    } else if (step.is_call()) {
        const auto collection = random_collection(collections);
        const bool creates = is({create, create_many});
        const bool has_fields = creates || is({update, upsert, update_many});
        for (int count = is({create_many, update_many, remove_many}) ? 1 + pick(4) : 1; count > 0;
             --count) {
            step.targets.push_back(random_target(collection, has_fields, creates));
        }
        if (is({find_all_by, query})) {
            step.field = one_in(2) ? "parent" : "u";
            step.value = random_value(step.field);
        }
        step.batch = !one_in(10);
        if (one_in(4)) {
            step.policy = one_of<FetchPolicy>(
                {FetchPolicy::cache_and_fetch, FetchPolicy::fetch_only, FetchPolicy::no_cache});
        }
    }
    return step;
}

/// Mostly one step. The longer patterns are where links show, and chance seldom puts them together.
std::vector<Step> random_pattern(const std::vector<std::string>& collections) {
    using enum Action;
    if (!one_in(5)) {
        return {random_step(random_action(), collections)};
    }
    if (one_in(2)) {
        const auto read =
            random_step(one_of<Action>({find, find, find_all_by, query}), {"children"});
        return {read, random_step(one_of<Action>({remove, remove, update, bulk}), {"parents"}),
                read};
    }
    if (one_in(3)) {
        const auto collection = random_collection(collections);
        return {random_step(remove, {collection}), random_step(create, {collection})};
    }
    const auto parent = random_step(upsert, {"parents"});
    auto child = random_step(upsert, {"children"});
    child.targets.front().fields["parent"] = quote(parent.targets.front().key());
    return {parent, child};
}

/// Gives each write an `n` of its own, so that no stale answer can pass for a fresh one, and turns
/// offsets into keys that the sequence has just made or is about to make.
void number_steps(std::vector<Step>& steps) {
    int serial = 0;
    int issued = 0;
    const auto near_last = [&issued](int offset) { return std::max(1, issued + offset); };
    for (auto& step : steps) {
        for (auto& target : step.targets) {
            if (target.fields.contains("n")) {
                target.fields["n"] = std::to_string(++serial);
            }
            if (const auto field = target.fields.find("invoice"); field != target.fields.end()) {
                const Target invoice{sequenced, near_last(std::stoi(field->second))};
                field->second = quote(invoice.key());
            }
            if (!target.number) {
                ++issued;
            } else if (target.collection == sequenced) {
                target.number = near_last(*target.number);
            }
        }
    }
}

FrontShape random_front() {
    FrontShape shape{.tier = 1 + pick(3), .many = one_in(2), .ordered = !one_in(2)};
    // Tier 3 calls of one batch may be applied in any order. One worker takes them as submitted.
    shape.workers = shape.tier == 3 ? 1 : static_cast<std::uint32_t>(1 + pick(3));
    return shape;
}

/// Leaves only bulks that can go as plain writes.
void fit_to_front(Script& script) {
    for (auto& step : script.steps) {
        step.atomic = false;
        for (auto& target : step.targets) {
            target.increments = false;
        }
    }
}

}  // namespace

Script random_script(const std::vector<std::string>& collections) {
    Script script;
    const auto patterns = *rc::gen::container<std::vector<std::vector<Step>>>(
        rc::gen::exec([collections] { return random_pattern(collections); }));
    for (const auto& pattern : patterns) {
        script.steps.insert(script.steps.end(), pattern.begin(), pattern.end());
    }
    number_steps(script.steps);
    // Each has a generator of its own, so that shrinking one does not draw the others anew.
    script.settings = *rc::gen::exec([] { return model::random_config(named_group); });
    script.group = one_in(3) ? named_group : "";
    if (one_in(3)) {
        script.front = random_front();
        fit_to_front(script);
    }
    return script;
}

}  // namespace sheaf::test::linked
