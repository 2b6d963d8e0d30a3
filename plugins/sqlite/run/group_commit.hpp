// One transaction for every call that is waiting, with the outcomes that each would have alone.
#pragma once

#include "run/job.hpp"

#include <cstddef>
#include <limits>
#include <span>

namespace sheaf::sqlite {

/// A savepoint for each operation would cost more than most operations do, and nearly all that
/// fail do so before they write. So the first attempt goes without, and only a failure that
/// may leave traces makes the group start over with them.
///
/// Some failures, such as a full disk or RAISE(ROLLBACK), end the transaction. The units before
/// the one that failed are then run again and committed, and it gets the next transaction's first
/// place, where it can harm nobody. If the commit itself fails, the group is tried in halves.
class GroupCommit {
public:
    /// Runs the jobs in the open transaction, and ends that. Those not `done` need another attempt.
    void attempt(Transaction& transaction, std::span<Job> jobs);

private:
    static constexpr std::size_t unlimited = std::numeric_limits<std::size_t>::max();

    /// These two return false if the transaction was rolled back, and must be tried again.
    bool apply(Transaction& transaction, std::span<Job> jobs);
    bool commit(Transaction& transaction, std::span<Job> jobs);

    bool use_savepoints_ = false;
    std::size_t units_ = 0;
    /// How many units may run ahead of one that is known to fail, and how many fit in a commit.
    std::size_t before_failure_ = unlimited;
    std::size_t per_commit_ = unlimited;
};

}  // namespace sheaf::sqlite
