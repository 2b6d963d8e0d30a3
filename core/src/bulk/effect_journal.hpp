// Where durable effects attach to the bulk runner.
#pragma once

#include "bulk/effect.hpp"

#include <chrono>
#include <memory>
#include <string>

namespace sheaf::detail {

/// Keeps the durable effects of one commit in a backend, until they have succeeded.
class EffectJournal {
public:
    virtual ~EffectJournal() = default;

    /// Gives the write that stores the effect. It must land with the commit.
    virtual Request add(const Effect& effect) = 0;
    /// After the commit: this process runs them now, and no other may.
    virtual void begin() = 0;
    /// Stores how one of them has ended: with success, with an error, or skipped.
    virtual void record(const EffectReport& report) = 0;
    /// Waits until all that was recorded is stored.
    virtual Task<void> end() = 0;
};

struct JournalSettings {
    /// The plugin that commits the writes, and the Routing that it is from.
    const Instance& plugin;
    std::shared_ptr<const Routing> routing;
    std::string group;
    std::chrono::milliseconds lease;
};

/// Throws `unsupported` if the plugin cannot keep effects.
using OpenJournal = std::unique_ptr<EffectJournal> (*)(AsyncOperation&, const JournalSettings&);

}  // namespace sheaf::detail
