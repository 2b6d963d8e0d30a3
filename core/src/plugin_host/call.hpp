// One hook call, and the handle by which a plugin names it.
#pragma once

#include "ops/op.hpp"
#include "plugin_host/instance.hpp"
#include "runtime/loop.hpp"

#include <atomic>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace sheaf::detail {

class Call;
class Lane;

/// Hears on the loop that a call has published results, or has finished.
class CallOwner {
public:
    /// After a finish it must `release` the call.
    virtual void collect(Call& call, bool finished) = 0;

protected:
    ~CallOwner() = default;
};

/// Calls are reused and never freed, and a handle carries the generation of its use. So a stale
/// handle is refused, whatever the thread and the moment. A call keeps its contents while it is
/// pinned: by its owner, by the thread that runs its hook, and for the length of an ABI function.
class Call {
public:
    enum class Role : std::uint8_t { backend, before, after };
    /// A result's way from the plugin to the owner.
    enum class ResultState : std::uint8_t { open, being_set, set, closed };

    /// Pinned once, for the owner, who fills in the public members and then starts it.
    static Call& acquire(const BoundHook& hook);
    /// Calls the hook. True if it has finished here and now, which the owner is then not told.
    bool start();
    /// For a lifecycle hook. Afterwards the call is finished, and no other thread is inside it.
    bool run_to_end();
    /// Takes it back if no worker has begun it. It then counts as finished.
    bool withdraw();
    /// The owner's last use.
    void release() noexcept;

    /// Runs the hook on this thread.
    static void run(sheaf_call handle);
    static sheaf_status finish(sheaf_call handle) noexcept;
    static bool is_open(sheaf_call handle) noexcept;
    /// Whether this thread is inside a hook of the store with that loop.
    static bool inside_hook(const Loop& loop) noexcept;
    void publish();

    [[nodiscard]] sheaf_call handle() const noexcept { return handle_; }
    [[nodiscard]] Loop& loop() const noexcept { return *loop_; }
    [[nodiscard]] const Limits& limits() const noexcept { return instance_->limits(); }
    [[nodiscard]] Op& op(std::size_t index) const noexcept {
        return static_cast<Op&>(*requests[index]);
    }

    /// For the plugin: whether a result would still count, and setting one.
    [[nodiscard]] bool accepts(std::size_t index) noexcept {
        return role == Role::after ||
               state_of(index).load(std::memory_order_relaxed) == ResultState::open;
    }
    bool resolve(std::size_t index, Outcome&& outcome) noexcept {
        auto expected = role == Role::after ? ResultState::set : ResultState::open;
        if (!state_of(index).compare_exchange_strong(expected, ResultState::being_set,
                                                     std::memory_order_acquire)) {
            return false;
        }
        outcomes[index] = std::move(outcome);
        state_of(index).store(ResultState::set, std::memory_order_release);
        return true;
    }

    /// For the owner: true, once, if `outcomes[index]` is now the owner's.
    bool take(std::size_t index) noexcept {
        if (state_of(index).load(std::memory_order_acquire) != ResultState::set) {
            return false;
        }
        state_of(index).store(ResultState::closed, std::memory_order_relaxed);
        return true;
    }
    /// The same, and no result is accepted from now on.
    bool take_or_close(std::size_t index) noexcept { return take(index) || close(index); }

    const BoundHook* hook = nullptr;
    Role role = Role::backend;
    CallOwner* owner = nullptr;
    /// Whether the requests are those of Ops. The owner keeps them alive until `release`.
    bool holds_ops = true;
    std::vector<Request*> requests;
    std::vector<Outcome> outcomes;
    std::string group;
    std::uint32_t flags = 0;
    std::uint64_t session = 0;
    Time deadline = Time::max();
    /// Whatever else must live as long as the contents.
    std::shared_ptr<void> keep_alive;

    // For the owner's own use.
    std::size_t first_open = 0;
    std::size_t resolved = 0;
    std::size_t report_index = 0;
    Lane* lane = nullptr;
    std::uint64_t batch_id = 0;
    Time started;

private:
    friend class OpenCall;
    friend class CallTable;

    static constexpr std::uint64_t finished_bit = std::uint64_t{1} << 31U;
    static constexpr std::uint64_t pin_mask = finished_bit - 1;

    /// The call whose hook this thread is running, which it has pinned.
    struct Running {
        sheaf_call handle = 0;
        Call* call = nullptr;
        const Loop* loop = nullptr;
        bool on_loop = false;
        /// A hook may call a store, and so run another hook inside itself.
        const Running* outer = nullptr;
    };
    static constinit thread_local Running this_thread;

    /// It is copied only in `prepare`, when no other thread can see it.
    struct SharedState : std::atomic<ResultState> {
        explicit SharedState(ResultState state) noexcept : atomic(state) {}
        SharedState(const SharedState& other) noexcept
            : atomic(other.load(std::memory_order_relaxed)) {}
        SharedState& operator=(const SharedState&) = delete;
        ~SharedState() = default;
    };

    std::atomic<ResultState>& state_of(std::size_t index) noexcept { return states_[index]; }
    [[nodiscard]] bool finished() const noexcept {
        return (state_.load(std::memory_order_relaxed) & finished_bit) != 0;
    }
    static Call* pin(sheaf_call handle) noexcept;
    void unpin() noexcept;
    bool close(std::size_t index) noexcept;
    void prepare(ResultState initial);
    bool run_pinned(bool on_loop);
    void recycle() noexcept;

    /// The generation in the upper half, then the finished bit and the count of pins.
    std::atomic<std::uint64_t> state_{(std::uint64_t{1} << 32U) | finished_bit};
    std::uint32_t place_ = 0;
    sheaf_call handle_ = 0;
    std::atomic<bool> begun_{false};
    std::atomic<bool> publishing_{false};
    bool retains_ops_ = false;
    std::vector<SharedState> states_;
    Ref<Loop> loop_;
    std::shared_ptr<Instance> instance_;
};

/// The call behind a handle, for the length of an ABI function; false if it is not open.
class OpenCall {
public:
    explicit OpenCall(sheaf_call handle) noexcept {
        if (const auto& running = Call::this_thread; running.handle == handle && handle != 0) {
            call_ = running.call->finished() ? nullptr : running.call;
        } else {
            call_ = Call::pin(handle);
            pinned_ = call_ != nullptr;
        }
    }
    OpenCall(const OpenCall&) = delete;
    OpenCall& operator=(const OpenCall&) = delete;
    ~OpenCall() {
        if (pinned_) {
            call_->unpin();
        }
    }

    explicit operator bool() const noexcept { return call_ != nullptr; }
    Call& operator*() const noexcept { return *call_; }
    Call* operator->() const noexcept { return call_; }
    [[nodiscard]] bool has(std::size_t index) const noexcept {
        return call_ != nullptr && index < call_->requests.size();
    }
    /// Why `has` was false.
    [[nodiscard]] sheaf_status refusal() const noexcept {
        return call_ == nullptr ? SHEAF_FINISHED : SHEAF_INVALID;
    }

private:
    Call* call_ = nullptr;
    bool pinned_ = false;
};

}  // namespace sheaf::detail
