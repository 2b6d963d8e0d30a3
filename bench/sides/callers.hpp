// Threads that each wait for one call after another.
#pragma once

#include "side.hpp"

#include <future>
#include <latch>

namespace sheaf::bench {

inline constexpr std::size_t many_threads = 64;

/// Shares `call(thread, index)` for each index below `count` among the threads, and times each.
template <class Call>
Report from_threads(std::size_t thread_count, std::size_t count, const Call& call) {
    Report report{.operations = count, .latencies = std::vector<double>(count)};
    std::latch ready(static_cast<std::ptrdiff_t>(thread_count));
    std::latch go(1);
    std::vector<std::future<void>> threads;
    threads.reserve(thread_count);
    for (std::size_t thread = 0; thread < thread_count; ++thread) {
        threads.push_back(std::async(std::launch::async, [&, thread] {
            ready.count_down();
            go.wait();
            for (auto at = thread; at < count; at += thread_count) {
                report.latencies[at] = seconds_of([&] { call(thread, at); });
            }
        }));
    }
    ready.wait();
    report.seconds.push_back(seconds_of([&] {
        go.count_down();
        for (auto& thread : threads) {
            thread.get();
        }
    }));
    return report;
}

/// The same through a store, which also counts its backend calls. `call(index)` gives what to add
/// to the check.
template <class Call>
Report from_callers(const Store& store, std::size_t thread_count, std::size_t count,
                    const Call& call) {
    const auto calls_before = store.stats().backend_calls;
    std::vector<std::uint64_t> checks(count);
    auto report = from_threads(thread_count, count, [&](std::size_t /*thread*/, std::size_t at) {
        checks[at] = call(at);
    });
    report.calls = store.stats().backend_calls - calls_before;
    for (const auto check : checks) {
        report.check += check;
    }
    return report;
}

}  // namespace sheaf::bench
