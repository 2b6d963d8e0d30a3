#include "bulk/pending_effects.hpp"

#include <algorithm>

namespace sheaf::detail {

void PendingEffects::add(std::vector<Effect> effects, const BulkOptions& options) {
    assign_ids(effects);
    window_.add_stage(effects.size(), options.concurrency);
    for (auto& effect : effects) {
        effect.group = options.group;
        effect.durable = options.durable;
        effects_.push_back(std::move(effect));
        if (options.durable) {
            lease_ = std::min(lease_.value_or(options.lease), options.lease);
        }
    }
}

std::vector<Request> PendingEffects::store(std::unique_ptr<EffectJournal> journal) {
    journal_ = std::move(journal);
    std::vector<Request> writes;
    for (const auto& effect : effects_) {
        if (effect.durable) {
            writes.push_back(journal_->add(effect));
        }
    }
    return writes;
}

Task<void> PendingEffects::run(AsyncOperation& operation, std::shared_ptr<const Routing> routing,
                               BulkResult& result) {
    if (effects_.empty()) {
        co_return;
    }
    if (journal_) {
        journal_->begin();
    }
    auto& reports = result.side_effects.emplace(effects_.size());
    std::optional<std::size_t> fatal;
    const std::function step = [&](std::size_t index) -> Task<void> {
        auto& report = reports[index];
        report = co_await run_effect(operation, routing, effects_[index]);
        result.ok = result.ok && report.ok;
        if (!report.ok && effects_[index].options.throw_on_error && !fatal) {
            fatal = index;
            window_.stop();
        }
        record(index, report);
    };
    std::exception_ptr exception;
    try {
        co_await run_window(window_, step);
    } catch (...) {
        exception = std::current_exception();
    }

    for (auto index = window_.started(); index < effects_.size(); ++index) {
        reports[index] = blank_report(effects_[index]);
        reports[index].skipped = true;
        record(index, reports[index]);
    }
    if (journal_) {
        co_await journal_->end();
    }
    if (exception) {
        std::rethrow_exception(exception);
    }
    if (fatal) {
        const auto message = "effects[" + std::to_string(*fatal) + "]: the " +
                             describe(effects_[*fatal]) +
                             " failed after the commit: " + reports[*fatal].errors.front().what();
        throw EffectError(message, std::move(result));
    }
}

void PendingEffects::record(std::size_t index, const EffectReport& report) {
    if (effects_[index].durable) {
        journal_->record(report);
    }
}

}  // namespace sheaf::detail
