#include "dispatch/job.hpp"

#include "dispatch/call.hpp"
#include "engine/engine.hpp"
#include "engine/loop.hpp"
#include "observe/recorder.hpp"

#include <algorithm>

namespace sheaf::detail {
namespace {

/// A job on the loop. Its open call keeps it alive.
class JobRun final : public CallOwner, public std::enable_shared_from_this<JobRun> {
public:
    JobRun(Engine& engine, Job job) : engine_(engine), job_(std::move(job)) {}

    void start() {
        auto& loop = engine_.loop();
        deadline_ = later(loop.now(), job_.timeout.value_or(loop.timeout()));
        timer_ = loop.add_timer(deadline_, [this] { time_out(); }, false);
        offer();
    }

    void collect(Call& call, bool finished) override {
        if (!finished) {
            return;
        }
        const auto self = shared_from_this();
        call_ = nullptr;
        if (answered_) {
            call.release();
            engine_.loop().remove_pending(1);
            return guarded([this] {
                if (job_.on_late_finish) {
                    job_.on_late_finish(job_.requests);
                }
            });
        }
        const bool any = close(call) > 0;
        auto outcomes = std::move(call.outcomes);
        call.release();
        if (!any) {
            return offer();
        }
        engine_.loop().cancel_timer(timer_);
        answer(std::move(outcomes));
    }

private:
    void offer() {
        if (next_hook_ == job_.hooks.size()) {
            std::vector<Outcome> outcomes(job_.requests.size());
            fail_open(outcomes, ErrorCode::unhandled,
                      job_.hooks.empty() ? "no plugin has a hook for it" : "no plugin resolved it",
                      {});
            engine_.loop().cancel_timer(timer_);
            return answer(std::move(outcomes));
        }
        const BoundHook& hook = *job_.hooks[next_hook_++];
        Call& call = Call::acquire(engine_, hook);
        call.owner = this;
        call.keepsake = shared_from_this();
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
        engine_.recorder().offered(*hook.counts, job_.requests.size());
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
        engine_.recorder().resolved(*call.hook->counts, 0, count);
        return count;
    }

    void time_out() {
        close(*call_);
        auto outcomes = std::move(call_->outcomes);
        const bool reads = std::ranges::all_of(job_.requests, is_read, &Request::type);
        fail_open(outcomes, reads ? ErrorCode::timeout : ErrorCode::outcome_unknown,
                  reads ? "no answer in time" : "no answer in time, so it may or may not be done",
                  call_->hook->instance->name());
        // Its memory is held until the plugin finishes, so it counts against the limit.
        engine_.loop().add_pending(1);
        if (job_.on_timeout) {
            guarded(job_.on_timeout);
        }
        answer(std::move(outcomes));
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

    void answer(std::vector<Outcome> outcomes) {
        answered_ = true;
        for (std::size_t index = 0; index < outcomes.size(); ++index) {
            engine_.recorder().answered(job_.requests[index].type, outcomes[index].error());
        }
        job_.routing.reset();
        guarded([&] { std::exchange(job_.on_answer, {})(job_.requests, std::move(outcomes)); });
    }

    template <class Function>
    void guarded(const Function& function) const noexcept {
        try {
            function();
        } catch (...) {
            engine_.report_exception(std::current_exception());
        }
    }

    Engine& engine_;
    Job job_;
    std::size_t next_hook_ = 0;
    Call* call_ = nullptr;
    Time deadline_;
    Loop::Timer timer_;
    bool answered_ = false;
};

}  // namespace

void run_job(Engine& engine, Job job) {
    engine.loop().post([run = std::make_shared<JobRun>(engine, std::move(job))] { run->start(); });
}

}  // namespace sheaf::detail
