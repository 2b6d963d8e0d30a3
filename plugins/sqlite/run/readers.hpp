// The threads that read, each on a connection of its own.
#pragma once

#include "db/connection.hpp"

#include <sheaf/sdk/call.hpp>

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace sheaf::sqlite {

/// Resolves a call's operations directly, from one snapshot of the file. It may move the call on.
/// An exception fails what is unresolved, and so does the call's time-out, in mid-statement too.
/// It is run again after FileChanged, and must then pass over what it has resolved.
using ReadFunction = std::function<void(Connection&, plugin::Call&)>;

/// Threads are started as they are needed.
class Readers {
public:
    /// If `passive`, each reads through a PassiveConnection. Otherwise their connections make the
    /// log and its index as they need them, and the last one to close removes both.
    Readers(FileOptions options, std::size_t max_threads, bool passive);
    Readers(const Readers&) = delete;
    Readers& operator=(const Readers&) = delete;
    /// Interrupts what is running, and fails the calls that still wait.
    ~Readers();

    /// Safe from any thread, and never waits.
    void submit(plugin::Call call, ReadFunction read_function);

private:
    struct Task {
        plugin::Call call;
        ReadFunction read_function;
    };

    void run();

    FileOptions options_;
    std::size_t max_threads_;
    bool passive_;

    std::mutex mutex_;
    std::condition_variable wake_;
    std::deque<Task> tasks_;
    std::vector<std::thread> threads_;
    /// Threads that have a task which its caller is still waiting for.
    std::atomic<std::size_t> busy_ = 0;
    std::atomic<bool> stopping_ = false;
};

}  // namespace sheaf::sqlite
