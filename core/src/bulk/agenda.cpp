#include "bulk/agenda.hpp"

#include "bulk/leases.hpp"

#include <algorithm>

namespace sheaf::detail {

void Agenda::add(std::vector<Effect> effects, const BulkOptions& options) {
    assign_ids(effects);
    window_.add_stage(effects.size(), options.concurrency);
    for (auto& effect : effects) {
        effect.group = options.group;
        effect.durable = options.durable;
        records_.emplace_back().effect = std::move(effect);
        if (options.durable) {
            lease_ = std::min(lease_.value_or(options.lease), options.lease);
        }
    }
}

void Agenda::store(const Outbox& outbox, std::vector<Request>& writes) {
    const auto until = wall_now() + *lease_;
    for (auto& record : records_) {
        if (record.effect.durable) {
            record.standing.leased_until = until;
            writes.push_back(record.insertion(outbox.collection()));
        }
    }
}

Flow<void> Agenda::run(Errand& errand, std::shared_ptr<const Routing> routing,
                       std::optional<Outbox> outbox, BulkResult& result) {
    if (records_.empty()) {
        co_return;
    }
    const auto leases =
        outbox ? std::make_shared<Leases>(errand, std::move(*outbox), *lease_) : nullptr;
    for (const auto& record : records_) {
        if (record.effect.durable) {
            leases->hold(record);
        }
    }

    auto& reports = result.side_effects.emplace(records_.size());
    std::optional<std::size_t> fatal;
    const std::function step = [&](std::size_t index) -> Flow<void> {
        auto& record = records_[index];
        auto& report = reports[index];
        report = co_await run_effect(errand, routing, record.effect);
        result.ok = result.ok && report.ok;
        if (!report.ok && record.effect.options.throw_on_error && !fatal) {
            fatal = index;
            window_.stop();
        }
        if (record.effect.durable && report.ok) {
            leases->finish(record);
        } else if (record.effect.durable) {
            record.standing.record_failure(report.errors.front());
            leases->release(record);
        }
    };
    std::exception_ptr exception;
    try {
        co_await run_window(window_, step);
    } catch (...) {
        exception = std::current_exception();
    }

    for (auto index = window_.started(); index < records_.size(); ++index) {
        reports[index] = blank_report(records_[index].effect);
        reports[index].skipped = true;
        if (records_[index].effect.durable) {
            leases->release(records_[index]);
        }
    }
    if (leases) {
        const auto error = co_await leases->close();
        if (error) {
            errand.engine().logger().write(
                LogLevel::warning, {},
                std::string("durable effects may run again, as their progress was not stored: ") +
                    error->what());
        }
    }
    if (exception) {
        std::rethrow_exception(exception);
    }
    if (fatal) {
        const auto message = "effects[" + std::to_string(*fatal) + "]: the " +
                             describe(records_[*fatal].effect) +
                             " failed after the commit: " + reports[*fatal].errors.front().what();
        throw EffectError(message, std::move(result));
    }
}

}  // namespace sheaf::detail
