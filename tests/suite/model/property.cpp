#include "property.hpp"

#include "generators.hpp"
#include "play.hpp"

#include <doctest/doctest.h>
#include <rapidcheck.h>

#include <sstream>
#include <utility>

namespace sheaf::test::model {
namespace {

std::vector<Action> weighted_actions(const Backend::Abilities& can) {
    std::vector<Action> actions;
    const auto add = [&actions](Action action, std::size_t weight) {
        actions.insert(actions.end(), weight, action);
    };
    add(Action::find, 9);
    add(Action::find_by_tag, can.find_all_by ? 3 : 0);
    add(Action::find_by_number, can.find_all_by ? 1 : 0);
    add(Action::create, 6);
    add(Action::update, 6);
    add(Action::upsert, can.upsert ? 4 : 0);
    add(Action::remove, 4);
    add(Action::begin_tick, 3);
    add(Action::query, can.queries ? 1 : 0);
    for (const auto rare : {Action::create_many, Action::update_many, Action::remove_many,
                            Action::find_foreign, Action::end_tick, Action::flush, Action::wait}) {
        add(rare, 1);
    }
    return actions;
}

std::string random_tag(int group) {
    return quote(std::string(one_in(3) ? "blue" : "red") + std::to_string(group));
}

Target random_target(const Backend::Abilities& can, int group, bool writes) {
    Target target;
    target.key = 1 + group * keys_per_group + one_of<int>({0, 0, 0, 1, 1, 2});
    target.as_integer = can.keeps_text && one_in(3);
    if (writes) {
        // Filled in by `number_writes`.
        target.fields["n"] = "0";
        if (!one_in(3)) {
            target.fields["tag"] = one_in(8) ? "null" : random_tag(group);
        }
    }
    return target;
}

Step random_step(const Backend::Abilities& can, bool faults) {
    using enum Action;
    Step step;
    step.action = one_of(weighted_actions(can));
    const auto is = [&step](std::initializer_list<Action> actions) {
        return std::find(actions.begin(), actions.end(), step.action) != actions.end();
    };
    const int group = one_in(5) ? 1 : 0;
    step.collection = collection_names.at(one_in(5) ? 1 : 0);
    step.group = group_names.at(static_cast<std::size_t>(is({find_foreign}) ? 1 - group : group));
    step.batch = !one_in(8);
    if (one_in(3)) {
        step.policy = one_of<FetchPolicy>(
            {FetchPolicy::cache_and_fetch, FetchPolicy::fetch_only, FetchPolicy::no_cache});
    }
    if (is({find_by_tag, query})) {
        step.value = random_tag(group);
    } else if (!is({find_by_number})) {
        const bool writes = is({create, update, upsert, create_many, update_many});
        const int count = is({create_many, update_many, remove_many}) ? 1 + pick(4) : 1;
        for (int index = 0; index < count; ++index) {
            step.targets.push_back(random_target(can, group, writes));
        }
        if (faults && (writes || is({remove, remove_many})) && one_in(4)) {
            step.fault = one_in(2) ? Fault::lose : Fault::refuse;
        }
    }
    return step;
}

/// Gives each write a number of its own, so that no stale answer can pass for a fresh one.
void number_writes(std::vector<Step>& steps) {
    int serial = 0;
    std::map<std::string, int> latest;
    for (auto& step : steps) {
        for (auto& target : step.targets) {
            if (target.fields.contains("n")) {
                latest[step.group] = ++serial;
                target.fields["n"] = std::to_string(serial);
            }
        }
        if (step.action == Action::find_by_number) {
            step.value = std::to_string(latest[step.group]);
        }
    }
}

Script random_script(const Backend::Abilities& can, bool faults) {
    Script script;
    script.steps = *rc::gen::container<std::vector<Step>>(
        rc::gen::exec([can, faults] { return random_step(can, faults); }));
    number_writes(script.steps);
    script.config = random_config(group_names[1]);
    script.mix =
        *rc::gen::noShrink(rc::gen::exec([] { return static_cast<unsigned>(pick(1 << 30)); }));
    return script;
}

std::string differences(const Transcript& actual, const Transcript& expected) {
    std::ostringstream out;
    for (std::size_t index = 0; index < expected.answers.size(); ++index) {
        if (actual.answers.at(index) != expected.answers[index]) {
            out << "step " << index << " answered <" << actual.answers[index]
                << ">, but one by one <" << expected.answers[index] << ">\n";
        }
    }
    if (actual.data != expected.data) {
        out << "the data is <" << actual.data << ">, but one by one <" << expected.data << ">\n";
    }
    return out.str();
}

}  // namespace

void check_big_promise(const Backend& backend, const Trial& trial) {
    const auto can = backend.abilities();
    const auto inspector = Store::open(Config{.plugins = {backend.plugin()}});
    double batched = 0;

    const auto property = [&] {
        const auto script = *rc::gen::exec([&] { return random_script(can, trial.faults); });
        const auto mix = trial.mix ? trial.mix(script.mix) : Mix{{backend.plugin()}, ""};
        auto config = script.config;
        config.plugins = mix.plugins;
        const auto store = Store::open(std::move(config));
        std::string errors;
        Transcript actual;
        actual.answers = play(store, script, can.keeps_text, errors);
        const auto sizes = store.stats().batch_size;
        batched += sizes.sum - static_cast<double>(sizes.count);
        store.close();
        actual.data = take_data(backend, inspector);
        const auto wrong = differences(actual, one_by_one(script, can.keeps_text));
        if (!wrong.empty()) {
            RC_FAIL(mix.description + wrong + "error messages:\n" + errors);
        }
    };

    check_property(property, trial.cases, 60);
    CHECK_MESSAGE(batched > 0, "no two operations ever shared a batch");
}

TEST_CASE("batching and the cache change no result and no data") {
    const auto backend = new_backend();
    check_big_promise(*backend, {.cases = backend->property_cases()});
}

}  // namespace sheaf::test::model
