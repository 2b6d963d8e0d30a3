// One file, with its writer and its readers.
#pragma once

#include "run/readers.hpp"
#include "run/writer.hpp"

#include <cstddef>
#include <memory>
#include <optional>
#include <utility>

namespace sheaf::sqlite {

/// Hooks hand their calls to `read` or `write`. Neither waits, so no hook needs to be blocking.
class Database {
public:
    /// Opens or creates the file.
    Database(const FileOptions& options, std::size_t readers);

    /// The writer's connection, to be used only before `start`.
    [[nodiscard]] Connection& connection() noexcept { return connection_; }
    void start();
    /// Ends the threads. After it no Work, ReadFunction or callback runs or exists.
    void stop() noexcept;

    /// Runs on a reader, whatever the writer is doing, and sees all that was committed before.
    void read(plugin::Call call, ReadFunction read_function) {
        readers_->submit(std::move(call), std::move(read_function));
    }
    /// Runs on the writer, in one transaction with the other calls that wait for it. The call's
    /// flags, session and time-out are honoured.
    void write(plugin::Call call, std::unique_ptr<Work> work) {
        writer_->submit(std::move(call), std::move(work));
    }
    /// For a call that reads first, but whose writes must not be overtaken meanwhile.
    [[nodiscard]] std::shared_ptr<Writer::QueueSlot> reserve_slot() {
        return std::make_shared<Writer::QueueSlot>(*writer_);
    }
    void end_session(plugin::Call call) { writer_->submit(std::move(call), nullptr); }

private:
    // In this order: readers hand calls to the writer, and the last connection to close must be
    // one that can write, so that it folds the log into the file.
    Connection connection_;
    std::optional<Writer> writer_;
    std::optional<Readers> readers_;
};

}  // namespace sheaf::sqlite
