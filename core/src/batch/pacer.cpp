#include "batch/pacer.hpp"

#include <algorithm>

namespace sheaf::detail {
namespace {

using std::chrono::milliseconds;

/// Beyond the second, a batch may be out for each time that this fits into the latency. A shorter
/// wait gains less than a further call costs, in this process and in the backend.
constexpr Time::duration shortest_gap = milliseconds(2);

/// A batch has stalled after this many times the usual latency, but no sooner than a busy
/// machine's scheduler can explain. Before the first answer there is only a guess.
constexpr int stall_factor = 3;
constexpr milliseconds shortest_stall_threshold{20};
constexpr milliseconds first_stall_threshold{10};
constexpr unsigned most_doublings = 5;

/// If overlapped batches take at most this many times as long as lone ones, there is room for one
/// more. Above the other two they queue in the backend, and above the last it serves one at a time.
constexpr double unhindered = 1.2;
constexpr double queueing = 1.4;
constexpr double serial = 1.75;
constexpr std::size_t shortest_round = 8;
constexpr std::size_t first_retry = 16;
constexpr std::size_t longest_retry = 512;

/// It falls fast and rises slowly, so that a first connection or one stall is soon forgotten.
Time::duration moving_average(Time::duration average, Time::duration sample) noexcept {
    return sample < average / 2 ? (average + sample) / 2
                                : average + (std::min(sample, 3 * average) - average) / 4;
}

}  // namespace

bool Pacer::has(std::uint64_t batch) const noexcept {
    return std::ranges::find(open_batches_, batch, &OpenBatch::batch) != open_batches_.end();
}

Time Pacer::next_departure() const noexcept {
    if (open_calls_ >= workers_) {
        return Time::max();
    }
    if (open_batches_.empty()) {
        return Time::min();
    }
    const auto most = width();
    return last_departure_ + (open_batches_.size() < most ? least_latency_ / static_cast<int>(most)
                                                          : stall_threshold());
}

FlushReason Pacer::reason(Time now) const noexcept {
    if (open_batches_.empty()) {
        return FlushReason::idle;
    }
    return now - last_departure_ < stall_threshold() ? FlushReason::overlap : FlushReason::stall;
}

void Pacer::begin_call(std::uint64_t batch, std::size_t size, std::size_t workers, Time now) {
    ++open_calls_;
    workers_ = workers;
    if (!open_batches_.empty() && open_batches_.back().batch == batch) {
        ++open_batches_.back().calls;
        open_batches_.back().size += size;
        return;
    }
    const auto stalled = std::ranges::find_if(
        open_batches_,
        [since = now - stall_threshold()](const OpenBatch& out) { return out.begun > since; });
    if (stalled != open_batches_.begin()) {
        open_batches_.erase(open_batches_.begin(), stalled);
        stalls_ = std::min(stalls_ + 1, most_doublings);
    }
    // Full batches do not wait, so any number may be out. The latest tell enough.
    if (open_batches_.size() > widest) {
        open_batches_.erase(open_batches_.begin());
    }
    open_batches_.push_back({batch, now, 1, size, !open_batches_.empty(), open_calls_ == 1});
    last_departure_ = now;
}

void Pacer::end_call(std::uint64_t batch, Time begun, Time now) {
    --open_calls_;
    stalls_ = 0;
    const auto latency = std::max(now - begun, Span(1));
    if (latency_.count() == 0) {
        latency_ = least_latency_ = latency_alone_ = latency;
    }
    latency_ = moving_average(latency_, latency);
    least_latency_ += latency < least_latency_
                          ? (latency - least_latency_) / 2
                          : std::min(latency - least_latency_, least_latency_ + shortest_gap) / 32;
    const auto open = std::ranges::find(open_batches_, batch, &OpenBatch::batch);
    if (open != open_batches_.end() && --open->calls == 0) {
        open->overlaps ? note_overlapped(latency, open->size) : note_alone(latency, *open);
        open_batches_.erase(open);
    }
}

std::size_t Pacer::width() const noexcept {
    if (latency_.count() == 0) {
        return 1;
    }
    const auto worthwhile = static_cast<std::size_t>(least_latency_ / shortest_gap);
    return std::min(std::max<std::size_t>(worthwhile, 2), limit_);
}

Pacer::Span Pacer::stall_threshold() const noexcept {
    const auto usual = latency_.count() == 0
                           ? first_stall_threshold
                           : std::max<Span>(stall_factor * latency_, shortest_stall_threshold);
    return usual * (1U << stalls_);
}

// A much smaller batch may be quicker for that reason alone, so it is no measure for the others.
void Pacer::note_alone(Span latency, const OpenBatch& open) noexcept {
    if (open.undisturbed && (open.size >= usual_size_ || limit_ == 1)) {
        latency_alone_ = moving_average(latency_alone_, latency);
    }
    if (limit_ == 1 && ++since_retry_ >= retry_after_) {
        limit_ = 2;
    }
}

// A backend that serves n batches at a time makes each of `width` take width / n times as long.
void Pacer::note_overlapped(Span latency, std::size_t size) noexcept {
    usual_size_ = size;
    round_total_ += latency;
    if (++round_count_ < std::max(width(), shortest_round)) {
        return;
    }
    const auto slowdown = std::chrono::duration<double>(round_total_) /
                          (latency_alone_ * static_cast<double>(round_count_));
    round_total_ = {};
    round_count_ = 0;
    if (slowdown <= unhindered) {
        limit_ = std::min(limit_ + 1, widest);
        retry_after_ = 0;
    } else if (slowdown > serial && width() == 2) {
        limit_ = 1;
        retry_after_ = std::clamp(2 * retry_after_, first_retry, longest_retry);
        since_retry_ = 0;
    } else if (slowdown > queueing && width() > 2) {
        const auto served = static_cast<double>(width()) / slowdown;
        limit_ = std::max<std::size_t>(2, static_cast<std::size_t>(served));
    }
}

}  // namespace sheaf::detail
