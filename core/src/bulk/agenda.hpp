// Phase 2: the effects that wait for one commit.
#pragma once

#include "bulk/effect_record.hpp"
#include "bulk/outbox.hpp"

#include <sheaf/bulk.hpp>

#include <optional>
#include <vector>

namespace sheaf::detail {

class Agenda {
public:
    /// Appends one bulk's effects.
    void add(std::vector<Effect> effects, const BulkOptions& options);

    [[nodiscard]] bool has_durable() const noexcept { return lease_.has_value(); }
    /// Appends the inserts that store the durable ones, leased to this process from now on.
    void store(const Outbox& outbox, std::vector<Request>& writes);

    /// Runs them, and completes `result`. `outbox` is where they were stored, if any were.
    /// Throws EffectError.
    Flow<void> run(Errand& errand, std::shared_ptr<const Routing> routing,
                   std::optional<Outbox> outbox, BulkResult& result);

private:
    std::vector<EffectRecord> records_;
    EffectWindow window_;
    std::optional<std::chrono::milliseconds> lease_;
};

}  // namespace sheaf::detail
