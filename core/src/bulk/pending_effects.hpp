// Phase 2: the effects that wait for one commit.
#pragma once

#include "bulk/effect_journal.hpp"

#include <sheaf/bulk_options.hpp>
#include <sheaf/bulk_result.hpp>

#include <optional>
#include <vector>

namespace sheaf::detail {

class PendingEffects {
public:
    /// Appends one bulk's effects.
    void add(std::vector<Effect> effects, const BulkOptions& options);

    /// The shortest that any durable one asks for, or nothing if none is durable.
    [[nodiscard]] std::optional<std::chrono::milliseconds> lease() const noexcept { return lease_; }
    /// Gives the writes that store the durable ones in that journal.
    std::vector<Request> store(std::unique_ptr<EffectJournal> journal);

    /// Runs them, and completes `result`. Throws EffectError.
    Task<void> run(AsyncOperation& operation, std::shared_ptr<const Routing> routing,
                   BulkResult& result);

private:
    void record(std::size_t index, const EffectReport& report);

    std::vector<Effect> effects_;
    EffectWindow window_;
    std::optional<std::chrono::milliseconds> lease_;
    std::unique_ptr<EffectJournal> journal_;
};

}  // namespace sheaf::detail
