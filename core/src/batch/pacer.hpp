// Works out, from the latencies that it sees, when a busy backend gets its next batch.
#pragma once

#include "future/time.hpp"

#include <sheaf/observe.hpp>

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace sheaf::detail {

/// A state machine with no clock.
///
/// Few batches are large ones, which suits a backend that is limited by its work. With two out, one
/// is being served while the callers of the other make their next calls. Where the latency is
/// mostly distance, more may overlap, evenly spaced, so that a call does not wait long for its
/// turn. Either holds only while overlapping batches take no longer than one that has the backend
/// to itself.
class Pacer {
public:
    [[nodiscard]] bool idle() const noexcept { return open_calls_ == 0; }
    /// Whether a call of that batch is out, so that its other calls may follow.
    [[nodiscard]] bool has(std::uint64_t batch) const noexcept;
    /// When the next batch may leave, if no call ends before then.
    [[nodiscard]] Time next_departure() const noexcept;
    /// Why a batch may leave at that time.
    [[nodiscard]] FlushReason reason(Time now) const noexcept;

    /// A call with `size` operations of that batch has begun. The plugin can run at most `workers`
    /// calls at once.
    void begin_call(std::uint64_t batch, std::size_t size, std::size_t workers, Time now);
    void end_call(std::uint64_t batch, Time begun, Time now);

private:
    using Span = Time::duration;

    /// With this many batches out, a call waits for at most a tenth of the latency.
    static constexpr std::size_t widest = 10;

    /// A batch that is out, and has not stalled.
    struct OpenBatch {
        std::uint64_t batch;
        Time begun;
        std::size_t calls;
        std::size_t size;
        /// When it left, another was out; none was, not even one that had stalled.
        bool overlaps;
        bool undisturbed;
    };

    /// How many batches to have out.
    [[nodiscard]] std::size_t width() const noexcept;
    /// How long a batch may take before it counts as stalled.
    [[nodiscard]] Span stall_threshold() const noexcept;
    void note_alone(Span latency, const OpenBatch& open) noexcept;
    void note_overlapped(Span latency, std::size_t size) noexcept;

    std::vector<OpenBatch> open_batches_;
    /// Stalled ones too.
    std::size_t open_calls_ = 0;
    std::size_t workers_ = 1;
    Time last_departure_;
    /// How many batches have stalled since a call last ended.
    unsigned stalls_ = 0;

    /// Moving averages of all calls, of the quickest, and of the batches that left alone. They are
    /// zero until the first answer.
    Span latency_{};
    Span least_latency_{};
    Span latency_alone_{};
    /// The size of the latest overlapped batch.
    std::size_t usual_size_ = 0;
    std::size_t limit_ = widest;
    /// The overlapped batches since `limit_` was last reviewed.
    Span round_total_{};
    std::size_t round_count_ = 0;
    /// At a limit of 1: after how many batches to try 2 again, and how many there have been.
    std::size_t retry_after_ = 0;
    std::size_t since_retry_ = 0;
};

}  // namespace sheaf::detail
