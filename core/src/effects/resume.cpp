#include "effects/resume.hpp"

#include "effects/leases.hpp"

#include <algorithm>
#include <map>

namespace sheaf::detail {
namespace {

using std::chrono::milliseconds;

/// How soon to look whether another process has finished what it holds.
constexpr milliseconds poll_interval{200};

}  // namespace

/// Sweeps over all outboxes, again and again while something is worth waiting for.
class Resumer {
public:
    Resumer(AsyncOperation& operation, const ResumeOptions& options) noexcept
        : operation_(operation), options_(options) {}

    Task<ResumeResult> run() {
        co_await sweep();
        horizon_ = newest_;
        while (options_.wait && next_sweep_ != WallTime::max()) {
            for (auto now = wall_now(); now < next_sweep_; now = wall_now()) {
                check_wanted();
                co_await operation_.pause(std::min(next_sweep_ - now, longest_pause));
            }
            co_await sweep();
        }
        if (failure_) {
            throw Error(*failure_);
        }
        ResumeResult result;
        for (auto& [id, report] : reports_) {
            result.ok = result.ok && report.ok;
            result.side_effects.push_back(std::move(report));
        }
        for (const auto& [id, parked] : left_) {
            ++(parked ? result.parked : result.pending);
        }
        co_return result;
    }

private:
    void check_wanted() const {
        if (operation_.cancelled()) {
            throw operation_.cancellation();
        }
        if (operation_.loop().closing()) {
            throw Error(ErrorCode::closed, "the store was closed before resume had finished");
        }
    }

    Task<void> sweep() {
        next_sweep_ = WallTime::max();
        left_.clear();
        const auto outboxes = Outbox::all(operation_.pipeline());
        for (const auto& outbox : outboxes) {
            const auto leases = std::make_shared<Leases>(operation_, outbox, options_.lease);
            std::optional<Error> error;
            try {
                co_await sweep_outbox(outbox, *leases);
            } catch (...) {
                error = current_error();
            }
            const auto unrecorded = co_await leases->close();
            // One backend that is down does not hold up the effects in the others.
            if (!failure_) {
                failure_ = error ? error : unrecorded;
            }
        }
        if (failure_) {
            next_sweep_ = WallTime::max();
        }
    }

    Task<void> sweep_outbox(const Outbox& outbox, Leases& leases) {
        std::string cursor;
        while (true) {
            check_wanted();
            // A lease that had ended before the read cannot have been renewed in time.
            const auto now = wall_now();
            const auto page = co_await outbox.read_page(operation_, cursor);
            if (page.empty()) {
                co_return;
            }
            std::vector<EffectRecord> due;
            for (const auto& item : page) {
                if (auto record = runnable(outbox, item)) {
                    if (due_at(record->retry) <= now) {
                        due.push_back(std::move(*record));
                    } else {
                        come_back_for(*record);
                    }
                }
            }
            co_await attempt_all(outbox, leases, due);
        }
    }

    // An effect that kills its process takes those beside it along. So the suspects run one at a
    // time, and then only the guilty one uses up its attempts.
    Task<void> attempt_all(const Outbox& outbox, Leases& leases, std::vector<EffectRecord>& due) {
        const auto is_suspect = [this](const EffectRecord& record) {
            return record.retry.was_cut_short() &&
                   (record.claims > 0 || record.retry.attempts + 2 >= options_.max_attempts);
        };
        EffectWindow window;
        for (auto first = due.begin(); first != due.end();) {
            const bool alone = is_suspect(*first);
            std::vector<Effect> stage;
            for (; first != due.end() && is_suspect(*first) == alone; ++first) {
                stage.push_back(first->effect);
            }
            const auto width = alone ? 1 : options_.concurrency;
            warn_of_few_workers(operation_.loop(), *outbox.routing(), stage, width);
            window.add_stage(stage.size(), width);
        }
        const std::function step = [&](std::size_t i) { return attempt(outbox, leases, due[i]); };
        co_await run_window(window, step);
    }

    /// The record, unless this call must leave it alone.
    std::optional<EffectRecord> runnable(const Outbox& outbox, const Item& item) {
        EffectReport report;
        report.id = item[outbox.collection().key_field].key_text().value_or("");
        try {
            auto record = EffectRecord::parse(item, outbox.collection());
            const auto& id = record.effect.id;
            report = blank_report(record.effect);
            if (const auto ran = reports_.find(id); ran != reports_.end() && ran->second.ok) {
                return std::nullopt;  // Its deletion is on the way.
            }
            if (record.retry.parked || (horizon_ && id > *horizon_)) {
                left_[id] = record.retry.parked;
                return std::nullopt;
            }
            receivers(*outbox.routing(), record.effect);
            newest_ = std::max(newest_, id);
            return record;
        } catch (const Error& error) {
            report.errors.push_back(error);
            left_[report.id] = false;
            reports_[report.id] = report;
            return std::nullopt;
        }
    }

    [[nodiscard]] WallTime due_at(const RetryState& retry) const noexcept {
        auto pause = retry.attempts == 0 ? milliseconds(0) : options_.backoff;
        for (auto n = retry.attempts; n > 1 && pause.count() > 0 && pause < options_.max_backoff;
             --n) {
            pause *= 2;
        }
        return std::max(retry.leased_until,
                        retry.failed_at + std::min(pause, options_.max_backoff));
    }

    void come_back_for(const EffectRecord& record) {
        auto when = due_at(record.retry);
        if (record.retry.leased_until != WallTime()) {
            when = std::min(when, wall_now() + poll_interval);
        }
        next_sweep_ = std::min(next_sweep_, when);
        left_[record.effect.id] = false;
    }

    Task<void> attempt(const Outbox& outbox, Leases& leases, EffectRecord& record) {
        check_wanted();
        operation_.disable_cancellation();
        const bool claimed = co_await leases.claim(record, options_.max_attempts);
        if (!claimed) {
            come_back_for(record);
            co_return;
        }
        auto report = blank_report(record.effect);
        if (record.retry.parked) {
            report.errors.emplace_back(ErrorCode::outcome_unknown,
                                       "parked, since " + record.retry.last_error);
        } else {
            report = co_await run_effect(operation_, outbox.routing(), record.effect);
            leases.release(record, report, options_.max_attempts);
        }
        if (report.ok) {
            left_.erase(record.effect.id);
        } else if (record.retry.parked) {
            left_[record.effect.id] = true;
        } else {
            come_back_for(record);
        }
        reports_[record.effect.id] = std::move(report);
    }

    AsyncOperation& operation_;
    ResumeOptions options_;
    std::map<std::string, EffectReport> reports_;
    /// What the last sweep left stored, and whether it is parked.
    std::map<std::string, bool> left_;
    WallTime next_sweep_ = WallTime::max();
    /// Later sweeps ignore what is newer than all that the first one saw, so that they end.
    std::string newest_;
    std::optional<std::string> horizon_;
    std::optional<Error> failure_;
};

Task<ResumeResult> resume_effects(AsyncOperation& operation, ResumeOptions options) {
    if (options.concurrency == 0 || options.max_attempts == 0) {
        throw Error(ErrorCode::bad_request, "concurrency and max_attempts must be at least 1");
    }
    check_duration("backoff", options.backoff, milliseconds(0));
    check_duration("max_backoff", options.max_backoff, milliseconds(0));
    check_duration("lease", options.lease);
    Resumer resumer(operation, options);
    co_return co_await resumer.run();
}

}  // namespace sheaf::detail
