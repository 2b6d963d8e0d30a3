#include "run/readers.hpp"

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
    Reader(const FileOptions& options, const std::atomic<bool>& stopping) noexcept
        : options_(&options), stopping_(&stopping) {}

    void read(plugin::Call& call, const ReadFunction& read_function) noexcept {
        call_ = &call;
        try {
            if (!connection_) {
                connect();
            }
            connection_->cached("BEGIN").run();
            connection_->refresh_schema();
            read_function(*connection_, call);
            connection_->cached("COMMIT").run();
        } catch (...) {
            call.fail_with_current_exception();
            if (connection_) {
                connection_->rollback();
            }
        }
        call_ = nullptr;
    }

private:
    void connect() {
        auto* handle = connection_.emplace(options_->path, Connection::Access::read).handle();
        sqlite3_busy_handler(handle, &wait_for_lock, this);
        sqlite3_progress_handler(handle, steps_between_time_checks, &should_interrupt, this);
        try {
            connection_->configure(*options_);
        } catch (...) {
            connection_.reset();
            throw;
        }
    }

    static int should_interrupt(void* reader) {
        const auto& self = *static_cast<const Reader*>(reader);
        // A call that has been moved on is empty.
        const bool late =
            self.call_ != nullptr && self.call_->size() > 0 && self.call_->time_left().count() == 0;
        return *self.stopping_ || late ? 1 : 0;
    }

    // Readers meet a lock only while another process recovers the log or closes the file.
    static int wait_for_lock(void* reader, int /*attempts*/) {
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
        return 1 - should_interrupt(reader);
    }

    const FileOptions* options_;
    const std::atomic<bool>* stopping_;
    const plugin::Call* call_ = nullptr;
    std::optional<Connection> connection_;
};

}  // namespace

Readers::Readers(FileOptions options, std::size_t max_threads)
    : options_(std::move(options)), max_threads_(max_threads) {}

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
            threads_.emplace_back([this] { run(); });
        }
        tasks_.push_back({std::move(call), std::move(read_function)});
    }
    wake_.notify_one();
}

void Readers::run() {
    Reader reader(options_, stopping_);
    for (;;) {
        std::unique_lock lock(mutex_);
        wake_.wait(lock, [this] { return stopping_ || !tasks_.empty(); });
        if (stopping_) {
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
