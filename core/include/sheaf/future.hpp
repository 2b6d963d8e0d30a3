// The result of a call that is already on its way.
#pragma once

#include <sheaf/detail/state.hpp>
#include <sheaf/result.hpp>

#include <chrono>
#include <coroutine>
#include <type_traits>
#include <utility>

namespace sheaf {

template <class T>
class Future;

namespace detail {

/// Defined in <sheaf/asio.hpp>.
template <class T>
struct AsioWait;

struct FutureAccess {
    /// Gives a completed state's value, and may move it out if `consume` is set.
    template <class T>
    using Take = T (*)(State& state, bool consume);

    template <class T>
    static Future<T> make(Ref<State> state, Take<T> take) noexcept {
        return Future<T>(std::move(state), take);
    }
    template <class T>
    static const Ref<State>& state(const Future<T>& future) {
        future.state();
        return future.state_;
    }
    template <class T>
    static Future<T> share(const Future<T>& future) {
        return Future<T>(state(future), future.take_);
    }
    /// The result of a future that is ready, without the side effects of a wait.
    template <class T>
    static Result<T> result(const Future<T>& future, bool consume) {
        return future.try_take(consume, false);
    }
};

}  // namespace detail

/// Futures are eager: the operation runs whether or not anyone waits, and dropping its future does
/// not cancel it. A future may outlive its store. Const members are safe from any thread.
///
/// Every kind of wait first ends the calling thread's open Tick. A blocking wait on the store's own
/// executor, in a non-blocking hook or in a continuation could never end, so it fails at once with
/// `bad_request`.
template <class T>
class Future {
public:
    /// Not valid. Any use but `valid` and assignment throws `bad_request`.
    Future() noexcept = default;
    Future(Future&&) noexcept = default;
    Future& operator=(Future&&) noexcept = default;
    Future(const Future&) = delete;
    Future& operator=(const Future&) = delete;
    ~Future() = default;

    [[nodiscard]] bool valid() const noexcept { return static_cast<bool>(state_); }
    [[nodiscard]] bool ready() const { return state().poll(); }

    /// Blocks, then returns the value or throws the Error. On an rvalue it moves the value out.
    T get() const& { return take(false); }
    T get() && { return Future(std::move(*this)).take(true); }

    /// Blocks, then returns the value or the Error.
    [[nodiscard]] Result<T> try_get() const& { return try_take(false); }
    [[nodiscard]] Result<T> try_get() && { return Future(std::move(*this)).try_take(true); }

    void wait() const { state().wait(); }
    /// Returns whether the future became ready in time. The operation goes on either way.
    [[nodiscard]] bool wait_for(std::chrono::nanoseconds limit) const {
        return state().block(limit);
    }

    /// Asks the store to stop waiting. Unless a result arrives first, the future fails as
    /// `cancelled`, which promises that nothing was written, or as `outcome_unknown` for a write
    /// that a plugin already holds. Callers who share the same find are not affected.
    void cancel() const { state().cancel(); }

    /// Calls `callback(Result<T>)` on the store's loop, or here and now if the future is ready.
    /// It may make further calls, but must not block. It does not end a Tick. What it throws goes
    /// to the store's log.
    template <class Callback>
    void then(Callback callback) && {
        const auto held = detail::FutureAccess::state(*this);
        held->when_ready([self = std::move(*this), callback = std::move(callback)]() mutable {
            callback(detail::FutureAccess::result(self, true));
        });
    }

    /// Waits with any Asio completion token; include <sheaf/asio.hpp>. The signature is
    /// `void(std::exception_ptr, T)`, without the T for `Future<void>`.
    template <class Token, class Wait = detail::AsioWait<T>>
    auto async_wait(Token&& token) const {
        return Wait::start(detail::FutureAccess::share(*this), std::forward<Token>(token));
    }

    /// For coroutine libraries other than Asio's. The coroutine resumes on the store's loop.
    auto operator co_await() const { return Awaiter{detail::FutureAccess::share(*this)}; }

private:
    friend struct detail::FutureAccess;

    struct Awaiter {
        [[nodiscard]] bool await_ready() const {
            detail::State::end_ticks();
            return future.ready();
        }
        bool await_suspend(std::coroutine_handle<> coroutine) const {
            detail::Callback resume([coroutine] { coroutine.resume(); });
            return future.state().subscribe(resume);
        }
        T await_resume() const { return future.get(); }

        Future future;
    };

    Future(detail::Ref<detail::State> state, detail::FutureAccess::Take<T> taker) noexcept
        : state_(std::move(state)), take_(taker) {}

    detail::State& state() const {
        if (!state_) {
            throw Error(ErrorCode::bad_request, "this future is empty, or was moved from");
        }
        return *state_;
    }

    T take(bool consume) const {
        wait();
        state_->throw_if_failed();
        return take_(*state_, consume);
    }

    Result<T> try_take(bool consume, bool waits = true) const {
        try {
            if (waits) {
                wait();
            }
            if (const auto* error = state_->error()) {
                return *error;
            }
            if constexpr (std::is_void_v<T>) {
                return {};
            } else {
                return take_(*state_, consume);
            }
        } catch (const Error& error) {
            return error;
        }
    }

    detail::Ref<detail::State> state_;
    detail::FutureAccess::Take<T> take_ = nullptr;
};

}  // namespace sheaf
