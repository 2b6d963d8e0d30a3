// Which of the host's hooks are running. They may use the host's objects, so a close waits for
// them.
#pragma once

#include "observe/logger.hpp"

#include <atomic>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

namespace sheaf::detail {

/// Safe from any thread.
class HostHooks {
public:
    struct Entry {
        std::string plugin;
        /// Such as `hook batch`.
        std::string name;
        /// Calls that run, or wait for a worker.
        std::atomic<std::size_t> calls{0};
    };

    explicit HostHooks(Logger& logger) noexcept : logger_(logger) {}
    HostHooks(const HostHooks&) = delete;
    HostHooks& operator=(const HostHooks&) = delete;
    ~HostHooks() { stop_reporting(); }

    /// The hook is known for as long as its entry lives.
    std::shared_ptr<Entry> add(std::string plugin, std::string name);
    [[nodiscard]] bool any_running() const { return !running().empty(); }

    /// For the length of a close: names the running hooks in the log, after a second and then ever
    /// more seldom. That takes a thread, since the closing one may itself be inside a hook.
    void start_reporting() noexcept;
    void stop_reporting();

private:
    [[nodiscard]] std::vector<std::shared_ptr<Entry>> running() const;
    void report_until_stopped();

    Logger& logger_;
    mutable std::mutex mutex_;
    std::vector<std::weak_ptr<Entry>> entries_;
    std::condition_variable stopped_;
    bool reporting_ = false;
    std::thread reporter_;
};

}  // namespace sheaf::detail
