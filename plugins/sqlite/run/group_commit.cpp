#include "run/group_commit.hpp"

#include <algorithm>

namespace sheaf::sqlite {

void GroupCommit::attempt(Transaction& transaction, std::span<Job> jobs) {
    if (apply(transaction, jobs) && commit(transaction, jobs)) {
        use_savepoints_ = false;
        before_failure_ = unlimited;
        for (auto& job : jobs) {
            job.deliver();
        }
    } else {
        for (auto& job : jobs) {
            job.rewind();
        }
    }
    if (jobs.back().done()) {
        *this = {};
    }
}

bool GroupCommit::apply(Transaction& transaction, std::span<Job> jobs) try {
    using enum Job::Outcome;
    const auto max_units = std::min(before_failure_, per_commit_);
    units_ = 0;
    for (auto& job : jobs) {
        while (job.has_unit() && units_ < max_units) {
            if (const auto count = job.run_units(transaction, max_units - units_); count > 0) {
                units_ += count;
                continue;
            }
            const auto outcome =
                job.run_unit(transaction, use_savepoints_ || (job.atomic() && units_ > 0));
            if (outcome == applied || outcome == failed_clean) {
                ++units_;
                continue;
            }
            transaction.rollback();
            if (units_ == 0) {
                job.deliver();
            } else if (outcome == failed_dirty && !use_savepoints_) {
                use_savepoints_ = true;
            } else {
                before_failure_ = units_;
            }
            return false;
        }
    }
    return true;
} catch (const Job::Restart&) {
    transaction.rollback();
    return false;
}

bool GroupCommit::commit(Transaction& transaction, std::span<Job> jobs) {
    try {
        transaction.commit();
        per_commit_ = per_commit_ > unlimited / 2 ? unlimited : 2 * per_commit_;
    } catch (const Error& error) {
        if (units_ > 1 && error.code() != ErrorCode::outcome_unknown) {
            per_commit_ = units_ / 2;
            return false;
        }
        for (auto& job : jobs) {
            job.fail_reached(error);
        }
    }
    return true;
}

}  // namespace sheaf::sqlite
