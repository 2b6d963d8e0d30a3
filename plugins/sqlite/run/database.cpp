#include "run/database.hpp"

#include "db/format.hpp"
#include "db/passive_connection.hpp"
#include "db/retry.hpp"

#include <filesystem>

namespace sheaf::sqlite {
namespace {

/// Has a Work answer a read on a reader's connection, as a unit that is then rolled back.
void apply_read(Work& work, Connection& connection, const plugin::Call& call,
                const plugin::Operation& op, PendingResults& results) {
    Transaction transaction(connection);
    try {
        work.begin(transaction, call);
        work.apply(transaction, op, results);
        work.end(transaction);
    } catch (const Error& error) {
        results.error(op, error);
    } catch (...) {
        transaction.unwind({});
        throw;
    }
    transaction.unwind({});
    results.deliver(call, op.index(), op.index() + 1);
}

}  // namespace

Database::Database(FileOptions options, std::size_t readers)
    : options_(std::move(options)), max_readers_(readers) {}

void Database::inspect(const std::function<void(Connection&)>& look) {
    std::error_code unknown;
    if (!std::filesystem::is_regular_file(path_of_utf8(options_.path), unknown)) {
        is_new_ = true;
        Connection empty(":memory:", Connection::Access::read);
        look(empty);
        return;
    }
    const auto attempt = [&] {
        PassiveConnection file(options_.path, [](Connection& /*connection*/) {});
        sqlite::inspect(file, [&](Connection& connection) {
            check_file(connection);
            is_new_ = connection.integer("PRAGMA page_count") == 0;
            is_stamped_ = read_format(connection) > 0;
            found_log_ = std::filesystem::exists(path_of_utf8(connection.path() + "-wal"), unknown);
            look(connection);
        });
    };
    try {
        attempt();
    } catch (const SqliteError& error) {
        if (error.result() != SQLITE_READONLY_ROLLBACK) {
            throw;
        }
        // A crash has left half a transaction, and nothing can be read until that is undone.
        Connection recovery(options_.path, Connection::Access::write);
        retry_while_busy([&] { recovery.refresh_schema(); });
        attempt();
    }
}

void Database::open() {
    auto& connection = connection_.emplace(options_.path, Connection::Access::create);
    is_writable_ = may_write(connection);
    if (is_new_ && is_writable_) {
        retry_while_busy([&] { switch_to_wal(connection); });
        change(&stamp_file);
    } else if (is_stamped_ && is_writable_ && !found_log_) {
        // This opens the log, so that a host which asks what files the store uses sees them all.
        retry_while_busy([&] { connection.refresh_schema(); });
    }
}

void Database::change(const std::function<void(Connection&)>& step) {
    auto& connection = *connection_;
    Checkpoints checkpoints(connection);
    // Outside WAL mode, a commit has to wait for readers.
    const BusyTimeout waiting(connection, std::chrono::seconds(5));
    retry_while_busy([&] {
        connection.configure(options_);
        transact(connection, [&] { step(connection); });
    });
    checkpoints.run_if_due();
}

void Database::start() {
    writer_.emplace(*connection_, options_);
    // A log that we found is not ours to fold into the file, unless we write.
    readers_.emplace(options_, max_readers_, !is_writable_ || found_log_);
}

void Database::stop() noexcept {
    readers_.reset();
    writer_.reset();
}

void Database::write(plugin::Call call, std::unique_ptr<Work> work) {
    if (is_writable_) {
        writer_->submit(std::move(call), std::move(work));
    } else {
        refuse_writes(std::move(call), std::move(work));
    }
}

void Database::refuse_writes(plugin::Call call, std::shared_ptr<Work> work) {
    bool has_reads = false;
    for (const auto op : call) {
        if (is_read(op.type())) {
            has_reads = true;
        } else if (!op.resolved()) {
            op.set_error(
                ErrorCode::unauthorized,
                "the database is read-only: its file or its folder does not allow writing");
        }
    }
    if (!has_reads) {
        return;
    }
    read(std::move(call), [work = std::move(work)](Connection& connection, plugin::Call& held) {
        PendingResults results;
        results.resize(held.size());
        for (const auto op : held) {
            if (!op.resolved()) {
                apply_read(*work, connection, held, op, results);
            }
        }
    });
}

}  // namespace sheaf::sqlite
