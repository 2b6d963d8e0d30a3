#include <fork/fork_delay.hpp>

#include <condition_variable>
#include <memory>
#include <mutex>

#ifndef _WIN32
#include <pthread.h>
#endif

namespace sheaf::common {
namespace {

struct Delays {
    std::mutex mutex;
    std::condition_variable changed;
    /// The oldest comes first.
    std::list<ForkDelay::Clock::time_point> starts;
    int pending_forks = 0;
};

/// Never destroyed, since a store in a static variable may close at any point of the exit.
Delays& delays() {
    static auto& all = *new Delays;
    return all;
}

#ifndef _WIN32

void await_delays() {
    auto& all = delays();
    std::unique_lock lock(all.mutex);
    ++all.pending_forks;
    while (!all.starts.empty()) {
        const auto end = all.starts.back() + ForkDelay::limit;
        if (ForkDelay::Clock::now() >= end) {
            break;
        }
        all.changed.wait_until(lock, end);
    }
}

void resume_in_parent() {
    auto& all = delays();
    const std::scoped_lock lock(all.mutex);
    --all.pending_forks;
    all.changed.notify_all();
}

/// The threads that held the mutex, waited or had delays are gone.
void reset_in_child() {
    std::construct_at(&delays());
}

[[maybe_unused]] const int delays_registered =
    pthread_atfork(&await_delays, &resume_in_parent, &reset_in_child);

#endif

}  // namespace

ForkDelay::ForkDelay() {
    auto& all = delays();
    std::unique_lock lock(all.mutex);
    all.changed.wait(lock, [&all] { return all.pending_forks == 0; });
    start_ = all.starts.insert(all.starts.end(), Clock::now());
}

ForkDelay::~ForkDelay() {
    auto& all = delays();
    const std::scoped_lock lock(all.mutex);
    all.starts.erase(start_);
    if (all.pending_forks > 0) {
        all.changed.notify_all();
    }
}

}  // namespace sheaf::common
