#include "play.hpp"

#include "settings.hpp"

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <utility>

namespace sheaf::test::model {
namespace {

using namespace std::chrono_literals;

Key key_of(const Target& target) {
    return target.as_integer ? Key(target.key) : Key(std::to_string(target.key));
}

CallOptions options_of(const Step& step) {
    CallOptions options{.batch = step.batch, .group = step.group, .fetch_policy = step.policy};
    if (step.fault != Fault::none) {
        options.meta.emplace_back(step.fault == Fault::refuse ? "refuse" : "lose",
                                  std::to_string(step.targets.front().key));
    }
    return options;
}

std::string fields_in_order(Json item, bool keeps_nulls) {
    Fields fields;
    for (const auto& [name, value] : item) {
        if (keeps_nulls || (value.type() != Json::Type::null && !value.is_string(""))) {
            // Appending shows a field that stands twice.
            fields[name.string()] += value.text();
        }
    }
    return to_json(fields);
}

class Player {
public:
    Player(const Store& store, const Script& script, bool keeps_nulls, std::string& errors)
        : store_(store),
          flushes_to_wait_(has_long_delay(script.config)),
          keeps_nulls_(keeps_nulls),
          errors_(errors) {}

    void play(const Step& step) {
        const bool alone = step.action == Action::query || step.action == Action::find_foreign;
        if (alone) {
            wait();
        }
        answers_.emplace_back();
        start(step);
        if (alone) {
            wait();
        }
    }

    std::vector<std::string> finish() {
        wait();
        return answers_;
    }

private:
    void start(const Step& step) {
        const auto records = store_.collection(step.collection);
        const auto options = options_of(step);
        const auto first = step.targets.empty() ? Target{} : step.targets.front();
        const Scalar value = Json(step.value);
        std::vector<std::string> items;
        std::vector<std::pair<Key, std::string>> changes;
        std::vector<Key> keys;
        for (const auto& target : step.targets) {
            items.push_back(to_json(target.item()));
            changes.emplace_back(key_of(target), to_json(target.fields));
            keys.push_back(key_of(target));
        }
        switch (step.action) {
            case Action::find:
            case Action::find_foreign: return expect(records.find_first(key_of(first), options));
            case Action::find_by_tag: return expect(records.find_all_by("tag", value, options));
            case Action::find_by_number: return expect(records.find_all_by("n", value, options));
            case Action::create: return expect(records.create(items.front(), options));
            case Action::update:
                return expect(records.update(key_of(first), to_json(first.fields), options));
            case Action::upsert: return expect(records.upsert(items.front(), options));
            case Action::remove: return expect(records.remove(key_of(first), options));
            case Action::create_many: return expect(records.create_many(items, options));
            case Action::update_many: return expect(records.update_many(changes, options));
            case Action::remove_many: return expect(records.remove_many(keys, options));
            case Action::query:
                return expect(records.find_many(Query().where("tag", value), options));
            case Action::begin_tick:
                tick_.reset();
                tick_.emplace(store_.tick());
                return;
            case Action::end_tick: return tick_.reset();
            case Action::flush: return store_.flush();
            case Action::wait: return wait();
        }
    }

    template <class T>
    void expect(Future<T> future) {
        const auto held = std::make_shared<Future<T>>(std::move(future));
        waits_.emplace_back([this, held, index = answers_.size() - 1] {
            answers_[index] = held->wait_for(40s) ? show(held->try_get()) : "no answer";
        });
    }

    void wait() {
        if (flushes_to_wait_) {
            store_.flush();
        }
        for (const auto& wait_for_one : std::exchange(waits_, {})) {
            wait_for_one();
        }
    }

    std::string show(const Item& item) { return canonical(item, keeps_nulls_); }
    std::string show(const std::optional<Item>& item) { return item ? show(*item) : "nothing"; }
    template <class T>
    std::string show(const std::vector<T>& values) {
        std::string all;
        for (const auto& value : values) {
            all += show(value) + ";";
        }
        return all;
    }
    template <class T>
    std::string show(const Result<T>& result) {
        if (!result) {
            errors_ += std::string(result.error().what()) + "\n";
            return std::string(to_string(result.error().code()));
        }
        if constexpr (std::is_void_v<T>) {
            return "ok";
        } else {
            return show(result.value());
        }
    }

    const Store& store_;
    bool flushes_to_wait_;
    bool keeps_nulls_;
    std::string& errors_;
    std::optional<Tick> tick_;
    std::vector<std::string> answers_;
    std::vector<std::function<void()>> waits_;
};

}  // namespace

std::vector<std::string> play(const Store& store, const Script& script, bool keeps_nulls,
                              std::string& errors) {
    Player player(store, script, keeps_nulls, errors);
    for (const auto& step : script.steps) {
        player.play(step);
    }
    return player.finish();
}

std::string take_data(const Backend& backend, const Store& store) {
    const bool keeps_nulls = backend.abilities().keeps_text;
    std::string data;
    if (const auto tables = backend.take_rows(); !tables.empty()) {
        for (std::size_t at = 0; at < tables.size(); ++at) {
            data += collection_names.at(at);
            for (const auto& row : Json(tables[at])) {
                data += fields_in_order(row.value, keeps_nulls);
            }
        }
        return data;
    }
    for (const auto* name : collection_names) {
        const auto records = store.collection(name);
        data += name;
        for (int key = 1; key <= key_count; ++key) {
            if (const auto item = records.find_first(std::to_string(key)).get()) {
                data += canonical(*item, keeps_nulls);
                records.remove(std::to_string(key)).get();
            }
        }
    }
    return data;
}

std::string canonical(const Item& item, bool keeps_nulls) {
    return fields_in_order(item.json(), keeps_nulls);
}

}  // namespace sheaf::test::model
