#include "records/independent.hpp"

#include <algorithm>
#include <exception>
#include <set>

namespace sheaf::mongo {
namespace {

/// Sends one plan. Where a write does not go as planned, what follows on its key was planned on a
/// false state, and is left for another plan.
class PlanExecution {
public:
    PlanExecution(Connection& connection, Plan plan, bool retries_races)
        : connection_(connection),
          retries_races_(retries_races),
          plan_(std::move(plan)),
          unsent_(plan_.steps.size()),
          sent_(plan_.steps.size()),
          stalled_(plan_.records.size()) {
        for (const auto& write : plan_.writes) {
            ++unsent_[write.step];
        }
    }

    /// Gives the operations that are left.
    std::vector<plugin::Operation> run() {
        std::exception_ptr thrown;
        try {
            schedule_ = schedule(connection_, plan_);
            for (const auto& command : schedule_.commands) {
                send(command);
            }
        } catch (...) {
            thrown = std::current_exception();
        }
        auto left = resolve_steps();
        if (thrown) {
            std::rethrow_exception(thrown);
        }
        return left;
    }

    /// Set if it ended early because it lost the server.
    [[nodiscard]] const std::optional<Failure>& outage() const { return outage_; }

private:
    void send(const Command& command) {
        // A total tells whether a conditional write held only if it is alone.
        const auto type = plan_.steps[command.steps.front()].type;
        const bool one_by_one = type == OpType::bulk_update || type == OpType::bulk_patch;
        std::vector<Statement> statements;
        statements.reserve(one_by_one ? 1 : command.statements.size());
        std::vector<std::size_t> steps;
        for (std::size_t next = 0; next < command.steps.size() && !outage_;) {
            statements.clear();
            steps.clear();
            std::vector<std::size_t> places;
            for (; next < command.steps.size() && !(one_by_one && !steps.empty()); ++next) {
                if (const auto step = command.steps[next];
                    !stalled_[record_of(step)] && step < end_) {
                    statements.push_back(command.statements[next]);
                    steps.push_back(command.steps[next]);
                    places.push_back(next);
                }
            }
            if (steps.empty()) {
                return;
            }
            const auto report =
                connection_.write(plan_.layout.collection, statements, command.ordered);
            const bool cut_short = command.ordered && !report.refused.empty();
            const auto reached = cut_short ? report.refused.front().first + 1 : report.taken;
            apply_report(std::span(steps).first(reached), statements.front().verb, report);
            next = places[reached - 1] + 1;
        }
    }

    void apply_report(std::span<const std::size_t> steps, Statement::Verb verb,
                      const WriteReport& report) {
        const auto code = report.failure ? std::optional(report.failure->code()) : std::nullopt;
        if (code == ErrorCode::unavailable || code == ErrorCode::outcome_unknown) {
            outage_ = report.failure;
        }
        if (code == ErrorCode::unavailable) {
            return;
        }
        for (const auto step : steps) {
            --unsent_[step];
            sent_[step] = true;
        }
        for (const auto& [index, failure] : report.refused) {
            const auto step = steps[std::min(index, steps.size() - 1)];
            fail(step, plan_.refusal(step, failure));
            if (lost_race_for_key(step, failure)) {
                send_again(step);
            }
        }
        std::vector<std::size_t> accepted;
        std::ranges::copy_if(steps, std::back_inserter(accepted),
                             [&](std::size_t step) { return !plan_.steps[step].error; });
        const auto missed = std::ssize(accepted) - report.affected;
        if (report.failure) {
            for (const auto step : accepted) {
                fail(step, *report.failure);
            }
        } else if (missed > 0 && verb == Statement::Verb::update) {
            find_missed_updates(accepted, missed);
        } else if (missed > 0 && verb == Statement::Verb::remove) {
            // Someone else was quicker. All of these records are gone, and the total is exact.
            for (const auto step : std::span(accepted).last(static_cast<std::size_t>(missed))) {
                auto& count = plan_.steps[step].count;
                count = count ? std::optional<std::int64_t>(0) : std::nullopt;
            }
        }
    }

    /// Someone changed or removed a record between the plan's read and its write.
    void find_missed_updates(std::vector<std::size_t> steps, std::int64_t missed) {
        std::erase_if(steps, [&](std::size_t step) {
            return plan_.steps[step].type == OpType::upsert ||
                   plan_.steps[step].type == OpType::index;
        });
        if (std::ssize(steps) > missed) {
            const auto present = still_present(steps);
            const auto gone = std::ranges::partition(steps, [&](std::size_t step) {
                return !present || present->contains(plan_.records[record_of(step)].key);
            });
            if (std::ssize(gone) < missed) {
                std::for_each(steps.begin(), gone.begin(), [&](std::size_t step) {
                    fail(step, Error(ErrorCode::outcome_unknown,
                                     "records of this batch were removed while it was written"));
                });
            }
            steps.erase(steps.begin(), gone.begin());
        }
        for (const auto step : steps) {
            if (plan_.steps[step].type == OpType::update) {
                fail(step, Error(ErrorCode::not_found, "there is no such record"));
                continue;
            }
            // A conditional write: it is tried again on what the record has become.
            send_again(step);
        }
    }

    /// Whether an upsert may have failed only because another client stored its key, or gave its
    /// document another, after the plan's read. In a long reply the server leaves the messages out.
    [[nodiscard]] bool lost_race_for_key(std::size_t step, const Failure& failure) const {
        const std::string_view message = failure.what();
        return retries_races_ && plan_.layout.keyed_by_field && failure.is_duplicate_key() &&
               plan_.steps[step].type == OpType::upsert &&
               (message.empty() || message.find("{ _id:") != std::string_view::npos ||
                message.find("{ " + plan_.layout.key_field + ":") != std::string_view::npos);
    }

    void send_again(std::size_t step) {
        unsent_[step] = 1;
        sent_[step] = false;
        stalled_[record_of(step)] = true;
    }

    std::optional<std::set<std::string, std::less<>>> still_present(
        std::span<const std::size_t> steps) {
        const auto& layout = plan_.layout;
        auto forms = Bson::array();
        for (const auto step : steps) {
            append_key_forms(forms, plan_.records[record_of(step)].key);
        }
        std::set<std::string, std::less<>> keys;
        try {
            connection_.find_in(layout.collection, layout.key_path(), forms, {},
                                [&](const Value& found) {
                                    if (auto key = key_text(found[layout.key_path()])) {
                                        keys.insert(std::move(*key));
                                    }
                                });
        } catch (const Error&) {
            return std::nullopt;
        }
        return keys;
    }

    std::vector<plugin::Operation> resolve_steps() {
        enum class RecordState : std::uint8_t { as_planned, diverged, unknown };
        std::vector<RecordState> states(plan_.records.size());
        std::vector<plugin::Operation> left;
        for (std::size_t index = 0; index < plan_.steps.size(); ++index) {
            const auto& step = plan_.steps[index];
            auto& state = states[step.record];
            if (sent_[index] && step.error) {
                step.resolve();
                const bool unknown = step.error->code() == ErrorCode::outcome_unknown;
                state = unknown ? RecordState::unknown : RecordState::diverged;
            } else if (unsent_[index] == 0 && (sent_[index] || state == RecordState::as_planned)) {
                step.resolve();
            } else if (state == RecordState::unknown) {
                step.op.set_error(ErrorCode::unavailable,
                                  "not sent, since the write before it may still be under way");
            } else {
                left.push_back(step.op);
                state = RecordState::diverged;
            }
        }
        return left;
    }

    void fail(std::size_t step, const Error& error) {
        plan_.steps[step].error = error;
        stalled_[record_of(step)] = true;
        if (schedule_.linked) {
            end_ = std::min(end_, schedule_.next_write[step]);
        }
    }
    [[nodiscard]] std::size_t record_of(std::size_t step) const { return plan_.steps[step].record; }

    Connection& connection_;
    bool retries_races_;
    Plan plan_;
    Schedule schedule_;
    /// Among linked records, the writes from this step on wait for one that is left.
    std::size_t end_ = Schedule::none;
    /// For each step, how many of its writes have not reached the server, and whether any has.
    std::vector<std::size_t> unsent_;
    std::vector<bool> sent_;
    /// For each record, whether its further writes are held back.
    std::vector<bool> stalled_;
    std::optional<Failure> outage_;
};

}  // namespace

void run_independently(Connection& connection, const Layout& layout,
                       std::vector<plugin::Operation> ops) {
    // Under a collation the duplicate can be another key, and then it stays.
    constexpr int max_lost_races = 2;
    for (int retries = 0; !ops.empty();) {
        PlanExecution execution(connection, make_plan(connection, layout, ops),
                                retries < max_lost_races);
        auto left = execution.run();
        if (left.size() == ops.size() && !connection.pause(retries++)) {
            throw execution.outage().value_or(
                Failure(ErrorCode::conflict, "others kept changing the record until time ran out"));
        }
        ops = std::move(left);
        if (execution.outage() && !ops.empty()) {
            connection.await_server();
        }
    }
}

}  // namespace sheaf::mongo
