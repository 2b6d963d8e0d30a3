// What stands behind a Session.
#pragma once

#include "bulk/runner.hpp"
#include "runtime/async_semaphore.hpp"

#include <atomic>
#include <memory>
#include <optional>

namespace sheaf::detail {

/// Between its calls it holds no WorkGuard and no Routing, so neither a close nor a reload waits
/// for it. Only for the loop, except where it says otherwise.
class SessionState final : public Transaction, public std::enable_shared_from_this<SessionState> {
public:
    SessionState(Ref<Context> store, OpenJournal open_journal);

    /// These four are safe from any thread.
    [[nodiscard]] const Ref<Context>& store() const noexcept { return store_; }
    /// Notes that a bulk was refused before it reached the loop.
    void lose_bulk() noexcept { lost_bulk_ = true; }
    /// True once. Only that bulk waits for its thread's earlier calls, since later ones may be
    /// waiting for the session's locks.
    bool is_first_bulk() noexcept { return !has_bulks_.exchange(true); }
    /// Rolls back what is still open, without waiting.
    void drop() noexcept;

    Task<BulkResult> execute(AsyncOperation& operation, BulkDraft& draft,
                             const BulkOptions& options);
    /// For a bulk that skips the session. Its writes come between two of the session's calls.
    Task<BulkResult> execute_outside(AsyncOperation& operation, BulkDraft& draft,
                                     const BulkOptions& options);
    Task<BulkResult> commit(AsyncOperation& operation);
    Task<void> rollback(AsyncOperation& operation);

private:
    /// `failed` is rolled back too, but by a failure that `commit` has yet to report.
    enum class Status : std::uint8_t { open, failed, committed, rolled_back };

    void on_timeout() override { overdue_ = true; }
    void on_late_finish() override;

    void check_open() const;
    /// Throws if the session has begun in a plugin that is not in that Routing.
    void check_plugin(const Routing& routing) const;
    void bind(const AsyncOperation& operation, Instance& plugin, const std::string& group);
    void unbind();
    /// Gives the jobs that go to the session's plugin its number, and says whether they are inside.
    [[nodiscard]] PrepareJob tie_jobs(bool inside);
    /// Runs one of the session's own jobs.
    Task<JobResult> run_job(AsyncOperation& operation, const BoundHook* hook,
                            std::shared_ptr<const Routing> routing, std::vector<Request> requests);
    Task<JobResult> end_transaction(AsyncOperation& operation, const Instance& plugin,
                                    std::shared_ptr<const Routing> routing, OpType how);

    Task<BulkResult> write(AsyncOperation& operation, BulkDraft& draft, const BulkOptions& options);
    Task<void> make_permanent(AsyncOperation& operation, std::shared_ptr<const Routing> routing);
    Task<void> fail(AsyncOperation& operation, Error error);
    Task<void> undo(AsyncOperation& operation);

    Ref<Context> store_;
    OpenJournal open_journal_;
    const std::uint64_t number_;
    AsyncSemaphore mutex_{1};
    Status status_ = Status::open;
    std::optional<Error> failure_;
    std::atomic<bool> lost_bulk_{false};
    std::atomic<bool> has_bulks_{false};

    std::weak_ptr<Instance> plugin_;
    /// Of the thread that began it.
    std::uint32_t origin_ = 0;
    std::string group_{default_group};
    /// What errors about the commit name as their collection.
    const CollectionInfo* subject_ = nullptr;
    /// The plugin has a transaction for it, and has not been told to end it.
    bool begun_ = false;
    /// The plugin still holds a call that has timed out.
    bool overdue_ = false;
    /// Its commit failed, but may have landed.
    bool in_doubt_ = false;

    BulkCounts counts_;
    PendingEffects effects_;
};

}  // namespace sheaf::detail
