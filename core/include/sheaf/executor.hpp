// Where a store does its work.
#pragma once

#include <chrono>
#include <functional>
#include <memory>

namespace sheaf {
namespace detail {

/// The little that a store needs of an event loop.
class Driver {
public:
    Driver() = default;
    Driver(const Driver&) = delete;
    Driver& operator=(const Driver&) = delete;
    virtual ~Driver() = default;

    /// Runs `task` soon, never inside this call.
    virtual void post(std::function<void()> task) = 0;
    /// Whether the calling thread may post. A driver that refuses some threads lets its alarm ring
    /// early, so that their work is found.
    [[nodiscard]] virtual bool may_post() const { return true; }
    /// Runs `task` at that time. There is one alarm: setting it replaces the one before.
    /// This and `clear_alarm` are never called at the same time.
    virtual void set_alarm(std::chrono::steady_clock::time_point when,
                           std::function<void()> task) = 0;
    virtual void clear_alarm() = 0;
    [[nodiscard]] virtual std::chrono::steady_clock::time_point now() const = 0;
    [[nodiscard]] virtual bool running_in_this_thread() const = 0;
};

/// Specialised in <sheaf/asio.hpp>.
template <class T>
struct DriverFor;

}  // namespace detail

/// By default a thread of the store's own. With <sheaf/asio.hpp> included, any Asio executor
/// converts to it; its context must then outlive the Store object.
class Executor {
public:
    Executor() noexcept = default;
    template <class T>
        requires requires(const T& executor) { detail::DriverFor<T>::make(executor); }
    Executor(const T& executor) : driver_(detail::DriverFor<T>::make(executor)) {}

private:
    friend class Store;

    std::unique_ptr<detail::Driver> driver_;
};

}  // namespace sheaf
