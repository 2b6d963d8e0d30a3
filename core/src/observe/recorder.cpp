#include "observe/recorder.hpp"

#include <algorithm>
#include <chrono>

namespace sheaf::detail {
namespace {

template <class Name, std::size_t Size>
void add_up(std::map<Name, std::uint64_t>& totals, const std::array<Counter, Size>& counters) {
    for (std::size_t index = 0; index < Size; ++index) {
        if (const auto count = counters[index].get(); count > 0) {
            totals[static_cast<Name>(index)] += count;
        }
    }
}

}  // namespace

HookCounts& Recorder::counts_of(const std::string& plugin, Hook hook) {
    const std::lock_guard lock(mutex_);
    return hooks_[{plugin, hook}];
}

void Recorder::completed_early(OpType type, const Error* error) noexcept {
    early_.types[static_cast<std::size_t>(type)].add_shared(1);
    if (error != nullptr) {
        early_.errors[static_cast<std::size_t>(error->code())].add_shared(1);
    }
}

void Recorder::batch_left(FlushReason reason, std::size_t size) noexcept {
    flushes_[static_cast<std::size_t>(reason)].add(1);
    batch_size_.add(size_bounds, size, 1);
}

void Recorder::queued(std::chrono::nanoseconds time, std::size_t count) noexcept {
    const auto microseconds = std::chrono::duration_cast<std::chrono::microseconds>(time).count();
    queue_time_.add(microsecond_bounds, static_cast<std::uint64_t>(microseconds), count);
}

Stats Recorder::snapshot() const {
    Stats stats;
    for (const auto* completions : {&on_loop_, &early_}) {
        add_up(stats.operations_by_type, completions->types);
        add_up(stats.errors, completions->errors);
    }
    for (const auto& [type, count] : stats.operations_by_type) {
        stats.operations += count;
    }
    add_up(stats.flushes, flushes_);
    stats.backend_calls = backend_calls_.get();
    stats.deduplicated = deduplicated_.get();
    stats.batch_size = batch_size_.read(size_bounds, 1);
    stats.queue_seconds = queue_time_.read(microsecond_bounds, 1e6);

    const std::lock_guard lock(mutex_);
    for (const auto& [name, counts] : hooks_) {
        if (counts.calls.get() > 0) {
            stats.hooks.push_back({name.first, name.second, counts.calls.get(),
                                   counts.offered.get(), counts.resolved.get()});
        }
    }
    return stats;
}

void Recorder::Buckets::add(const Bounds& bounds, std::uint64_t value,
                            std::uint64_t times) noexcept {
    const auto* bound = std::ranges::find_if(bounds, [value](auto most) { return value <= most; });
    counts[static_cast<std::size_t>(bound - bounds.data())].add(times);
    sum.add(value * times);
}

Histogram Recorder::Buckets::read(const Bounds& bounds, double per_unit) const {
    Histogram histogram;
    for (const auto bound : bounds) {
        histogram.bounds.push_back(static_cast<double>(bound) / per_unit);
    }
    for (const auto& count : counts) {
        histogram.count += histogram.counts.emplace_back(count.get());
    }
    histogram.sum = static_cast<double>(sum.get()) / per_unit;
    return histogram;
}

}  // namespace sheaf::detail
