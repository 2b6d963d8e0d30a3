// Plays a script on a store, as it is written or one call at a time.
#pragma once

#include "script.hpp"

#include <sheaf/store.hpp>

#include <string>
#include <vector>

namespace sheaf::test::linked {

struct Transcript {
    /// One for each step: items and error codes.
    std::vector<std::string> answers;
    /// The messages behind those codes, a line each.
    std::string errors;
    /// Whether a call got no answer in time.
    bool stalled = false;
};

/// The settings with that plugin, and with the sequence.
Config store_config(Config settings, const PluginConfig& plugin);

/// `plugin` is the store's one entry, which a reload starts anew.
Transcript play(const Store& store, const PluginConfig& plugin, const Script& script);

/// Waits for each call before the next, and makes a call of each item of a `*_many` call.
Transcript play_one_by_one(const Store& store, const Script& script);

}  // namespace sheaf::test::linked
