#include "dispatch/job.hpp"

#include <algorithm>

namespace sheaf::detail {

/// A job on the loop. Its open call keeps it alive.
class JobRunner::Run final : public CallOwner, public std::enable_shared_from_this<Run> {
public:
    Run(JobRunner& runner, Job job, std::function<void(JobResult)> done)
        : runner_(runner), loop_(runner.loop_), job_(std::move(job)), done_(std::move(done)) {}

    void start() {
        deadline_ = later(loop_.now(), job_.timeout.value_or(runner_.rules_.timeout));
        timer_ = loop_.timers().add(deadline_, Timers::Kind::deadline, [this] { time_out(); });
        offer();
    }

    void collect(Call& call, bool finished) override {
        if (!finished) {
            return;
        }
        const auto self = shared_from_this();
        call_ = nullptr;
        if (!done_) {
            call.release();
            return finish_late();
        }
        const bool any = close(call) > 0;
        auto outcomes = std::move(call.outcomes);
        call.release();
        any ? complete(std::move(outcomes)) : offer();
    }

private:
    void offer() {
        if (next_hook_ == job_.hooks.size()) {
            std::vector<Outcome> outcomes(job_.requests.size());
            fail_open(outcomes, ErrorCode::unhandled,
                      job_.hooks.empty() ? "no plugin has a hook for it" : "no plugin resolved it",
                      {});
            return complete(std::move(outcomes));
        }
        const BoundHook& hook = *job_.hooks[next_hook_++];
        Call& call = Call::acquire(hook);
        call.owner = this;
        call.keep_alive = shared_from_this();
        call.holds_ops = false;
        call.requests.reserve(job_.requests.size());
        for (auto& request : job_.requests) {
            call.requests.push_back(&request);
        }
        call.group = job_.group;
        call.flags = job_.flags;
        call.session = job_.session;
        call.deadline = deadline_;
        call_ = &call;
        runner_.recorder_.offered(*hook.counts, job_.requests.size());
        if (call.start()) {
            collect(call, true);
        }
    }

    /// Makes the call's outcomes this object's, and counts those that are resolved.
    std::size_t close(Call& call) {
        std::size_t count = 0;
        for (std::size_t index = 0; index < job_.requests.size(); ++index) {
            count += call.take_or_close(index) ? 1U : 0U;
        }
        runner_.recorder_.resolved(*call.hook->counts, 0, count);
        return count;
    }

    void time_out() {
        if (call_->withdraw()) {
            const auto self = shared_from_this();
            std::vector<Outcome> outcomes(job_.requests.size());
            fail_open(outcomes, ErrorCode::timeout, "time ran out before a worker was free",
                      call_->hook->instance->name());
            std::exchange(call_, nullptr)->release();
            return complete(std::move(outcomes));
        }
        close(*call_);
        auto outcomes = std::move(call_->outcomes);
        const bool reads = std::ranges::all_of(job_.requests, is_read, &Request::type);
        fail_open(outcomes, reads ? ErrorCode::timeout : ErrorCode::outcome_unknown,
                  reads ? "no answer in time" : "no answer in time, so it may or may not be done",
                  call_->hook->instance->name());
        // Its memory is held until the plugin finishes, so it counts against the limit.
        loop_.add_pending(1);
        if (job_.transaction) {
            job_.transaction->on_timeout();
        }
        complete(std::move(outcomes));
    }

    void finish_late() {
        loop_.remove_pending(1);
        loop_.run_guarded([this] {
            report_writes({});
            if (job_.transaction) {
                job_.transaction->on_late_finish();
            }
        });
    }

    void fail_open(std::vector<Outcome>& outcomes, ErrorCode code, std::string_view cause,
                   std::string_view plugin) const {
        for (std::size_t index = 0; index < outcomes.size(); ++index) {
            if (!outcomes[index].resolved) {
                outcomes[index] =
                    Outcome::failure(error_about(job_.requests[index], code, cause, plugin));
            }
        }
    }

    void complete(std::vector<Outcome> outcomes) {
        loop_.timers().cancel(timer_);
        for (std::size_t index = 0; index < outcomes.size(); ++index) {
            runner_.recorder_.completed(job_.requests[index].type, outcomes[index].error());
        }
        job_.routing.reset();
        const auto done = std::exchange(done_, nullptr);
        loop_.run_guarded([&] { report_writes(outcomes); });
        loop_.run_guarded(
            [&] { done({{shared_from_this(), &job_.requests}, std::move(outcomes)}); });
    }

    /// Whatever the outcomes say, the writes may have landed. `outcomes` may be empty.
    void report_writes(const std::vector<Outcome>& outcomes) const {
        if (!job_.transaction && !runner_.cache_.enabled()) {
            return;
        }
        WrittenKeys own;
        auto& written = job_.transaction ? job_.transaction->written : own;
        const Outcome unknown;
        for (std::size_t index = 0; index < job_.requests.size(); ++index) {
            written.add(job_.requests[index], outcomes.empty() ? unknown : outcomes[index]);
        }
        if (!job_.transaction || job_.requests.front().type == OpType::commit) {
            runner_.cache_.invalidate(written);
        }
    }

    JobRunner& runner_;
    Loop& loop_;
    Job job_;
    /// Empty once it has been called.
    std::function<void(JobResult)> done_;
    std::size_t next_hook_ = 0;
    Call* call_ = nullptr;
    Time deadline_;
    Timers::Id timer_;
};

void JobRunner::run(Job job, std::function<void(JobResult)> done) {
    loop_.post(
        [run = std::make_shared<Run>(*this, std::move(job), std::move(done))] { run->start(); });
}

Task<JobResult> JobRunner::run(Job job) {
    AsyncEvent done;
    JobResult result;
    run(std::move(job), [&done, &result](JobResult given) {
        result = std::move(given);
        done.set();
    });
    co_await done.wait();
    co_return result;
}

}  // namespace sheaf::detail
