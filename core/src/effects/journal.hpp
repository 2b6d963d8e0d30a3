// A commit's durable effects, as leased records in the outbox of the plugin that commits.
#pragma once

#include "bulk/effect_journal.hpp"

namespace sheaf::detail {

/// An OpenJournal.
std::unique_ptr<EffectJournal> open_journal(AsyncOperation& operation,
                                            const JournalSettings& settings);

}  // namespace sheaf::detail
