// What stands behind a Session.
#pragma once

#include "bulk/agenda.hpp"
#include "bulk/phase_one.hpp"
#include "bulk/turnstile.hpp"

#include <atomic>
#include <memory>
#include <optional>

namespace sheaf::detail {

/// Between its calls it holds no Activity and no Routing, so neither a close nor a reload waits
/// for it. Only for the loop, except where it says otherwise.
class SessionState : public std::enable_shared_from_this<SessionState> {
public:
    explicit SessionState(Engine& engine);

    /// These three are safe from any thread.
    [[nodiscard]] Engine& engine() const noexcept { return *engine_; }
    /// Notes that a bulk was turned away before it reached the loop.
    void lose_bulk() noexcept { lost_bulk_ = true; }
    /// Rolls back what is still open, without waiting.
    void drop() noexcept;

    Flow<BulkResult> execute(Errand& errand, BulkDraft& draft, const BulkOptions& options);
    Flow<BulkResult> commit(Errand& errand);
    Flow<void> rollback(Errand& errand);

    /// For a bulk that skips the session: its turn, and what it tells the plugin during it.
    Flow<Turnstile::Turn> take_turn() { return turnstile_.take(); }
    [[nodiscard]] SessionLink link_from_outside() const;

private:
    /// `failed` is rolled back too, but by a failure that `commit` has yet to report.
    enum class Stage : std::uint8_t { open, failed, committed, rolled_back };

    void check_open() const;
    /// The session's plugin in that Routing; null if it has none yet. Throws if it is gone.
    [[nodiscard]] const Instance* plugin_in(const Routing& routing) const;
    void bind(Instance& plugin, const std::string& group);
    SessionLink link_from_inside(const Instance* plugin);

    Flow<BulkResult> write(Errand& errand, BulkDraft& draft, const BulkOptions& options);
    Flow<void> make_permanent(Errand& errand, std::shared_ptr<const Routing> routing,
                              std::optional<Outbox>& outbox);
    [[nodiscard]] Job job_for(const Instance& plugin, Hook hook,
                              std::shared_ptr<const Routing> routing);
    Flow<void> fail(Errand& errand, Error error);
    Flow<void> undo(Errand& errand);

    Ref<Engine> engine_;
    const std::uint64_t number_;
    Turnstile turnstile_;
    Stage stage_ = Stage::open;
    std::optional<Error> failure_;
    std::atomic<bool> lost_bulk_{false};

    std::weak_ptr<Instance> plugin_;
    std::string group_;
    /// What errors about the commit name as their collection.
    const CollectionInfo* subject_ = nullptr;
    /// The plugin has a transaction for it, and has not been told to end it.
    bool begun_ = false;
    /// The plugin still holds a call that has timed out.
    bool overdue_ = false;
    /// Its commit failed, but may have landed.
    bool in_doubt_ = false;

    BulkCounts counts_;
    Touched touched_;
    Agenda agenda_;
};

}  // namespace sheaf::detail
