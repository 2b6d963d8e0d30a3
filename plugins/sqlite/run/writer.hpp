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
    /// An empty entry is a reserved slot.
    using Queue = std::list<std::optional<Job>>;

public:
    /// Reserves a slot in the queue for a call that is not ready yet; later calls wait behind it.
    class QueueSlot {
    public:
        explicit QueueSlot(Writer& writer);
        QueueSlot(const QueueSlot&) = delete;
        QueueSlot& operator=(const QueueSlot&) = delete;
        ~QueueSlot();

        /// At most once.
        void submit(plugin::Call call, std::unique_ptr<Work> work);

    private:
        Writer* writer_;
        Queue::iterator entry_;
    };

    /// The connection is the writer's from now on. It leaves the file alone until the first call.
    Writer(Connection& connection, FileOptions options);
    Writer(const Writer&) = delete;
    Writer& operator=(const Writer&) = delete;
    /// Rolls back an open session, and fails the calls that still wait.
    ~Writer();

    /// Safe from any thread, and never waits. See Job for a null `work`.
    void submit(plugin::Call call, std::unique_ptr<Work> work);

private:
    void run();
    bool take_queued(bool blocked);
    /// Returns false if what waits cannot have the lock now.
    bool serve();
    /// Before the first transaction. Returns false if other connections are in the way.
    bool try_set_up();
    void cancel_waiting(std::uint64_t session);
    void expire_late_jobs();
    void fail_all(const Error& error);

    FileOptions options_;
    bool is_set_up_ = false;
    Transaction transaction_;
    Checkpoints checkpoints_;
    GroupCommit group_;
    Sessions sessions_;
    std::vector<Job> waiting_;

    std::mutex mutex_;
    std::condition_variable wake_;
    Queue queue_;
    bool stopping_ = false;

    std::thread thread_;
};

}  // namespace sheaf::sqlite
