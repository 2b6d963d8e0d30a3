// Coroutines for work of several steps. They run on the store's loop alone, so they need no locks.
//
// GCC 12 destroys some temporaries of a co_await expression twice: name aggregates and lambdas
// first, and then await.
#pragma once

#include <coroutine>
#include <exception>
#include <optional>
#include <type_traits>
#include <utility>

namespace sheaf::detail {

template <class T>
struct TaskValue {
    void return_value(T returned) { value.emplace(std::move(returned)); }
    T take() { return std::move(*value); }

    std::optional<T> value;
};

template <>
struct TaskValue<void> {
    static void return_void() noexcept {}
    static void take() noexcept {}
};

/// Starts when it is awaited, and hands its value or exception to the awaiter.
template <class T>
class [[nodiscard]] Task {
public:
    struct promise_type;
    using Handle = std::coroutine_handle<promise_type>;

    struct ResumeAwaiter : std::suspend_always {
        static void await_suspend(Handle self) noexcept {
            if (const auto awaiter = self.promise().awaiter) {
                awaiter.resume();
            }
        }
    };

    struct promise_type : TaskValue<T> {
        Task get_return_object() noexcept { return Task(Handle::from_promise(*this)); }
        static std::suspend_always initial_suspend() noexcept { return {}; }
        static ResumeAwaiter final_suspend() noexcept { return {}; }
        void unhandled_exception() noexcept { exception = std::current_exception(); }

        std::coroutine_handle<> awaiter;
        std::exception_ptr exception;
    };

    Task(Task&& other) noexcept : handle_(std::exchange(other.handle_, nullptr)) {}
    Task& operator=(Task&&) = delete;
    ~Task() {
        if (handle_) {
            handle_.destroy();
        }
    }

    /// A task that ends without waiting returns here, so loops over such tasks use no stack.
    [[nodiscard]] bool await_ready() const {
        handle_.resume();
        return handle_.done();
    }
    void await_suspend(std::coroutine_handle<> awaiter) const noexcept {
        handle_.promise().awaiter = awaiter;
    }
    T await_resume() const {
        if (handle_.promise().exception) {
            std::rethrow_exception(handle_.promise().exception);
        }
        return handle_.promise().take();
    }

private:
    explicit Task(Handle handle) noexcept : handle_(handle) {}

    Handle handle_;
};

/// Starts at once and runs by itself. It must not throw.
struct Detached {
    struct promise_type {
        static Detached get_return_object() noexcept { return {}; }
        static std::suspend_never initial_suspend() noexcept { return {}; }
        static std::suspend_never final_suspend() noexcept { return {}; }
        static void return_void() noexcept {}
        [[noreturn]] static void unhandled_exception() noexcept { std::terminate(); }
    };
};

/// Wakes one waiter, or lets the next wait pass.
class AsyncEvent {
public:
    /// The waiter runs inside this call, and may destroy the event.
    void set() {
        if (const auto waiter = std::exchange(waiter_, nullptr)) {
            waiter.resume();
        } else {
            is_set_ = true;
        }
    }

    [[nodiscard]] auto wait() noexcept { return Awaiter(*this); }

private:
    class Awaiter {
    public:
        explicit Awaiter(AsyncEvent& event) noexcept : event_(&event) {}

        [[nodiscard]] bool await_ready() const noexcept {
            return std::exchange(event_->is_set_, false);
        }
        void await_suspend(std::coroutine_handle<> waiter) const noexcept {
            event_->waiter_ = waiter;
        }
        static void await_resume() noexcept {}

    private:
        AsyncEvent* event_;
    };

    std::coroutine_handle<> waiter_;
    bool is_set_ = false;
};

}  // namespace sheaf::detail
