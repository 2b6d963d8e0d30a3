// Keeps fork() from copying a lock that one of the plugin's threads holds inside a library.
#pragma once

#include <chrono>
#include <list>

namespace sheaf::common {

/// Goes around calls of libcurl and libmongoc. They and OpenSSL have process-wide locks, and one
/// that is held at a fork() stays locked in the child for good.
///
/// fork() waits until none of these exists, and making one waits for a pending fork(), so a thread
/// must not hold two. fork() does not wait for one that is older than `limit`, whose thread is
/// taken to be waiting for the network.
class ForkDelay {
public:
    using Clock = std::chrono::steady_clock;
    static constexpr std::chrono::seconds limit{1};

    ForkDelay();
    ForkDelay(const ForkDelay&) = delete;
    ForkDelay& operator=(const ForkDelay&) = delete;
    /// May run on another thread.
    ~ForkDelay();

private:
    std::list<Clock::time_point>::iterator start_;
};

}  // namespace sheaf::common
