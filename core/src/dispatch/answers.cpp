#include "dispatch/answers.hpp"

#include "cache/cache.hpp"
#include "dispatch/lifecycle.hpp"
#include "engine/engine.hpp"
#include "engine/loop.hpp"
#include "memory/trim.hpp"
#include "observe/recorder.hpp"

namespace sheaf::detail {

SHEAF_FLATTEN void Answers::deliver() {
    if (entries_.empty()) {
        return;
    }
    // First, so that a caller who has its answer is not refused for its own operation.
    engine_.loop().remove_pending(std::exchange(retiring_, 0));
    auto& cache = engine_.cache();
    auto& recorder = engine_.recorder();
    const auto routing = engine_.has_lifecycle() ? engine_.routing() : nullptr;
    for (const auto [op, settle, retire] : entries_) {
        if (settle) {
            if (op->cache_clock != 0 || (op->is_write && cache.enabled())) {
                cache.finish(*op);
            }
            if (routing && is_callers(*op)) {
                run_after_hooks(engine_, *routing, *op);
            }
            if (!op->background) {
                recorder.answered(op->type, op->outcome.error());
            }
            settle_with_outcome(*op);
        }
        if (retire) {
            op->release();
        }
    }
    clear_and_trim(entries_);
}

}  // namespace sheaf::detail
