// One file, with its writer and its readers.
#pragma once

#include "run/readers.hpp"
#include "run/writer.hpp"

#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <utility>

namespace sheaf::sqlite {

/// Hooks hand their calls to `read` or `write`. Neither waits, so no hook needs to be blocking.
class Database {
public:
    /// Opens nothing yet. The next four functions are for the plugin's start, in their order.
    Database(FileOptions options, std::size_t readers);

    /// Throws if the file cannot be used, and otherwise runs `look`, perhaps more than once. It
    /// leaves no trace: a write fails as SQLITE_READONLY, and a missing file appears empty.
    void inspect(const std::function<void(Connection&)>& look);
    /// Creates the file if it is missing or empty, and changes no other.
    void open();
    /// Runs `step` in a transaction, perhaps more than once.
    void change(const std::function<void(Connection&)>& step);
    void start();
    /// Ends the threads. After it no Work, ReadFunction or callback runs or exists.
    void stop() noexcept;

    /// These two hold from `open` on.
    [[nodiscard]] bool is_writable() const noexcept { return is_writable_; }
    [[nodiscard]] std::string path() const { return connection_->path(); }

    /// Runs on a reader, whatever the writer is doing, and sees all that was committed before.
    void read(plugin::Call call, ReadFunction read_function) {
        readers_->submit(std::move(call), std::move(read_function));
    }
    /// Runs on the writer, in one transaction with the other calls that wait for it. The call's
    /// flags, session and time-out are honoured.
    void write(plugin::Call call, std::unique_ptr<Work> work);
    /// For a call that reads first, but whose writes must not be overtaken meanwhile. Null if the
    /// file is read-only.
    [[nodiscard]] std::shared_ptr<Writer::QueueSlot> reserve_slot() {
        return is_writable_ ? std::make_shared<Writer::QueueSlot>(*writer_) : nullptr;
    }
    void end_session(plugin::Call call) { writer_->submit(std::move(call), nullptr); }

private:
    void refuse_writes(plugin::Call call, std::shared_ptr<Work> work);

    FileOptions options_;
    std::size_t max_readers_;
    bool is_new_ = false;
    bool is_stamped_ = false;
    bool found_log_ = false;
    bool is_writable_ = false;
    // In this order: readers hand calls to the writer, and the writer's connection closes last, so
    // that it folds the log into the file.
    std::optional<Connection> connection_;
    std::optional<Writer> writer_;
    std::optional<Readers> readers_;
};

}  // namespace sheaf::sqlite
