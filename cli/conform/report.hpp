// A line for each check, also for the one in which a plugin crashes or hangs.
#pragma once

#include "io/files.hpp"

#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <mutex>
#include <string>
#include <string_view>
#include <thread>

namespace sheaf::cli::conform {

/// Plugins run in this process, so after a crash or a hang it can only say so, and exit with
/// status 1. There may be one Report at a time.
class Report {
public:
    /// `hang_timeout` is how long a check may go without a call of `reset_watchdog`.
    explicit Report(std::chrono::milliseconds hang_timeout);
    Report(const Report&) = delete;
    Report& operator=(const Report&) = delete;
    ~Report();

    /// Names the check that one of the next three ends.
    void begin(std::string_view plugin, std::string_view check);
    void pass();
    void skip(std::string_view reason);
    void fail(std::string_view actual, std::string_view advice);

    /// Safe from any thread.
    void reset_watchdog();

    [[nodiscard]] bool has_failures() const { return failed_ > 0; }
    [[nodiscard]] std::string summary() const;

private:
    void print(const std::string& lines);
    void watch();

    OutputFile output_;
    std::size_t passed_ = 0;
    std::size_t skipped_ = 0;
    std::size_t failed_ = 0;

    std::chrono::milliseconds hang_timeout_;
    std::mutex mutex_;
    std::condition_variable wake_;
    std::string title_;
    std::chrono::steady_clock::time_point deadline_;
    bool stopping_ = false;
    std::thread watchdog_;
};

}  // namespace sheaf::cli::conform
