// The counters behind Store::stats.
#pragma once

#include <sheaf/observe.hpp>

#include <array>
#include <atomic>
#include <chrono>
#include <cstdint>
#include <map>
#include <mutex>
#include <string>
#include <utility>

namespace sheaf::detail {

/// Any thread may read it. Each counter is written in one of the two ways only.
class Counter {
public:
    /// For the loop, which as the only writer needs no locked instruction.
    void add(std::uint64_t amount) noexcept {
        value_.store(get() + amount, std::memory_order_relaxed);
    }
    void add_shared(std::uint64_t amount) noexcept {
        value_.fetch_add(amount, std::memory_order_relaxed);
    }
    [[nodiscard]] std::uint64_t get() const noexcept {
        return value_.load(std::memory_order_relaxed);
    }

private:
    std::atomic<std::uint64_t> value_{0};
};

struct HookCounts {
    Counter calls;
    Counter offered;
    Counter resolved;
};

class Recorder {
public:
    /// Any thread. The counts live as long as the recorder, so they carry over a reload.
    HookCounts& counts_of(const std::string& plugin, Hook hook);
    /// Any thread: an operation that never reached the loop.
    void completed_early(OpType type, const Error* error) noexcept;
    /// Any thread. It leaves out what the loop and the cache count themselves.
    [[nodiscard]] Stats snapshot() const;

    // The rest is for the loop.

    void completed(OpType type, const Error* error) noexcept {
        on_loop_.types[static_cast<std::size_t>(type)].add(1);
        if (error != nullptr) {
            on_loop_.errors[static_cast<std::size_t>(error->code())].add(1);
        }
    }
    void batch_left(FlushReason reason, std::size_t size) noexcept;
    /// That many operations of a batch were queued for that long.
    void queued(std::chrono::nanoseconds time, std::size_t count) noexcept;
    void offered(HookCounts& hook, std::size_t count) noexcept {
        hook.calls.add(1);
        hook.offered.add(count);
    }
    /// A call has resolved `count` more operations, after `before` earlier ones.
    void resolved(HookCounts& hook, std::size_t before, std::size_t count) noexcept {
        hook.resolved.add(count);
        backend_calls_.add(before == 0 && count > 0 ? 1 : 0);
    }
    void deduplicated() noexcept { deduplicated_.add(1); }

private:
    struct Completions {
        std::array<Counter, 64> types;
        std::array<Counter, SHEAF_ERROR_PLUGIN + 1> errors;
    };

    struct Buckets {
        using Bounds = std::array<std::uint64_t, 11>;

        void add(const Bounds& bounds, std::uint64_t value, std::uint64_t times) noexcept;
        [[nodiscard]] Histogram read(const Bounds& bounds, double per_unit) const;

        std::array<Counter, 12> counts;
        Counter sum;
    };

    static constexpr Buckets::Bounds size_bounds{1,   2,   5,     10,     25,     50,
                                                 100, 250, 1'000, 10'000, 100'000};
    static constexpr Buckets::Bounds microsecond_bounds{
        10, 100, 500, 1'000, 5'000, 10'000, 50'000, 100'000, 500'000, 1'000'000, 10'000'000};

    Completions on_loop_;
    Completions early_;
    Counter backend_calls_;
    Counter deduplicated_;
    std::array<Counter, static_cast<std::size_t>(FlushReason::stall) + 1> flushes_;
    Buckets batch_size_;
    Buckets queue_time_;

    mutable std::mutex mutex_;
    std::map<std::pair<std::string, Hook>, HookCounts> hooks_;
};

}  // namespace sheaf::detail
