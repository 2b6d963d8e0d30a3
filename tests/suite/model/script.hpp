// A script of calls, and what a plain map answers when they are made one by one.
#pragma once

#include <sheaf/call_options.hpp>
#include <sheaf/config.hpp>

#include <array>
#include <cstdint>
#include <iosfwd>
#include <map>
#include <string>
#include <vector>

namespace sheaf::test::model {

constexpr std::array<const char*, 2> collection_names{"alphas", "betas"};
/// Groups are not ordered against each other, so each writes only its own keys and tags.
constexpr std::array<const char*, 2> group_names{"default", "tenant"};
constexpr int keys_per_group = 3;
constexpr int key_count = 2 * keys_per_group;

enum class Action : std::uint8_t {
    find,
    find_by_tag,
    find_by_number,
    create,
    update,
    upsert,
    remove,
    create_many,
    update_many,
    remove_many,
    /// These two are not ordered against writes, so they run alone, between two waits.
    query,
    find_foreign,
    begin_tick,
    end_tick,
    flush,
    wait,
};

/// A write carries its fault to the backend as a note, named after it, that holds the key.
enum class Fault : std::uint8_t {
    none,
    /// Nothing is written, and the caller gets `unavailable`.
    refuse,
    /// The write is tried, and the caller gets `outcome_unknown`.
    lose,
};

/// Field names, and their values as JSON text.
using Fields = std::map<std::string, std::string>;

/// One key of a call, and what a write gives it.
struct Target {
    int key = 1;
    bool as_integer = false;
    Fields fields;

    /// The fields with the key among them.
    [[nodiscard]] Fields item() const;
};

struct Step {
    Action action = Action::find;
    std::string collection;
    std::string group;
    bool batch = true;
    FetchPolicy policy = FetchPolicy::cache_first;
    /// It strikes the first target's key.
    Fault fault = Fault::none;
    std::vector<Target> targets;
    /// What `find_all_by` and queries look for, as JSON text.
    std::string value;
};

struct Script {
    /// Batching and the cache; no plugins.
    Config config;
    /// Chooses the plugins, where a test mixes them.
    std::uint32_t mix = 0;
    std::vector<Step> steps;
};

/// What each step answered, and what was stored in the end, in a form to compare and to read.
struct Transcript {
    std::vector<std::string> answers;
    std::string data;
};

std::string to_json(const Fields& fields);
std::ostream& operator<<(std::ostream& out, const Script& script);

Transcript one_by_one(const Script& script, bool keeps_nulls);

}  // namespace sheaf::test::model
