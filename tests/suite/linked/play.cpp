#include "play.hpp"

#include <suite/bulk/summary.hpp>
#include <suite/model/settings.hpp>

#include <sheaf/bulk.hpp>
#include <sheaf/plugin.hpp>

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <utility>

namespace sheaf::test::linked {
namespace {

using namespace std::chrono_literals;

BulkWrite bulk_write(const Store& store, const Target& target) {
    const auto records = store.collection(target.collection);
    if (target.write == OpType::bulk_insert) {
        return records.write().insert(target.item());
    }
    auto write = records.write(target.key());
    for (const auto& [name, value] : target.fields) {
        if (target.increments && name == "n") {
            write.inc(name, Json(value));
        } else {
            write.set_json(name, value);
        }
    }
    if (target.write == OpType::bulk_delete) {
        return write.as_delete();
    }
    return target.write == OpType::bulk_patch ? write.as_patch() : write.as_update();
}

/// Makes calls, and later collects their answers.
class Caller {
public:
    Caller(const Store& store, const Script& script) : store_(store), group_(script.group) {
        transcript_.answers.resize(script.steps.size());
    }

    /// The answer is appended to that of the step at `position`.
    void call(const Step& step, std::size_t position) {
        position_ = position;
        const auto& first = step.targets.front();
        const auto records = store_.collection(first.collection);
        const CallOptions options{
            .batch = step.batch, .group = group_, .fetch_policy = step.policy};
        const Scalar value = Json(step.value);
        switch (step.action) {
            case Action::find: return expect(records.find_first(first.key(), options));
            case Action::find_all_by:
                return expect(records.find_all_by(step.field, value, options));
            case Action::query:
                return expect(records.find_many(Query().where(step.field, value), options));
            case Action::query_latest:
                return expect(
                    records.find_first(Query().order_by("n", Order::descending), options));
            case Action::create: return expect(records.create(first.item(), options));
            case Action::update:
                return expect(records.update(first.key(), first.changes(), options));
            case Action::upsert: return expect(records.upsert(first.item(), options));
            case Action::remove: return expect(records.remove(first.key(), options));
            case Action::bulk: return execute_bulk(step);
            default: return call_many(step, records, options);
        }
    }

    void wait() {
        for (const auto& wait_for_one : std::exchange(waits_, {})) {
            wait_for_one();
        }
    }

    [[nodiscard]] const Transcript& transcript() const { return transcript_; }

private:
    void call_many(const Step& step, const Collection& records, const CallOptions& options) {
        if (step.action == Action::create_many) {
            std::vector<std::string> items;
            for (const auto& target : step.targets) {
                items.push_back(target.item());
            }
            return expect(records.create_many(items, options));
        }
        std::vector<std::pair<Key, std::string>> changes;
        std::vector<Key> keys;
        for (const auto& target : step.targets) {
            changes.emplace_back(target.key(), target.changes());
            keys.emplace_back(target.key());
        }
        if (step.action == Action::update_many) {
            return expect(records.update_many(changes, options));
        }
        expect(records.remove_many(keys, options));
    }

    void execute_bulk(const Step& step) {
        auto bulk = store_.bulk();
        for (const auto& target : step.targets) {
            bulk.add(bulk_write(store_, target));
        }
        expect(bulk.execute({.atomic = step.atomic, .group = group_}));
    }

    template <class T>
    void expect(Future<T> future) {
        const auto held = std::make_shared<Future<T>>(std::move(future));
        waits_.emplace_back([this, held, position = position_] {
            const bool ready = held->wait_for(transcript_.stalled ? 0s : 20s);
            transcript_.stalled = transcript_.stalled || !ready;
            transcript_.answers[position] += ready ? show(held->try_get()) : "no answer";
        });
    }

    // Each outcome ends in a semicolon, so that a `*_many` call reads as its single calls do.
    std::string show(const Item& item) { return std::string(item.text()) + ";"; }
    std::string show(const std::optional<Item>& item) { return item ? show(*item) : "nothing;"; }
    std::string show(const Error& error) {
        note(error);
        return std::string(to_string(error.code())) + ";";
    }
    std::string show(const BulkResult& result) {
        for (const auto& failure : result.errors) {
            note(failure.error);
        }
        auto all = summary(result);
        for (const auto& [index, key] : result.keys) {
            all += " " + key.text() + "@" + std::to_string(index);
        }
        return all;
    }
    template <class T>
    std::string show(const std::vector<T>& values) {
        std::string all;
        for (const auto& value : values) {
            all += show(value);
        }
        return all;
    }
    template <class T>
    std::string show(const Result<T>& result) {
        if (!result) {
            return show(result.error());
        }
        if constexpr (std::is_void_v<T>) {
            return "ok;";
        } else {
            return show(result.value());
        }
    }

    void note(const Error& error) { transcript_.errors.append(error.what()).append("\n"); }

    const Store& store_;
    std::string group_;
    Transcript transcript_;
    std::size_t position_ = 0;
    std::vector<std::function<void()>> waits_;
};

void toggle_plugin(const Store& store, Hook hook) {
    if (store.plugins().size() > 1) {
        return store.unload_plugin("idle");
    }
    store.load_plugin({.name = "idle", .setup = [hook](plugin::Setup& setup) {
                           setup.on(hook, [](plugin::Call&) {});
                       }});
}

Action single_form(Action action) {
    switch (action) {
        case Action::create_many: return Action::create;
        case Action::update_many: return Action::update;
        case Action::remove_many: return Action::remove;
        default: return action;
    }
}

}  // namespace

Config store_config(Config settings, const PluginConfig& plugin) {
    settings.plugins = {plugin};
    settings.collections[sequenced].sequence = sequence_pattern;
    return settings;
}

Transcript play(const Store& store, const PluginConfig& plugin, const Script& script) {
    Caller caller(store, script);
    std::optional<Tick> tick;
    bool may_sit_out_delay = model::has_long_delay(script.settings);
    const auto wait = [&] {
        if (may_sit_out_delay) {
            store.flush();
        }
        caller.wait();
    };
    for (std::size_t position = 0; position < script.steps.size(); ++position) {
        const auto& step = script.steps[position];
        switch (step.action) {
            case Action::begin_tick:
                tick.reset();
                tick.emplace(store.tick());
                break;
            case Action::end_tick: tick.reset(); break;
            case Action::flush: store.flush(); break;
            case Action::wait: wait(); break;
            case Action::reload:
                store.reload(store_config(step.settings, plugin));
                may_sit_out_delay = may_sit_out_delay || model::has_long_delay(step.settings);
                break;
            case Action::toggle_plugin: toggle_plugin(store, step.hook); break;
            default: caller.call(step, position);
        }
    }
    wait();
    return caller.transcript();
}

Transcript play_one_by_one(const Store& store, const Script& script) {
    Caller caller(store, script);
    for (std::size_t position = 0; position < script.steps.size(); ++position) {
        auto step = script.steps[position];
        if (step.action == Action::bulk) {
            caller.call(step, position);
            caller.wait();
            continue;
        }
        step.action = single_form(step.action);
        for (const auto& target : script.steps[position].targets) {
            step.targets = {target};
            caller.call(step, position);
            caller.wait();
        }
    }
    return caller.transcript();
}

}  // namespace sheaf::test::linked
