// What stands behind a Future. Not part of the API.
#pragma once

#include <sheaf/detail/callback.hpp>
#include <sheaf/detail/ref.hpp>
#include <sheaf/error.hpp>

#include <atomic>
#include <chrono>
#include <exception>
#include <memory>
#include <optional>
#include <vector>

namespace sheaf::detail {

class State;

/// What stands behind a Tick.
class TickState {
public:
    /// Sends what it holds. Afterwards it is not among the calling thread's open ticks.
    virtual void end() noexcept = 0;

protected:
    ~TickState() = default;
};

/// The latest of the calling thread's open ticks, or null.
extern constinit thread_local TickState* open_ticks;

/// The store's loop, as futures see it. It outlives the Store object while any of them does.
class Context : public Counted {
public:
    Context() noexcept;

    /// The `fork_generation` of the process that opened the store.
    [[nodiscard]] std::uint32_t generation() const noexcept { return generation_; }
    /// Whether the calling thread is one that the store needs in order to make progress.
    [[nodiscard]] virtual bool on_executor() const = 0;
    /// Lets a thread that is about to block on `state` run the store's loop, if the store allows.
    virtual void run_while_waiting(const State& state) = 0;
    /// Whether the calling thread is doing that now.
    [[nodiscard]] virtual bool on_waiting_thread() const noexcept = 0;
    /// Runs `task` on the store's loop, or on a spare thread once the store is closed.
    virtual void defer(Callback task) = 0;
    /// Reports an exception that escaped the host's callback.
    virtual void report_exception(const std::exception_ptr& exception) noexcept = 0;

private:
    std::uint32_t generation_;
};

/// Completed once by its producer. All else is safe from any thread.
class State : public Counted {
public:
    explicit State(Ref<Context> context) noexcept : context_(std::move(context)) {}
    ~State() override {
        if (!ready()) {
            drop_waiters();
        }
    }

    [[nodiscard]] bool ready() const noexcept {
        return waiters_.load(std::memory_order_acquire) == ready_mark();
    }
    /// The same, but in a forked child it first fails a state that only the parent could complete.
    bool poll() { return ready() || fail_if_inherited(); }
    /// Null only for a state that was complete from the start.
    [[nodiscard]] const Ref<Context>& context() const noexcept { return context_; }

    /// Blocks. Throws `bad_request` at once where that would deadlock.
    void wait() {
        if (!ready() || open_ticks != nullptr) {
            block(std::nullopt);
        }
    }
    bool block(std::optional<std::chrono::nanoseconds> limit);
    /// Keeps `task` to run on completion and returns true, or leaves it alone if that has happened.
    bool subscribe(Callback& task);
    /// Runs `task` on completion, or now. Either way, what it throws goes to the store's log.
    void when_ready(Callback task) {
        if (!subscribe(task)) {
            run_guarded(*task.node(), context_);
        }
    }
    virtual void cancel() {}

    /// Once ready: the failure, or null.
    [[nodiscard]] const Error* error() const noexcept {
        return failure_ ? &failure_->error : nullptr;
    }
    [[nodiscard]] std::exception_ptr exception() const;
    void throw_if_failed() const {
        if (failure_) {
            std::rethrow_exception(exception());
        }
    }

    /// For the producer, after it has stored the value.
    void complete() noexcept {
        void* const waiters = waiters_.exchange(this, std::memory_order_acq_rel);
        if (waiters != nullptr) {
            notify(static_cast<Callback::Node*>(waiters));
        }
    }
    /// `thrown`, if given, is what `get` throws: an exception derived from Error that carries more.
    void complete(const Error& error, std::exception_ptr thrown = nullptr);

    /// Ends the calling thread's open ticks, as every wait does.
    static void end_ticks();
    /// For a task that has no loop to run on. What it throws goes to the log of `context`, if any.
    static void run_on_spare_thread(Callback task, Ref<Context> context);

private:
    struct Failure {
        Error error;
        std::exception_ptr thrown;
    };

    static void run_guarded(Callback::Node& task, const Ref<Context>& context) noexcept;
    bool fail_if_inherited();
    void drop_waiters() noexcept;
    void notify(Callback::Node* waiters) noexcept;
    [[nodiscard]] const void* ready_mark() const noexcept { return this; }

    /// A stack of Callback::Node, or the ready mark.
    std::atomic<void*> waiters_{nullptr};
    std::unique_ptr<Failure> failure_;
    Ref<Context> context_;
};

/// Completes when all of `parts` have, and passes a cancellation on to each.
class JoinState : public State {
public:
    explicit JoinState(std::vector<Ref<State>> parts);

    /// Call once, after construction.
    void start();
    void cancel() override;

protected:
    /// Must complete this state.
    virtual void join() noexcept = 0;

private:
    void arrive() noexcept;

    std::vector<Ref<State>> parts_;
    std::atomic<std::size_t> missing_;
};

/// The exception being handled as an Error. One of another type becomes `bad_request`.
Error current_error();

}  // namespace sheaf::detail
