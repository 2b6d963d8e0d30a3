// Requests that travel together in one hook call, past the batcher: a bulk's writes, a structure
// batch, an effect.
#pragma once

#include "batch/rules.hpp"
#include "dispatch/cache_stage.hpp"
#include "dispatch/routing.hpp"
#include "future/async_event.hpp"

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace sheaf::detail {

/// A backend's open transaction, as the jobs inside it see it. Only for the loop.
class Transaction {
public:
    /// A job has timed out while the plugin still holds it, just before its result is given.
    virtual void on_timeout() = 0;
    /// The plugin has finished that job after all, perhaps after the close.
    virtual void on_late_finish() = 0;

    /// What its jobs have written. The cache hears of it only at the commit.
    WrittenKeys written;

protected:
    ~Transaction() = default;
};

struct Job {
    /// Tried in turn, until one resolves anything. If none does, all fail as `unhandled`.
    Route hooks{};
    /// The Routing that `hooks` are from. It is let go before the result is given.
    std::shared_ptr<const Routing> routing{};
    std::string group{default_group};
    /// SHEAF_CALL_* flags.
    std::uint32_t flags = 0;
    /// The store's, if not set.
    std::optional<std::chrono::milliseconds> timeout{};
    /// At least one.
    std::vector<Request> requests{};
    std::uint64_t session = 0;
    /// Null unless it is part of that session's transaction.
    std::shared_ptr<Transaction> transaction{};
};

struct JobResult {
    /// Shared, since a plugin that has not finished in time may still read them.
    std::shared_ptr<const std::vector<Request>> requests;
    /// One per request. Those that the plugin left out are not `resolved`. At the time-out, the
    /// open ones fail: as `timeout` if the job only reads, and otherwise as `outcome_unknown`.
    std::vector<Outcome> outcomes;
};

/// Runs jobs, and has the cache drop what they write.
class JobRunner {
public:
    /// `rules` are read on the loop, for the store's time-out.
    JobRunner(Loop& loop, const Rules& rules, CacheStage& cache, Recorder& recorder) noexcept
        : loop_(loop), rules_(rules), cache_(cache), recorder_(recorder) {}

    /// Starts it on the loop, never inside this call, and calls `done` there once. Something must
    /// keep the store from closing until then. Safe from any thread.
    void run(Job job, std::function<void(JobResult)> done);
    /// The same for a coroutine on the loop.
    Task<JobResult> run(Job job);

private:
    class Run;

    Loop& loop_;
    const Rules& rules_;
    CacheStage& cache_;
    Recorder& recorder_;
};

}  // namespace sheaf::detail
