// A script of calls on records that may depend on each other.
//
// An item has a string key "id" and these fields, which a schema may constrain:
//   n        an integer that no other write has
//   u        1, 2, 3 or null
//   parent   a key of "parents", or null; in "parents" too
//   invoice  a key of "invoices"; only in "children"
#pragma once

#include "front.hpp"

#include <sheaf/call_options.hpp>
#include <sheaf/config.hpp>

#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace sheaf::test::linked {

/// The collection that has a sequence, and the only one in which items may come without a key.
constexpr const char* sequenced = "invoices";
constexpr const char* sequence_pattern = "I{}";

enum class Action : std::uint8_t {
    find,
    find_all_by,
    /// The items in which the step's field has its value.
    query,
    /// The item with the highest `n`.
    query_latest,
    create,
    update,
    upsert,
    remove,
    create_many,
    update_many,
    remove_many,
    bulk,
    // The rest make no operation, and are left out when a script is played one by one.
    begin_tick,
    end_tick,
    flush,
    wait,
    reload,
    /// Loads a plugin whose one hook resolves nothing, or unloads it if it is there.
    toggle_plugin,
};

/// One operation of a call.
struct Target {
    [[nodiscard]] std::string key() const;
    /// The fields as a JSON object, without the key and with it.
    [[nodiscard]] std::string changes() const;
    [[nodiscard]] std::string item() const;

    std::string collection;
    /// The number in the key, or nothing for a key from the sequence.
    std::optional<int> number;
    /// Field names, and their values as JSON text.
    std::map<std::string, std::string> fields{};
    /// Only in a bulk.
    OpType write = OpType::bulk_insert;
    /// Whether a bulk's update or patch adds to `n` instead of setting it.
    bool increments = false;
};

struct Step {
    [[nodiscard]] bool is_call() const { return action < Action::begin_tick; }

    Action action = Action::find;
    std::vector<Target> targets;
    bool batch = true;
    FetchPolicy policy = FetchPolicy::cache_first;
    /// What `find_all_by` and `query` look for. The value is JSON text.
    std::string field;
    std::string value;
    bool atomic = true;
    /// For `reload`: batching and the cache.
    Config settings;
    /// For `toggle_plugin`.
    Hook hook = Hook::batch;
};

/// The statements or commands that prepare an empty database.
using Schema = std::vector<std::string>;

struct Script {
    [[nodiscard]] std::size_t operations() const;

    Schema schema;
    /// Without it, the backend's own plugin serves.
    std::optional<FrontShape> front;
    /// Batching and the cache; no plugins.
    Config settings;
    std::string group;
    std::vector<Step> steps;
};

std::ostream& operator<<(std::ostream& out, const Script& script);

}  // namespace sheaf::test::linked
