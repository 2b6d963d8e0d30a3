#include "run/writer.hpp"

#include "db/format.hpp"
#include "db/retry.hpp"

#include <sheaf/sdk/thread.hpp>

#include <algorithm>
#include <utility>

namespace sheaf::sqlite {
namespace {

// Nothing tells us when another process lets go of the lock.
constexpr std::chrono::milliseconds poll_interval{1};
constexpr std::chrono::milliseconds longest_wait_for_readers{250};

}  // namespace

Writer::QueueSlot::QueueSlot(Writer& writer) : writer_(&writer) {
    const std::scoped_lock lock(writer.mutex_);
    entry_ = writer.queue_.emplace(writer.queue_.end());
}

Writer::QueueSlot::~QueueSlot() {
    if (writer_ != nullptr) {
        const std::scoped_lock lock(writer_->mutex_);
        writer_->queue_.erase(entry_);
        writer_->wake_.notify_one();
    }
}

void Writer::QueueSlot::submit(plugin::Call call, std::unique_ptr<Work> work) {
    auto& writer = *std::exchange(writer_, nullptr);
    const std::scoped_lock lock(writer.mutex_);
    entry_->emplace(std::move(call), std::move(work));
    writer.wake_.notify_one();
}

Writer::Writer(Connection& connection, FileOptions options)
    : options_(std::move(options)),
      transaction_(connection),
      checkpoints_(connection),
      sessions_(transaction_),
      thread_(plugin::start_thread("sheaf-sql-write", [this] { run(); })) {}

Writer::~Writer() {
    {
        const std::scoped_lock lock(mutex_);
        stopping_ = true;
    }
    wake_.notify_one();
    thread_.join();
}

void Writer::submit(plugin::Call call, std::unique_ptr<Work> work) {
    Job job(std::move(call), std::move(work));
    {
        const std::scoped_lock lock(mutex_);
        queue_.emplace_back(std::move(job));
    }
    wake_.notify_one();
}

void Writer::run() {
    bool blocked = false;
    while (take_queued(blocked)) {
        try {
            blocked = !serve();
            if (blocked) {
                expire_late_jobs();
            }
        } catch (const std::exception&) {
            fail_all(current_error());
        }
        std::erase_if(waiting_, [](const Job& job) { return job.done(); });
        if (!sessions_.any_open()) {
            checkpoints_.run_if_due();
        }
    }
    fail_all({ErrorCode::closed, "the plugin was closed before it could write"});
}

bool Writer::take_queued(bool blocked) {
    std::unique_lock lock(mutex_);
    const auto has_queued = [this] { return !queue_.empty() && queue_.front(); };
    const auto should_wake = [&] { return stopping_ || has_queued(); };
    if (waiting_.empty()) {
        wake_.wait(lock, should_wake);
    } else if (blocked && sessions_.any_open()) {
        wake_.wait_until(
            lock, std::ranges::min_element(waiting_, {}, &Job::lock_deadline)->lock_deadline(),
            should_wake);
    } else if (blocked) {
        wake_.wait_for(lock, poll_interval, should_wake);
    }
    for (; has_queued(); queue_.pop_front()) {
        waiting_.push_back(std::move(*queue_.front()));
    }
    return !stopping_;
}

bool Writer::serve() {
    for (auto& job : waiting_) {
        if (job.ends_session() && !job.done()) {
            cancel_waiting(job.session());
        }
        if (!job.done()) {
            sessions_.serve(job);
        }
    }
    std::erase_if(waiting_, [](const Job& job) { return job.done(); });
    if (waiting_.empty()) {
        return true;
    }
    if (sessions_.any_open() || !(is_set_up_ || try_set_up()) || !transaction_.try_begin()) {
        return false;
    }
    const auto in_session =
        std::ranges::find_if(waiting_, [](const Job& job) { return job.session() != 0; });
    if (in_session == waiting_.begin()) {
        sessions_.open(waiting_.front());
    } else {
        group_.attempt(transaction_, {waiting_.begin(), in_session});
    }
    return true;
}

// The switch to WAL mode needs the file to itself. Only while SQLite itself waits for that does it
// keep new readers out.
bool Writer::try_set_up() {
    auto& connection = transaction_.connection();
    const auto left = std::chrono::floor<std::chrono::milliseconds>(
        std::ranges::min_element(waiting_, {}, &Job::lock_deadline)->lock_deadline() -
        Job::Clock::now());
    const BusyTimeout waiting(connection, std::min(left, longest_wait_for_readers));
    try {
        connection.configure(options_);
        switch_to_wal(connection);
        is_set_up_ = true;
    } catch (const SqliteError& error) {
        if (error.primary_result() != SQLITE_BUSY) {
            throw;
        }
    }
    return is_set_up_;
}

// The host ends a session whose call it has timed out. If that call still waits, it would open
// the session anew, and nobody would ever end it.
void Writer::cancel_waiting(std::uint64_t session) {
    for (auto& job : waiting_) {
        if (job.session() == session && !job.ends_session() && !job.done()) {
            sessions_.fail(job, {ErrorCode::cancelled, "the session ended before this could run"});
        }
    }
}

void Writer::expire_late_jobs() {
    const auto now = Job::Clock::now();
    for (auto& job : waiting_) {
        if (job.lock_deadline() <= now) {
            sessions_.fail(job, {ErrorCode::timeout,
                                 sessions_.any_open()
                                     ? "database is locked by an open session; nothing was written"
                                     : "database is locked by another connection; nothing was "
                                       "written"});
        }
    }
}

void Writer::fail_all(const Error& error) {
    sessions_.abort(error);
    transaction_.rollback();
    for (auto& job : waiting_) {
        if (!job.done()) {
            sessions_.fail(job, error);
        }
    }
}

}  // namespace sheaf::sqlite
