// The store's loop: takes work from any thread, and does it one thing at a time.
#pragma once

#include "dispatch/dispatcher.hpp"

#include <sheaf/executor.hpp>

#include <atomic>
#include <condition_variable>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

namespace sheaf::detail {

/// Work gathers in an inbox, and each pass takes all of it, so that a lock, a post and a reading of
/// the clock are paid per batch. Passes run on the executor, on a thread that waits for a future
/// (`lend`), or on one that waits for the close (`drain`); never two at once.
class Loop {
public:
    using Timer = std::pair<Time, std::uint64_t>;

    /// A null driver means a thread of its own.
    Loop(Engine& engine, std::unique_ptr<Driver> driver);
    Loop(const Loop&) = delete;
    Loop& operator=(const Loop&) = delete;
    ~Loop();

    // These are safe from any thread.

    /// Takes over the references and gives nothing, or takes none and gives `closed` or
    /// `overloaded`. Work that is part of an Activity is never refused.
    std::optional<ErrorCode> submit(std::span<Op* const> ops, bool part_of_activity);
    /// Runs the store's own code, after the operations submitted so far are with the batcher.
    /// After the close it runs at once, on this thread.
    void post(Task task);
    /// Runs the host's code, which a lent thread never does.
    void defer(Task callback);
    void configure(Rules rules);

    /// Gives `closed` or `overloaded`, or begins one.
    std::optional<ErrorCode> begin_activity();
    void end_activity();
    [[nodiscard]] std::size_t pending() const noexcept {
        return pending_.load(std::memory_order_relaxed);
    }
    void add_pending(std::size_t count) noexcept { pending_.fetch_add(count); }
    void remove_pending(std::size_t count) noexcept { pending_.fetch_sub(count); }

    [[nodiscard]] Time now() const;
    [[nodiscard]] bool on_executor() const;
    void lend(const State& state);
    [[nodiscard]] bool lent() const noexcept;

    /// Refuses new work. Once the rest is done it has the engine shut down, and settles `closed`.
    void close_soon(Ref<State> closed);
    /// The same, but it does that work itself, and does not trouble the executor.
    void drain();
    [[nodiscard]] bool closing() const noexcept { return closing_.load(); }

    // These are for the loop itself.

    [[nodiscard]] Dispatcher& dispatcher() noexcept { return dispatcher_; }
    /// The time at which this pass began.
    [[nodiscard]] Time pass_time() const noexcept { return pass_time_; }
    [[nodiscard]] std::chrono::milliseconds timeout() noexcept {
        return dispatcher_.batcher().rules().timeout;
    }
    /// A close does not wait out a timer that is a `pause`, but fires it.
    Timer add_timer(Time when, Task task, bool pause);
    void cancel_timer(Timer timer) { timers_.erase(timer); }

private:
    using Lock = std::unique_lock<std::mutex>;

    struct Inbox {
        std::vector<Op*> ops;
        std::vector<Task> tasks;
        std::vector<Task> callbacks;
        std::unique_ptr<Rules> rules;
    };
    struct Alarm {
        Task task;
        bool pause;
    };

    [[nodiscard]] bool has_own_work() const noexcept;
    [[nodiscard]] bool has_work() const noexcept;
    [[nodiscard]] Time clock() const;
    [[nodiscard]] std::optional<ErrorCode> refusal(std::size_t count) const noexcept;
    void begin_close();
    void wake();
    void turn(bool alarmed);
    void pass(Lock& lock, bool lent);
    bool work(bool closing);
    void run_all(std::vector<Task>& tasks);
    void fire_timers(bool closing);
    void set_alarm();
    void shut_down(Lock& lock);

    Engine& engine_;
    const bool own_thread_;

    mutable std::mutex mutex_;
    std::condition_variable drainers_wake_;
    std::unique_ptr<Driver> driver_;
    Inbox inbox_;
    /// A turn is posted; a pass is under way; one is wanted though the inbox is empty.
    bool posted_ = false;
    bool running_ = false;
    bool again_ = false;
    Time alarm_ = Time::max();
    Time next_event_ = Time::max();
    std::size_t activities_ = 0;
    std::size_t drainers_ = 0;
    std::vector<Ref<State>> closed_;
    bool shut_ = false;
    std::atomic<bool> closing_{false};
    std::atomic<std::size_t> pending_{0};

    // Only a pass touches these.
    Dispatcher dispatcher_;
    Inbox taken_;
    Time pass_time_;
    unsigned tick_rounds_ = 0;
    bool pauses_cut_ = false;
    std::map<Timer, Alarm> timers_;
    std::uint64_t timers_added_ = 0;
};

}  // namespace sheaf::detail
