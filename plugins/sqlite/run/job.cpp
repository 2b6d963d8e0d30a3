#include "run/job.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace sheaf::sqlite {
namespace {

using std::chrono::milliseconds;

// A write that the host times out has an unknown outcome. Giving up a little earlier lets the
// caller know that nothing was written.
Job::Clock::time_point lock_deadline_for(milliseconds time_left) {
    const auto left = std::min<milliseconds>(time_left, std::chrono::hours(24 * 365));
    return Job::Clock::now() + left - std::min(left / 5, milliseconds(250));
}

}  // namespace

Job::Job(plugin::Call call, std::unique_ptr<Work> work) noexcept
    : call_(std::move(call)),
      work_(std::move(work)),
      size_(call_.size()),
      session_(call_.session()),
      lock_deadline_(lock_deadline_for(call_.time_left())),
      atomic_(call_.atomic()),
      skips_(call_.skips_session()) {}

Job::Outcome Job::run_unit(Transaction& transaction, bool use_savepoint) {
    const auto first = reached_;
    if (first == 0) {
        results_.resize(size_);
    }
    reached_ = atomic_ ? size_ : first + 1;
    if (!atomic_ && call_[first].resolved()) {
        return Outcome::applied;
    }

    auto& connection = transaction.connection();
    const auto mark = transaction.mark();
    const auto writes = connection.writes();
    auto current = first;
    bool saved = false;
    try {
        if (use_savepoint) {
            connection.cached("SAVEPOINT unit").run();
            saved = true;
        }
        apply_unit(transaction, current);
        if (use_savepoint) {
            connection.cached("RELEASE unit").run();
        }
        return Outcome::applied;
    } catch (const std::exception&) {
        results_.drop(first, reached_);
        results_.error(call_[current], current_error());
    }

    if (!connection.in_transaction()) {
        return Outcome::rolled_back;
    }
    if (saved) {
        if (sqlite3_exec(connection.handle(), "ROLLBACK TO unit; RELEASE unit", nullptr, nullptr,
                         nullptr) != SQLITE_OK) {
            return Outcome::rolled_back;
        }
        connection.rolled_back();
    } else if (connection.writes() != writes) {
        return Outcome::failed_dirty;
    }
    transaction.unwind(mark);
    return Outcome::failed_clean;
}

void Job::apply_unit(Transaction& transaction, std::size_t& current) {
    if (atomic_ && call_.time_left().count() == 0) {
        throw Error(ErrorCode::timeout, "time ran out before the writer was free");
    }
    // A unit commits as if it were alone, so a neighbour may neither repair a deferred foreign key
    // for it nor suffer from one. A session's units commit together, and may.
    const bool checks_keys = session() == 0;
    std::optional<std::size_t> violator;
    work_->begin(transaction, call_);
    for (auto index = current; index < reached_;) {
        if (const auto count = atomic_ ? try_apply_run(transaction, index) : 0; count > 0) {
            index += count;
            continue;
        }
        current = index++;
        work_->apply(transaction, call_[current], results_);
        if (checks_keys && transaction.violates_foreign_keys()) {
            violator = violator.value_or(current);
        } else {
            violator.reset();
        }
    }
    work_->end(transaction);
    if (violator) {
        current = *violator;
        throw foreign_key_error();
    }
}

std::size_t Job::run_units(Transaction& transaction, std::size_t limit) {
    if (atomic_ || limit < run_length) {
        return 0;
    }
    const auto count = try_apply_run(transaction, reached_);
    reached_ += count;
    return count;
}

std::size_t Job::try_apply_run(Transaction& transaction, std::size_t first) {
    // A session cannot start over.
    if (first < next_run_ || size_ - first < run_length || session() != 0) {
        return 0;
    }
    try {
        results_.resize(size_);
        const auto count = work_->apply_run(transaction, call_, first, results_);
        if (count < run_length) {
            next_run_ = first + count + run_length;
        }
        return count;
    } catch (const std::exception&) {
        next_run_ = size_;
        throw Restart{};
    }
}

void Job::deliver() {
    results_.deliver(call_, delivered_, reached_);
    delivered_ = reached_;
    if (done()) {
        call_.finish();
    } else {
        call_.publish();
    }
}

void Job::fail_reached(const Error& error) noexcept {
    for (; delivered_ < reached_; ++delivered_) {
        const auto op = call_[delivered_];
        const bool only_read = error.code() == ErrorCode::outcome_unknown && is_read(op.type());
        op.set_error(only_read ? ErrorCode::backend : error.code(), error.what());
    }
}

void Job::fail(const Error& error) noexcept {
    call_.fail(error.code(), error.what());
    finish();
}

void Job::fail_around_last_unit(const Error& error) {
    results_.deliver(call_, reached_ - 1, reached_);
    fail(error);
}

void Job::finish() noexcept {
    call_.finish();
    delivered_ = reached_ = size_;
}

void Job::rewind() noexcept {
    results_.drop(delivered_, reached_);
    reached_ = delivered_;
}

}  // namespace sheaf::sqlite
