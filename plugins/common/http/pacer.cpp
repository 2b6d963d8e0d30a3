#include <http/pacer.hpp>

#include <algorithm>
#include <cmath>

namespace sheaf::http {
namespace {

using namespace std::chrono_literals;

/// With the default delay, the third probe comes after 1.3 s, and so outlasts a limit per second.
constexpr double backoff_growth = 3;
/// A refusal slows the pace by a factor between these.
constexpr double min_slowdown = 1.15;
constexpr double max_slowdown = 2;
/// The first pace is a guess: this part of the pause, counted up to a second, between starts.
constexpr double first_interval_share = 1.0 / 16;
/// What each accepted request does to the interval while the limit has not been found.
constexpr double first_speedup = 0.92;
/// How many requests, and how much time, it takes to undo the least slowdown.
constexpr double requests_to_recover = 40;
constexpr auto time_to_recover = 2s;
/// A pace that is quicker than this holds nothing back.
constexpr auto min_interval = 250us;
/// One reply must not shut a whole origin for hours. The refused request itself waits in full.
constexpr std::chrono::milliseconds max_origin_pause = 60s;
/// A reply that reports a limit may have done much of its work, so long pauses would waste time.
constexpr auto max_reported_backoff = 1s;

Clock::time_point after(Clock::time_point start, std::chrono::duration<double> time) {
    return start + std::chrono::round<Clock::duration>(time);
}

}  // namespace

Pacer::Pacer(const Retries& retries)
    : min_backoff_(std::max(retries.delay, 10ms)),
      max_backoff_(std::max<Seconds>(retries.max_delay, min_backoff_)) {}

Pacer::Round Pacer::on_start(Clock::time_point now) {
    last_start_ = now;
    if (probing_) {
        paused_for_ = next_start_ - paused_at_;
        // A probe that takes long to answer does not hold back the next.
        next_start_ = after(now, backoff_);
    } else if (interval_ > 0s) {
        // Timers fire up to a millisecond late, which must not cap the pace.
        next_start_ = after(std::max(next_start_, now - 1ms), interval_);
    }
    return round_;
}

void Pacer::on_accepted(Round round, Clock::time_point now) {
    if (round != round_) {
        return;
    }
    if (probing_) {
        resume(now);
    } else if (interval_ > 0s) {
        speed_up(now);
    }
    ++accepted_;
}

void Pacer::on_refused(Round round, Clock::time_point now, RetryAfter retry_after) {
    if (round == round_) {
        pause(now, !probing_, max_backoff_);
    }
    obey(now, retry_after);
}

void Pacer::on_reported(Clock::time_point now, RetryAfter retry_after) {
    if (!probing_) {
        const bool after_progress = accepted_ > 1 || interval_ == 0s;
        pause(now, after_progress, std::min<Seconds>(max_backoff_, max_reported_backoff));
    }
    obey(now, retry_after);
}

void Pacer::pause(Clock::time_point now, bool after_progress, Seconds max_backoff) {
    ++round_;
    backoff_ = after_progress ? min_backoff_ : std::min(backoff_ * backoff_growth, max_backoff);
    paused_at_ = probing_ ? paused_at_ : now;
    probing_ = true;
    next_start_ = std::max(asked_until_, after(now, backoff_));
}

void Pacer::obey(Clock::time_point now, RetryAfter retry_after) {
    // A late refusal from an earlier round says nothing once the limit has gone.
    if (retry_after && is_limiting()) {
        asked_until_ = std::max(asked_until_, now + std::min(*retry_after, max_origin_pause));
        next_start_ = std::max(next_start_, asked_until_);
    }
}

void Pacer::resume(Clock::time_point now) {
    near_limit_ = interval_ > 0s;
    if (near_limit_) {
        // From the end of one pause to the end of the next, the server took what its limit allows.
        const auto allowed = Seconds(last_start_ - resumed_at_) / accepted_;
        const auto slower = std::clamp(allowed, interval_ * min_slowdown, interval_ * max_slowdown);
        // The server accepts again after a pause, so no request need wait longer than that.
        longest_pause_ = std::max(longest_pause_, paused_for_);
        interval_ = std::min(slower, longest_pause_);
    } else {
        longest_pause_ = paused_for_;
        interval_ = std::min<Seconds>(paused_for_, 1s) * first_interval_share;
    }
    probing_ = false;
    resumed_at_ = now;
    resumed_interval_ = interval_;
    accepted_ = 0;
    next_start_ = std::max(asked_until_, after(last_start_, interval_));
}

void Pacer::speed_up(Clock::time_point now) {
    if (near_limit_) {
        // Slowly while near the pace that was refused, and ever faster once past it.
        const auto recovery =
            std::min(accepted_ / requests_to_recover, Seconds(now - resumed_at_) / time_to_recover);
        interval_ = resumed_interval_ / std::pow(min_slowdown, recovery * recovery);
    } else {
        interval_ *= first_speedup;
    }
    if (interval_ < min_interval && now >= asked_until_) {
        interval_ = 0s;
        next_start_ = std::min(next_start_, now);
    }
}

}  // namespace sheaf::http
