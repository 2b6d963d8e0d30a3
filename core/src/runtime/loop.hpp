// The store's loop: takes work from any thread, and does it one thing at a time.
#pragma once

#include "future/fork.hpp"
#include "observe/logger.hpp"
#include "runtime/host_hooks.hpp"
#include "runtime/timers.hpp"

#include <sheaf/detail/state.hpp>
#include <sheaf/executor.hpp>

#include <atomic>
#include <condition_variable>
#include <memory>
#include <mutex>
#include <new>
#include <optional>
#include <span>
#include <vector>

namespace sheaf::detail {

/// Work gathers in an inbox, and each pass takes all of it, so that a lock, a post and a reading of
/// the clock are paid per batch. Passes run on the executor, on a thread that waits for a future,
/// or on one that waits for the close; never two at once.
///
/// Handles and futures count references to the loop, and the loop keeps the rest of the store.
class Loop final : public Context {
public:
    /// What a pass does with operations. To the loop they are only the states of futures.
    class Client {
    public:
        /// Takes over the references. It comes first in each pass.
        virtual void admit(std::span<State* const> ops, Time now) = 0;
        /// Comes after the tasks and timers. Tells whether it wants another pass.
        virtual bool work(Time now, bool closing) = 0;
        /// When it next has work, if nothing arrives.
        [[nodiscard]] virtual Time next_event() = 0;
        /// Whether no caller waits, so that a close may end.
        [[nodiscard]] virtual bool idle() const = 0;

    protected:
        ~Client() = default;
    };

    /// The parts of the store that lie above the loop.
    class Parts {
    public:
        virtual ~Parts() = default;
        /// Called once, when a close has completed every call.
        virtual void shut_down() = 0;
    };

    /// A null driver means a thread of its own.
    explicit Loop(std::unique_ptr<Driver> driver);

    /// A forked child never destroys an inherited store: its threads cannot be joined, and its
    /// plugins' files and connections are the parent's.
    static void operator delete(Loop* loop, std::destroying_delete_t /*tag*/) noexcept;
    static void* operator new(std::size_t size) { return ::operator new(size); }
    static void operator delete(void* memory) noexcept { ::operator delete(memory); }

    static Loop& of(const Ref<Context>& context) noexcept { return static_cast<Loop&>(*context); }

    /// Both are set once, before any work. The client is one of the parts.
    void set_client(Client& client) noexcept { client_ = &client; }
    void set_parts(std::unique_ptr<Parts> parts) noexcept { parts_ = std::move(parts); }
    [[nodiscard]] Client& client() const noexcept { return *client_; }
    [[nodiscard]] Parts& parts() const noexcept { return *parts_; }

    // These are safe from any thread.

    /// Takes over the references and gives nothing, or takes none and gives `closed` or
    /// `overloaded`. Work that was `accepted` earlier, as under a WorkGuard, is never refused.
    std::optional<Error> submit(std::span<State* const> ops, bool accepted);
    /// Runs the store's own code, after the operations submitted so far are admitted.
    /// After the close it runs at once, on this thread.
    void post(Callback task);
    /// Runs the host's code, which a thread that waits for a future never does.
    void defer(Callback callback) override;

    /// How many operations are queued or with a plugin, and whether `count` more would fit.
    [[nodiscard]] std::size_t pending() const noexcept {
        return pending_.load(std::memory_order_relaxed);
    }
    [[nodiscard]] bool has_room(std::size_t count) const noexcept {
        const auto wanted = pending() + count;
        const auto limit = max_pending_.load(std::memory_order_relaxed);
        return wanted <= limit || wanted - limit <= exempt_.load(std::memory_order_relaxed);
    }
    void set_max_pending(std::size_t count) noexcept { max_pending_ = count; }
    void add_pending(std::size_t count) noexcept { pending_.fetch_add(count); }
    void remove_pending(std::size_t count) noexcept { pending_.fetch_sub(count); }
    /// That many pending operations are Sheaf's own, and do not count against the limit.
    void add_exempt(std::size_t count) noexcept { exempt_.fetch_add(count); }
    void remove_exempt(std::size_t count) noexcept { exempt_.fetch_sub(count); }

    [[nodiscard]] Time now() const;
    [[nodiscard]] bool has_own_thread() const noexcept { return own_thread_; }
    [[nodiscard]] bool inside_pass() const noexcept;
    [[nodiscard]] bool on_executor() const override;
    void run_while_waiting(const State& state) override;
    [[nodiscard]] bool on_waiting_thread() const noexcept override;

    /// Shared with plugins' threads, which may outlive the loop.
    [[nodiscard]] const std::shared_ptr<Logger>& logger() const noexcept { return logger_; }
    void report_exception(const std::exception_ptr& exception) noexcept override;
    /// Runs it, and reports what it throws.
    template <class Function>
    void run_guarded(const Function& function) noexcept {
        try {
            function();
        } catch (...) {
            report_exception(std::current_exception());
        }
    }

    [[nodiscard]] HostHooks& host_hooks() noexcept { return host_hooks_; }

    /// Refuses new work. Once the rest is done it shuts the parts down, and completes `closed`.
    void close_soon(Ref<State> closed);
    /// The same, but it does that work itself, and does not trouble the executor.
    void drain();
    [[nodiscard]] bool closing() const noexcept { return closing_.load(); }
    static Error closed_error() { return {ErrorCode::closed, "the store is closed"}; }

    // These are for a pass.

    /// The time at which this pass began.
    [[nodiscard]] Time pass_time() const noexcept { return pass_time_; }
    [[nodiscard]] Timers& timers() noexcept { return timers_; }

private:
    friend class HostHookGuard;
    friend class WorkGuard;

    using Lock = std::unique_lock<std::mutex>;

    struct Inbox {
        std::vector<State*> ops;
        std::vector<Callback> tasks;
        std::vector<Callback> callbacks;
    };

    void begin_work();
    void end_work();
    void resume_close();
    [[nodiscard]] bool has_own_work() const noexcept;
    [[nodiscard]] bool has_work() const noexcept;
    [[nodiscard]] Time clock() const;
    [[nodiscard]] std::optional<Error> refusal(std::size_t count) const;
    void begin_close();
    void wake();
    void on_wake(bool by_alarm);
    void pass(Lock& lock, bool waiting);
    bool work(bool closing);
    void run_all(std::vector<Callback>& tasks);
    void set_alarm();
    void shut_down(Lock& lock);

    const bool own_thread_;
    const std::shared_ptr<Logger> logger_ = std::make_shared<Logger>();
    HostHooks host_hooks_{*logger_};
    Client* client_ = nullptr;
    std::atomic<bool> closing_{false};
    std::atomic<std::size_t> max_pending_{SIZE_MAX};
    std::atomic<std::size_t> exempt_{0};

    mutable std::mutex mutex_;
    std::condition_variable drainers_wake_;
    std::unique_ptr<Driver> driver_;
    Inbox inbox_;
    /// A wake-up is posted; a pass is under way; one is wanted though the inbox is empty.
    bool posted_ = false;
    bool running_ = false;
    bool again_ = false;
    Time alarm_ = Time::max();
    Time next_event_ = Time::max();
    std::size_t guards_ = 0;
    std::size_t drainers_ = 0;
    std::vector<Ref<State>> closed_;
    bool shut_ = false;
    std::atomic<std::size_t> pending_{0};

    // Only a pass touches these.
    Inbox taken_;
    Time pass_time_;
    Timers timers_;
    bool pauses_cut_ = false;

    /// Last, since the parts refer to the rest.
    std::unique_ptr<Parts> parts_;
};

/// Work of several steps that a close waits for. It counts as one pending operation.
class WorkGuard {
public:
    /// Throws `closed` or `overloaded`.
    explicit WorkGuard(Loop& loop) : loop_(loop) { loop.begin_work(); }
    WorkGuard(const WorkGuard&) = delete;
    WorkGuard& operator=(const WorkGuard&) = delete;
    ~WorkGuard() { loop_->end_work(); }

private:
    Ref<Loop> loop_;
};

/// One call of a hook of the host's, which a close waits for. With a null hook it does nothing.
/// The loop and the hook must outlive it.
class HostHookGuard {
public:
    HostHookGuard(Loop& loop, HostHooks::Entry* hook) noexcept : loop_(loop), hook_(hook) {
        if (hook_ != nullptr) {
            ++hook_->calls;
        }
    }
    HostHookGuard(const HostHookGuard&) = delete;
    HostHookGuard& operator=(const HostHookGuard&) = delete;
    ~HostHookGuard() {
        if (hook_ != nullptr && --hook_->calls == 0 && loop_.closing()) {
            loop_.resume_close();
        }
    }

private:
    Loop& loop_;
    HostHooks::Entry* hook_;
};

}  // namespace sheaf::detail
