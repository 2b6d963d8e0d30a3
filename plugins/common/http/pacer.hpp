// Finds the pace that an origin's rate limit allows. No I/O, and no clock of its own.
#pragma once

#include <http/message.hpp>
#include <http/options.hpp>

#include <chrono>
#include <cstdint>
#include <optional>

namespace sheaf::http {

/// Requests start freely until one is refused. Then the origin is paused, and single requests probe
/// it at growing intervals. Once a probe is accepted, requests start at an even pace, which rises
/// until the next refusal, or until it holds nothing back.
class Pacer {
public:
    /// Each pause begins a new round. Requests from an earlier round were sent before the refusal
    /// was known, so what becomes of them says nothing about the present pace.
    using Round = std::uint64_t;
    using RetryAfter = std::optional<std::chrono::milliseconds>;

    explicit Pacer(const Retries& retries);

    /// No request may start before this.
    [[nodiscard]] Clock::time_point next_start() const noexcept { return next_start_; }
    /// Whether a rate limit is known, so that requests may have to wait.
    [[nodiscard]] bool is_limiting() const noexcept { return probing_ || interval_.count() > 0; }
    [[nodiscard]] bool is_probing() const noexcept { return probing_; }

    Round on_start(Clock::time_point now);
    /// The server gave any answer but a rate limit.
    void on_accepted(Round round, Clock::time_point now);
    void on_refused(Round round, Clock::time_point now, RetryAfter retry_after);
    /// A reply that was taken for accepted held a refusal of some or all of its work.
    void on_reported(Clock::time_point now, RetryAfter retry_after);

private:
    using Seconds = std::chrono::duration<double>;

    void pause(Clock::time_point now, bool after_progress, Seconds max_backoff);
    void obey(Clock::time_point now, RetryAfter retry_after);
    void resume(Clock::time_point now);
    void speed_up(Clock::time_point now);

    Seconds min_backoff_;
    Seconds max_backoff_;

    Round round_ = 0;
    Clock::time_point next_start_ = Clock::time_point::min();
    Clock::time_point last_start_;
    /// The time between starts. Zero while there is no limit.
    Seconds interval_{0};

    bool probing_ = false;
    Seconds backoff_{0};
    Clock::time_point paused_at_;
    /// From then until the latest probe was allowed.
    Seconds paused_for_{0};
    /// The end of the latest Retry-After.
    Clock::time_point asked_until_ = Clock::time_point::min();
    Seconds longest_pause_{0};

    /// When the last pause ended, the interval then, and how many requests were accepted since.
    Clock::time_point resumed_at_;
    Seconds resumed_interval_{0};
    double accepted_ = 0;
    /// Whether a paced request was refused, so that the pace is near the limit and not a guess.
    bool near_limit_ = false;
};

}  // namespace sheaf::http
