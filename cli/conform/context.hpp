// One run of one check: its own keys in the scratch collection, and its assertions.
#pragma once

#include "conform/check.hpp"
#include "conform/report.hpp"

#include <sheaf/bulk.hpp>
#include <sheaf/structures.hpp>

#include <chrono>
#include <map>
#include <optional>
#include <set>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace sheaf::cli::conform {

/// The scratch collection of records. The names of the others start with it.
inline constexpr std::string_view scratch = "sheaf_conform";
/// How the tag of every record that any run writes begins.
inline constexpr std::string_view tag_start = "conform-";

/// As in "sheaf_conform_dict".
std::string scratch_for(std::string_view purpose);

// What ends a check early.

struct CheckFailed : std::runtime_error {
    using std::runtime_error::runtime_error;
};
/// The plugin says that it cannot do this, which the contract allows.
struct CheckSkipped : std::runtime_error {
    using std::runtime_error::runtime_error;
};
/// A call lasted until its time-out, so further checks would only wait as well.
struct CallTimedOut : std::runtime_error {
    using std::runtime_error::runtime_error;
};

/// The plugin under test, alone in a store.
struct PluginUnderTest {
    Store store;
    Report* report;
    std::chrono::milliseconds timeout;
    std::string group{};
    std::set<Capability> capabilities{};
};

/// Checks know records by short names, which a CheckContext turns into keys that nothing else has.
/// Answers are compared as text: an item is "name=n", and an error is the name of its code.
class CheckContext {
public:
    explicit CheckContext(const PluginUnderTest& plugin, std::string_view collection = scratch);
    /// The same plugin, with keys of its own in another scratch collection.
    [[nodiscard]] CheckContext in(std::string_view collection) const {
        return CheckContext(*plugin_, collection);
    }

    [[nodiscard]] const Store& store() const { return plugin_->store; }
    [[nodiscard]] const Collection& records() const { return records_; }
    [[nodiscard]] bool supports(Capability what) const {
        return plugin_->capabilities.contains(what);
    }
    /// For every call. `disable_batching` makes it an unqueued one from then on.
    [[nodiscard]] const CallOptions& options() const { return options_; }
    void disable_batching() { options_.batch = false; }

    /// What all of its keys start with, and the tag of its items.
    [[nodiscard]] const std::string& prefix() const { return prefix_; }
    /// These two note the key for `clean_up`.
    std::string key(std::string_view name);
    std::string item(std::string_view name, std::optional<int> n);
    /// Has `clean_up` remove a key of another form, and shows it under that name.
    void track_key(std::string key, std::string name);

    Future<std::optional<Item>> find(std::string_view name);
    Future<Item> create(std::string_view name, std::optional<int> n);
    Future<Item> update(std::string_view name, int n);
    Future<Item> upsert(std::string_view name, std::optional<int> n);
    Future<void> remove(std::string_view name);
    /// A create, or an upsert if the plugin has none.
    Future<Item> put(std::string_view name, std::optional<int> n);
    /// Stores a record that the check builds on.
    void seed(std::string_view name, std::optional<int> n);

    /// Throws CallTimedOut.
    template <class T>
    Result<T> wait(const Future<T>& future) const {
        const auto start = begin_wait();
        auto result = future.try_get();
        end_wait(start, result ? nullptr : &result.error());
        return result;
    }
    /// The value of a call that must succeed. `step` says which call it is.
    template <class T>
    T value(std::string_view step, const Future<T>& future) const {
        auto result = wait(future);
        if (!result) {
            compare(step, result.error(), "success");
        }
        return std::move(result).value();
    }
    /// These throw CheckFailed, or CheckSkipped for the error `unsupported`.
    template <class T>
    void expect(std::string_view step, const Future<T>& future, std::string_view expected) const {
        expect(step, wait(future), expected);
    }
    template <class T>
    void expect(std::string_view step, const Result<T>& result, std::string_view expected) const {
        if (!result) {
            compare(step, result.error(), expected);
        } else if constexpr (std::is_void_v<T>) {
            compare(step, "done", expected);
        } else {
            compare(step, show(result.value()), expected);
        }
    }
    static void compare(std::string_view step, std::string_view actual, std::string_view expected);
    static void compare(std::string_view step, const Error& actual, std::string_view expected);

    [[nodiscard]] std::string show(const Item& item) const;
    [[nodiscard]] std::string show(const Hit& hit) const { return name_of(hit.key); }
    [[nodiscard]] std::string show(const DictEntry& entry) const;
    [[nodiscard]] std::string show(const BlobInfo& info) const;
    static std::string show(const Value& value) { return std::string(value.text()); }
    static std::string show(const LogEntry& entry) { return show(entry.value); }
    static std::string show(bool truth) { return truth ? "true" : "false"; }
    static std::string show(std::uint64_t count) { return std::to_string(count); }
    template <class T>
    [[nodiscard]] std::string show(const std::optional<T>& one) const {
        return one ? show(*one) : "nothing";
    }
    template <class T>
    [[nodiscard]] std::string show(const std::vector<T>& all) const {
        std::string text;
        for (const auto& one : all) {
            text += (text.empty() ? "" : " ") + show(one);
        }
        return all.empty() ? "none" : text;
    }

    /// The keys that it has handed out.
    [[nodiscard]] std::vector<Key> keys() const { return {keys_.begin(), keys_.end()}; }
    /// Removes its records. Gives false if some may be left.
    [[nodiscard]] bool clean_up() const;

private:
    using Clock = std::chrono::steady_clock;

    [[nodiscard]] Clock::time_point begin_wait() const;
    void end_wait(Clock::time_point start, const Error* error) const;
    [[nodiscard]] std::string name_of(const std::string& key) const;

    const PluginUnderTest* plugin_;
    Collection records_;
    CallOptions options_;
    std::string prefix_;
    std::set<std::string> keys_;
    std::map<std::string, std::string> key_names_;
};

template <class T>
bool failed_as(const Result<T>& result, ErrorCode code) {
    return !result && result.error().code() == code;
}

/// An error's code and message, safe for a terminal.
std::string printable_error(const Error& error);

}  // namespace sheaf::cli::conform
