// The one thread that writes.
#pragma once

#include "run/checkpoints.hpp"
#include "run/group_commit.hpp"
#include "run/sessions.hpp"

#include <condition_variable>
#include <list>
#include <memory>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

namespace sheaf::sqlite {

/// Serves calls in the order in which they came. It never blocks on the write lock: while a session
/// or another process has that, it keeps watch over the time-outs of the calls that wait.
class Writer {
    /// An empty entry is a place that is being kept.
    using Arrivals = std::list<std::optional<Job>>;

public:
    /// Keeps a place in line for a call that is not ready yet; later calls wait behind it.
    class Place {
    public:
        explicit Place(Writer& writer);
        Place(const Place&) = delete;
        Place& operator=(const Place&) = delete;
        ~Place();

        /// At most once.
        void submit(plugin::Call call, std::unique_ptr<Work> work);

    private:
        Writer* writer_;
        Arrivals::iterator entry_;
    };

    /// The connection is the writer's from now on.
    explicit Writer(Connection& connection);
    Writer(const Writer&) = delete;
    Writer& operator=(const Writer&) = delete;
    /// Rolls back an open session, and fails the calls that still wait.
    ~Writer();

    /// Safe from any thread, and never waits. See Job for a null `work`.
    void submit(plugin::Call call, std::unique_ptr<Work> work);

private:
    void run();
    bool take_arrivals(bool blocked);
    /// Returns false if what waits cannot have the lock now.
    bool serve();
    void withdraw(std::uint64_t session);
    void give_up_on_late_jobs();
    void fail_all(const Error& error);

    Transaction transaction_;
    Checkpoints checkpoints_;
    GroupCommit group_;
    Sessions sessions_;
    std::vector<Job> waiting_;

    std::mutex mutex_;
    std::condition_variable wake_;
    Arrivals arrivals_;
    bool stopping_ = false;

    std::thread thread_;
};

}  // namespace sheaf::sqlite
