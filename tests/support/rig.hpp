// A hand-stepped store on in-process hooks, with a record of what they were sent.
#pragma once

#include <support/checks.hpp>
#include <support/memory.hpp>
#include <support/stepper.hpp>

#include <sheaf/plugin.hpp>
#include <sheaf/store.hpp>

#include <deque>
#include <optional>
#include <string>
#include <vector>

namespace sheaf::test {

/// {"id":"<key>"}, and {"id":"<key>","n":<n>}.
std::string item(std::string_view key);
std::string item(std::string_view key, int n);

/// A result in a few words: an item's text, "nothing", "ok", or an error's code.
std::string show(const std::optional<Item>& item);
template <class T>
std::string show(const Result<T>& result);
template <class T>
std::string show(const Future<T>& future);

template <class T>
std::string show(const std::vector<T>& values) {
    std::string all;
    for (const auto& value : values) {
        all += (all.empty() ? "" : " ") + show(value);
    }
    return all;
}

template <class T>
std::string show(const Result<T>& result) {
    if (!result) {
        return std::string(to_string(result.error().code()));
    }
    if constexpr (std::is_void_v<T>) {
        return "ok";
    } else {
        return show(result.value());
    }
}

/// It never blocks: a future that is not ready shows as "waiting".
template <class T>
std::string show(const Future<T>& future) {
    return future.ready() ? show(future.try_get()) : "waiting";
}

/// A doctest fixture. Batching is on, and not adaptive; fill in `config`, then call `open`.
class Rig {
public:
    Rig();
    Rig(const Rig&) = delete;
    Rig& operator=(const Rig&) = delete;
    ~Rig();

    /// Hooks that record each call under a label. They answer it from `memory`; keep it in `held`
    /// until it is released; or leave it to the next hook.
    plugin::HookFunction serving(const std::string& label = "");
    plugin::HookFunction holding(const std::string& label = "");
    plugin::HookFunction passing(const std::string& label = "");

    /// Opens the store, and gives the collection "todos".
    Collection open();
    /// The same, after adding a `batch` hook of that kind.
    Collection open_serving(plugin::HookTraits traits = {});
    Collection open_holding(plugin::HookTraits traits = {});
    [[nodiscard]] const Store& store() const { return store_.value(); }
    [[nodiscard]] BatchingConfig& rules() { return config.batching.value(); }

    /// Runs the loop, and gives the calls recorded since last time, such as
    /// "label(find a, remove notes/b) label@group(create c)".
    std::string sent();
    /// The same after moving the clock.
    std::string sent_after(std::chrono::nanoseconds time);
    /// Runs the loop, and shows the future.
    template <class T>
    std::string answer(const Future<T>& future) const {
        loop.run();
        return show(future);
    }

    /// Answers and finishes a held call, and runs the loop.
    void release(std::size_t index = 0);
    /// Fails the oldest held call, and runs the loop.
    void refuse(ErrorCode code);
    void record(const std::string& label, const plugin::Call& call);

    Stepper loop;
    Memory memory;
    Config config;
    std::deque<plugin::Call> held;

private:
    std::string sent_;
    bool ending_ = false;
    std::optional<Store> store_;
};

}  // namespace sheaf::test
