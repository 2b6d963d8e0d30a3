#include "run/group_commit.hpp"

namespace sheaf::sqlite {

void GroupCommit::attempt(Transaction& transaction, std::span<Job> jobs) {
    if (!apply(transaction, jobs)) {
        for (auto& job : jobs) {
            job.rewind();
        }
        return;
    }
    guard_all_ = false;
    max_units_ = unlimited;
    try {
        transaction.commit();
    } catch (const Error& error) {
        for (auto& job : jobs) {
            job.fail_reached(error);
        }
    }
    for (auto& job : jobs) {
        job.settle();
    }
}

bool GroupCommit::apply(Transaction& transaction, std::span<Job> jobs) {
    using enum Job::Outcome;
    std::size_t units = 0;
    for (auto& job : jobs) {
        for (; job.has_unit() && units < max_units_; ++units) {
            const auto outcome =
                job.run_unit(transaction, guard_all_ || (job.atomic() && units > 0));
            if (outcome == applied || outcome == refused) {
                continue;
            }
            transaction.rollback();
            if (units == 0) {
                job.settle();
            } else if (outcome == spoiled && !guard_all_) {
                guard_all_ = true;
            } else {
                max_units_ = units;
            }
            return false;
        }
    }
    return true;
}

}  // namespace sheaf::sqlite
