#include "run/job.hpp"

#include <algorithm>
#include <optional>
#include <utility>

namespace sheaf::sqlite {
namespace {

using std::chrono::milliseconds;

// A write that the host times out has an unknown outcome. Giving up a little earlier lets the
// caller know that nothing was written.
Job::Clock::time_point patience_for(milliseconds time_left) {
    const auto left = std::min<milliseconds>(time_left, std::chrono::hours(24 * 365));
    return Job::Clock::now() + left - std::min(left / 5, milliseconds(250));
}

}  // namespace

Job::Job(plugin::Call call, std::unique_ptr<Work> work) noexcept
    : call_(std::move(call)),
      work_(std::move(work)),
      size_(call_.size()),
      session_(call_.session()),
      patience_(patience_for(call_.time_left())),
      atomic_(call_.atomic()),
      skips_(call_.skips_session()) {}

Job::Outcome Job::run_unit(Transaction& transaction, bool guarded) {
    const auto first = reached_;
    if (first == 0) {
        answers_.resize(size_);
    }
    reached_ = atomic_ ? size_ : first + 1;
    if (!atomic_ && call_[first].resolved()) {
        return Outcome::applied;
    }

    auto& connection = transaction.connection();
    const auto mark = transaction.mark();
    const auto changes = sqlite3_total_changes64(connection.handle());
    auto current = first;
    bool saved = false;
    try {
        if (guarded) {
            connection.cached("SAVEPOINT unit").run();
            saved = true;
        }
        apply_unit(transaction, current);
        if (guarded) {
            connection.cached("RELEASE unit").run();
        }
        return Outcome::applied;
    } catch (const std::exception&) {
        answers_.drop(first, reached_);
        answers_.error(call_[current], current_error());
    }

    if (!connection.in_transaction()) {
        return Outcome::lost;
    }
    if (saved) {
        if (sqlite3_exec(connection.handle(), "ROLLBACK TO unit; RELEASE unit", nullptr, nullptr,
                         nullptr) != SQLITE_OK) {
            return Outcome::lost;
        }
        connection.rolled_back();
    } else if (sqlite3_total_changes64(connection.handle()) != changes) {
        return Outcome::spoiled;
    }
    transaction.unwind(mark);
    return Outcome::refused;
}

void Job::apply_unit(Transaction& transaction, std::size_t& current) {
    if (atomic_ && call_.time_left().count() == 0) {
        throw Error(ErrorCode::timeout, "time ran out before the writer was free");
    }
    // A unit commits as if it were alone, so a neighbour may neither mend a deferred foreign key
    // for it nor suffer from one. A session's units commit together, and may.
    const bool checks_keys = session() == 0;
    std::optional<std::size_t> breaker;
    work_->begin(transaction, call_);
    for (auto index = current; index < reached_;) {
        if (const auto count = atomic_ ? take_short_cut(transaction, index) : 0; count > 0) {
            index += count;
            continue;
        }
        current = index++;
        work_->apply(transaction, call_[current], answers_);
        if (checks_keys && transaction.breaks_foreign_keys()) {
            breaker = breaker.value_or(current);
        } else {
            breaker.reset();
        }
    }
    work_->end(transaction);
    if (breaker) {
        current = *breaker;
        throw foreign_key_error();
    }
}

std::size_t Job::run_units(Transaction& transaction, std::size_t limit) {
    if (atomic_ || limit < run_length) {
        return 0;
    }
    const auto count = take_short_cut(transaction, reached_);
    reached_ += count;
    return count;
}

std::size_t Job::take_short_cut(Transaction& transaction, std::size_t first) {
    // A session cannot start over.
    if (first < next_run_ || size_ - first < run_length || session() != 0) {
        return 0;
    }
    try {
        answers_.resize(size_);
        const auto count = work_->apply_run(transaction, call_, first, answers_);
        if (count < run_length) {
            next_run_ = first + count + run_length;
        }
        return count;
    } catch (const std::exception&) {
        next_run_ = size_;
        throw StartOver{};
    }
}

void Job::settle() {
    answers_.deliver(call_, settled_, reached_);
    settled_ = reached_;
    if (done()) {
        call_.finish();
    } else {
        call_.publish();
    }
}

void Job::fail_reached(const Error& error) noexcept {
    for (; settled_ < reached_; ++settled_) {
        const auto op = call_[settled_];
        const bool only_read = error.code() == ErrorCode::outcome_unknown && is_read(op.type());
        op.set_error(only_read ? ErrorCode::backend : error.code(), error.what());
    }
}

void Job::fail(const Error& error) noexcept {
    call_.fail(error.code(), error.what());
    finish();
}

void Job::fail_around_last_unit(const Error& error) {
    answers_.deliver(call_, reached_ - 1, reached_);
    fail(error);
}

void Job::finish() noexcept {
    call_.finish();
    settled_ = reached_ = size_;
}

void Job::rewind() noexcept {
    answers_.drop(settled_, reached_);
    reached_ = settled_;
}

}  // namespace sheaf::sqlite
