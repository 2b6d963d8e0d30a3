// A hook call on its way through the writer.
#pragma once

#include "run/work.hpp"

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <memory>

namespace sheaf::sqlite {

/// Operations before `delivered_` have their results. Those from there to `reached_` are applied in
/// the open transaction. The call is finished when the job is destroyed.
class Job {
public:
    using Clock = std::chrono::steady_clock;

    enum class Outcome : std::uint8_t {
        applied,
        /// The unit failed, and left the transaction as it was.
        failed_clean,
        /// The unit failed after it had begun to write, without a savepoint.
        failed_dirty,
        /// The unit failed, and SQLite rolled the whole transaction back.
        rolled_back,
    };

    /// Thrown when `Work::apply_run` fails. Roll back and retry; the job then does without it.
    struct Restart {};

    /// Without `work`, the call is one that ends a session.
    Job(plugin::Call call, std::unique_ptr<Work> work) noexcept;

    [[nodiscard]] const plugin::Call& call() const noexcept { return call_; }
    [[nodiscard]] bool atomic() const noexcept { return atomic_; }
    [[nodiscard]] bool ends_session() const noexcept { return work_ == nullptr; }
    /// The session that it runs in, and the one that it skips; 0 for none.
    [[nodiscard]] std::uint64_t session() const noexcept { return skips_ ? 0 : session_; }
    [[nodiscard]] std::uint64_t skipped_session() const noexcept { return skips_ ? session_ : 0; }
    /// When to stop waiting for the lock.
    [[nodiscard]] Clock::time_point lock_deadline() const noexcept { return lock_deadline_; }

    [[nodiscard]] bool has_unit() const noexcept { return reached_ < size_; }
    [[nodiscard]] bool done() const noexcept { return delivered_ == size_; }

    /// Runs the next unit, inside a savepoint if `use_savepoint`.
    Outcome run_unit(Transaction& transaction, bool use_savepoint);
    /// Runs several units in one go if it can, but at most `limit`. Gives how many.
    std::size_t run_units(Transaction& transaction, std::size_t limit);
    /// Hands over the results of what has been run.
    void deliver();
    /// Fails what has been run, or everything that is left.
    void fail_reached(const Error& error) noexcept;
    void fail(const Error& error) noexcept;
    /// Gives the latest operation its own error, and all others that one.
    void fail_around_last_unit(const Error& error);
    /// For a call that has been resolved directly.
    void finish() noexcept;
    /// Forgets what has been run, since it was rolled back.
    void rewind() noexcept;

private:
    void apply_unit(Transaction& transaction, std::size_t& current);
    std::size_t try_apply_run(Transaction& transaction, std::size_t first);

    plugin::Call call_;
    std::unique_ptr<Work> work_;
    PendingResults results_;
    std::size_t size_;
    std::size_t delivered_ = 0;
    std::size_t reached_ = 0;
    /// Where `Work::apply_run` is next worth a try.
    std::size_t next_run_ = 0;
    std::uint64_t session_;
    Clock::time_point lock_deadline_;
    bool atomic_;
    bool skips_;
};

}  // namespace sheaf::sqlite
