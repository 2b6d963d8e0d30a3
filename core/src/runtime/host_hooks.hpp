// Which of the host's hooks are running. They may use the host's objects, so a close waits for
// them.
#pragma once

#include "future/time.hpp"
#include "observe/logger.hpp"

#include <atomic>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

namespace sheaf::detail {

/// Safe from any thread.
class HostHooks {
public:
    struct Entry {
        std::string plugin;
        /// Such as `batch hook`.
        std::string name;
        /// Calls that run, or wait for a worker.
        std::atomic<std::size_t> calls{0};
    };

    /// The hook is known for as long as its entry lives.
    std::shared_ptr<Entry> add(std::string plugin, std::string name);
    [[nodiscard]] bool any_running() const { return !running().empty(); }

    /// A close begins to wait.
    void start_waiting(Time now);
    /// Names the running hooks in the log, after a second of waiting and then ever more seldom.
    /// Tells when to call it again.
    Time report(Time now, Logger& logger);

private:
    [[nodiscard]] std::vector<std::shared_ptr<Entry>> running() const;

    mutable std::mutex mutex_;
    std::vector<std::weak_ptr<Entry>> entries_;
    Time since_;
    Time next_report_ = Time::max();
};

}  // namespace sheaf::detail
