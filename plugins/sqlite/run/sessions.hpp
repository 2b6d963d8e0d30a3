// Transactions that span several hook calls.
#pragma once

#include "run/job.hpp"

#include <cstdint>
#include <map>

namespace sheaf::sqlite {

/// SQLite has one write lock, so one session is open at a time, from its first call to its end.
class Sessions {
public:
    explicit Sessions(Transaction& transaction) noexcept : transaction_(&transaction) {}

    [[nodiscard]] bool any_open() const noexcept { return open_ != 0; }

    /// Finishes the job unless it has to wait for the write lock.
    void serve(Job& job);
    /// Turns the transaction that has just begun into the job's session, and runs the job.
    void open(Job& job);
    /// Fails a job, and with it its session.
    void fail(Job& job, const Error& error);
    /// Rolls back the open session, if there is one. Its later calls get the error.
    void abort(const Error& error);

private:
    void rollback() noexcept;
    void run(Job& job);
    void end(Job& job);

    Transaction* transaction_;
    std::uint64_t open_ = 0;
    /// Sessions that are rolled back already, but not yet ended by the host, and why.
    std::map<std::uint64_t, Error> failed_;
};

}  // namespace sheaf::sqlite
