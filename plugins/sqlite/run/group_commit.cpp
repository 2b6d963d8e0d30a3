#include "run/group_commit.hpp"

#include <algorithm>

namespace sheaf::sqlite {

void GroupCommit::attempt(Transaction& transaction, std::span<Job> jobs) {
    if (apply(transaction, jobs) && commit(transaction, jobs)) {
        guard_all_ = false;
        before_culprit_ = unlimited;
        for (auto& job : jobs) {
            job.settle();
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
    const auto max_units = std::min(before_culprit_, per_commit_);
    units_ = 0;
    for (auto& job : jobs) {
        while (job.has_unit() && units_ < max_units) {
            if (const auto count = job.run_units(transaction, max_units - units_); count > 0) {
                units_ += count;
                continue;
            }
            const auto outcome =
                job.run_unit(transaction, guard_all_ || (job.atomic() && units_ > 0));
            if (outcome == applied || outcome == refused) {
                ++units_;
                continue;
            }
            transaction.rollback();
            if (units_ == 0) {
                job.settle();
            } else if (outcome == spoiled && !guard_all_) {
                guard_all_ = true;
            } else {
                before_culprit_ = units_;
            }
            return false;
        }
    }
    return true;
} catch (const Job::StartOver&) {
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
