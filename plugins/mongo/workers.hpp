// Threads on which calls may wait for the server.
#pragma once

#include <sheaf/plugin.hpp>

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace sheaf::mongo {

/// The host's own workers are one pool, in which writes that wait for a session's locks could
/// leave none for the commit that frees them. So the plugin keeps two of these.
class Workers {
public:
    using Work = std::function<void(plugin::Call&)>;

    /// Threads start as they are needed, up to `limit`.
    Workers(plugin::Host host, std::size_t limit) : host_(host), limit_(limit) {}
    Workers(const Workers&) = delete;
    Workers& operator=(const Workers&) = delete;
    ~Workers() { stop(); }

    /// Waits for the calls that have begun, and fails the others.
    void stop() noexcept;
    /// Takes over the call, and finishes it after `work` unless that has. An exception fails what
    /// is unresolved.
    void post(plugin::Call& call, Work work);

private:
    struct Job {
        plugin::Call call;
        Work work;
    };

    void serve();

    plugin::Host host_;
    std::size_t limit_;
    std::mutex mutex_;
    std::condition_variable posted_;
    std::deque<Job> jobs_;
    std::size_t busy_ = 0;
    bool stopping_ = false;
    std::vector<std::thread> threads_;
};

}  // namespace sheaf::mongo
