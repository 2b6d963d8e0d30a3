// A request that the client holds, and a queue of them.
#pragma once

#include <http/exchange.hpp>
#include <http/pacer.hpp>
#include <http/token.hpp>

#include <deque>
#include <functional>
#include <memory>
#include <vector>

namespace sheaf::http {

/// A request, from when it is submitted until `done` has had its reply.
struct Job {
    Exchange exchange;
    std::function<void(Reply)> done;

    // The rest is the scheduler's.

    Clock::time_point submitted{};
    /// It waits for a rate limit or a token until this. That is a little before its deadline, when
    /// the host would call a write `outcome_unknown` although it was never sent.
    Clock::time_point wait_limit{};
    Pacer::Round round = 0;
    std::shared_ptr<const Token> token{};
    bool is_login = false;
};

using OwnedJob = std::unique_ptr<Job>;

/// Jobs in order, which can be swept for those that have waited too long.
class JobQueue {
public:
    [[nodiscard]] bool empty() const noexcept { return jobs_.empty(); }
    /// No job's `wait_limit` is before this.
    [[nodiscard]] Clock::time_point first_wait_limit() const noexcept { return first_wait_limit_; }

    void push_front(OwnedJob job);
    void push_back(OwnedJob job);
    OwnedJob pop_front();
    /// Removes the jobs that cannot wait until after `time`; by default, all.
    std::vector<OwnedJob> take_due(Clock::time_point time = Clock::time_point::max());

private:
    std::deque<OwnedJob> jobs_;
    Clock::time_point first_wait_limit_ = Clock::time_point::max();
};

}  // namespace sheaf::http
