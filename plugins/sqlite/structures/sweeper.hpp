// Deletes expired dict entries that no write comes along to purge.
#pragma once

#include "db/connection.hpp"
#include "run/checkpoints.hpp"

#include <sheaf/sdk/setup.hpp>

#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

namespace sheaf::sqlite {

/// It has a thread and a connection of its own, from the first `expect` on. It takes the write
/// lock only if something has expired, holds it briefly, and never waits for it.
class Sweeper {
public:
    Sweeper(std::string path, plugin::Host host) noexcept;
    Sweeper(const Sweeper&) = delete;
    Sweeper& operator=(const Sweeper&) = delete;
    ~Sweeper();

    /// Says that an entry expires at that wall time. Safe from any thread.
    void expect(std::int64_t expiry) noexcept;

private:
    using Clock = std::chrono::steady_clock;

    void run();
    /// Purges a little of each dict, and gives the time to wait before the next round.
    Clock::duration sweep() noexcept;
    std::int64_t purge_dicts();

    std::string path_;
    plugin::Host host_;
    std::optional<Connection> connection_;
    std::optional<Checkpoints> checkpoints_;

    std::mutex mutex_;
    std::condition_variable wake_;
    bool stopping_ = false;
    Clock::time_point due_ = Clock::time_point::max();
    std::thread thread_;
};

}  // namespace sheaf::sqlite
