#include "run/readers.hpp"

#include "db/passive_connection.hpp"

#include <sheaf/sdk/thread.hpp>

#include <chrono>
#include <optional>
#include <utility>

namespace sheaf::sqlite {
namespace {

/// A check costs a few plain steps, but one step on a computed column can take a millisecond.
constexpr int steps_between_time_checks = 1'000;

/// A connection that waits for locks, and works, only as long as someone wants the result.
class Reader {
public:
    Reader(const FileOptions& options, bool passive, const std::atomic<bool>& stopping) noexcept
        : options_(&options), is_passive_(passive), stopping_(&stopping) {}

    void read(plugin::Call& call, const ReadFunction& read_function) noexcept {
        call_ = &call;
        while (!try_read(call, read_function)) {
        }
        call_ = nullptr;
    }

    void disconnect() noexcept {
        ordinary_.reset();
        passive_.reset();
    }

private:
    bool try_read(plugin::Call& call, const ReadFunction& read_function) noexcept {
        Connection* connection = nullptr;
        bool done = true;
        try {
            connection = is_passive_ ? &connect_passively() : &connect();
            connection->cached("BEGIN").run();
            connection->refresh_schema();
            read_function(*connection, call);
            connection->cached("COMMIT").run();
            return true;
        } catch (const FileChanged&) {
            // A call that has been moved on is empty.
            done = call.size() == 0;
        } catch (...) {
            call.fail_with_current_exception();
        }
        if (connection != nullptr) {
            connection->rollback();
        }
        return done;
    }

    Connection& connect() {
        if (!ordinary_) {
            try {
                set_up(ordinary_.emplace(options_->path, Connection::Access::write));
            } catch (...) {
                ordinary_.reset();
                throw;
            }
        }
        return *ordinary_;
    }

    Connection& connect_passively() {
        if (!passive_) {
            passive_.emplace(options_->path, [this](Connection& opened) { set_up(opened); });
        }
        for (;;) {
            try {
                return passive_->get();
            } catch (const SqliteError& error) {
                if (error.primary_result() != SQLITE_BUSY || wait_for_lock(this, 0) == 0) {
                    throw;
                }
            }
        }
    }

    void set_up(Connection& connection) {
        sqlite3_busy_handler(connection.handle(), &wait_for_lock, this);
        sqlite3_progress_handler(connection.handle(), steps_between_time_checks, &should_interrupt,
                                 this);
        connection.configure(*options_);
    }

    static int should_interrupt(void* reader) {
        const auto& self = *static_cast<const Reader*>(reader);
        const bool late =
            self.call_ != nullptr && self.call_->size() > 0 && self.call_->time_left().count() == 0;
        return *self.stopping_ || late ? 1 : 0;
    }

    // In WAL mode, readers meet a lock only while another process recovers the log or closes the
    // file.
    static int wait_for_lock(void* reader, int /*attempts*/) {
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
        return 1 - should_interrupt(reader);
    }

    const FileOptions* options_;
    bool is_passive_;
    const std::atomic<bool>* stopping_;
    const plugin::Call* call_ = nullptr;
    std::optional<Connection> ordinary_;
    std::optional<PassiveConnection> passive_;
};

}  // namespace

Readers::Readers(FileOptions options, std::size_t max_threads, bool passive)
    : options_(std::move(options)), max_threads_(max_threads), passive_(passive) {}

Readers::~Readers() {
    {
        const std::scoped_lock lock(mutex_);
        stopping_ = true;
    }
    wake_.notify_all();
    for (auto& thread : threads_) {
        thread.join();
    }
    for (const auto& task : tasks_) {
        task.call.fail(ErrorCode::closed, "the plugin was closed before it could read");
    }
}

void Readers::submit(plugin::Call call, ReadFunction read_function) {
    {
        const std::scoped_lock lock(mutex_);
        if (busy_ + tasks_.size() >= threads_.size() && threads_.size() < max_threads_) {
            threads_.reserve(max_threads_);
            threads_.push_back(plugin::start_thread("sheaf-sql-read", [this] { run(); }));
        }
        tasks_.push_back({std::move(call), std::move(read_function)});
    }
    wake_.notify_one();
}

void Readers::run() {
    Reader reader(options_, passive_, stopping_);
    for (;;) {
        std::unique_lock lock(mutex_);
        wake_.wait(lock, [this] { return stopping_ || !tasks_.empty(); });
        if (stopping_) {
            // One at a time, or none might find that it is the last.
            reader.disconnect();
            return;
        }
        auto task = std::move(tasks_.front());
        tasks_.pop_front();
        ++busy_;
        lock.unlock();
        reader.read(task.call, task.read_function);
        // Before the call finishes, or its caller's next read would start another thread.
        --busy_;
    }
}

}  // namespace sheaf::sqlite
