// Coroutines for work of several steps on one thread, as the core and the bundled plugins use them.
// Not part of the API.
#pragma once

#include <coroutine>
#include <exception>
#include <optional>
#include <type_traits>
#include <utility>

namespace sheaf::detail {

template <class T>
struct PromiseResult {
    void return_value(T result) { value.emplace(std::move(result)); }
    std::optional<T> value;
};

template <>
struct PromiseResult<void> {
    void return_void() noexcept {}
};

/// Starts at once, and must be awaited before it is destroyed.
///
/// GCC 12 destroys some temporaries of a `co_await` expression twice, so give a name first to
/// whatever is built with braces.
template <class T = void>
class [[nodiscard]] Task {
public:
    struct promise_type;
    using Handle = std::coroutine_handle<promise_type>;

    struct FinalAwaiter : std::suspend_always {
        std::coroutine_handle<> await_suspend(Handle done) noexcept {
            return done.promise().waiter;
        }
    };

    struct promise_type : PromiseResult<T> {
        Task get_return_object() noexcept { return Task(Handle::from_promise(*this)); }
        std::suspend_never initial_suspend() noexcept { return {}; }
        FinalAwaiter final_suspend() noexcept { return {}; }
        void unhandled_exception() noexcept { failure = std::current_exception(); }

        std::coroutine_handle<> waiter = std::noop_coroutine();
        std::exception_ptr failure;
    };

    Task(Task&& other) noexcept : handle_(std::exchange(other.handle_, {})) {}
    Task& operator=(Task&&) = delete;
    ~Task() {
        if (handle_) {
            handle_.destroy();
        }
    }

    [[nodiscard]] bool await_ready() const noexcept { return handle_.done(); }
    void await_suspend(std::coroutine_handle<> waiter) noexcept {
        handle_.promise().waiter = waiter;
    }
    T await_resume() {
        if (handle_.promise().failure) {
            std::rethrow_exception(handle_.promise().failure);
        }
        if constexpr (!std::is_void_v<T>) {
            return std::move(*handle_.promise().value);
        }
    }
    /// Awaits its end, but leaves the value or the exception for `await_resume`.
    [[nodiscard]] auto finished() noexcept {
        struct Awaiter {
            [[nodiscard]] bool await_ready() const noexcept { return task.await_ready(); }
            void await_suspend(std::coroutine_handle<> waiter) noexcept {
                task.await_suspend(waiter);
            }
            void await_resume() const noexcept {}

            Task& task;
        };
        return Awaiter{*this};
    }

private:
    explicit Task(Handle handle) noexcept : handle_(handle) {}

    Handle handle_;
};

/// The outermost coroutine, which nobody awaits. It frees itself, and must not throw.
struct Detached {
    struct promise_type {
        Detached get_return_object() noexcept { return {}; }
        std::suspend_never initial_suspend() noexcept { return {}; }
        std::suspend_never final_suspend() noexcept { return {}; }
        void return_void() noexcept {}
        void unhandled_exception() noexcept { std::terminate(); }
    };
};

}  // namespace sheaf::detail
