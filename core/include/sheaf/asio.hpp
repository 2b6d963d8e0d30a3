// Boost.Asio support: a store on the host's executor, and Future::async_wait. It uses the host's
// own Boost, from 1.74, with any of Asio's macros.
#pragma once

#include <sheaf/detail/asio_driver.hpp>
#include <sheaf/future.hpp>

#include <boost/asio/associated_executor.hpp>
#include <boost/asio/async_result.hpp>
#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/system_executor.hpp>
#include <boost/asio/version.hpp>

// Boost has cancellation slots from 1.77.
#if BOOST_ASIO_VERSION >= 101900
#include <boost/asio/associated_cancellation_slot.hpp>
#endif

#include <concepts>
#include <exception>
#include <memory>
#include <type_traits>
#include <utility>

namespace sheaf::detail {

template <class T>
    requires boost::asio::execution::is_executor<T>::value
struct DriverFor<T> {
    static std::unique_ptr<Driver> make(const T& executor) {
        return std::make_unique<AsioDriver>(executor);
    }
};

template <class T>
struct AsioSignature {
    using Type = void(std::exception_ptr, T);
};

template <>
struct AsioSignature<void> {
    using Type = void(std::exception_ptr);
};

template <class T>
struct AsioWait {
    template <class Token>
    static auto start(Future<T> future, Token&& token) {
        return boost::asio::async_initiate<Token, typename AsioSignature<T>::Type>(
            AsioWait{}, token, std::move(future));
    }

    /// A handler runs on its associated executor, or on the store's loop if it has none.
    template <class Handler>
    void operator()(Handler handler, Future<T> future) const {
        namespace asio = boost::asio;
        const auto state = FutureAccess::state(future);
        const auto slot = connect(handler, state);
        // The default of Asio's own differs between its versions.
        auto executor = asio::get_associated_executor(handler, asio::system_executor());
        auto complete = [handler = std::move(handler), future = std::move(future),
                         connected = slot]() mutable {
            connected.clear();
            deliver(std::move(handler), future);
        };
        State::end_ticks();
        if constexpr (std::same_as<decltype(executor), asio::system_executor>) {
            if (Callback task(std::move(complete)); !state->subscribe(task)) {
                state->context() ? state->context()->defer(std::move(task))
                                 : State::run_on_spare_thread(std::move(task), {});
            }
        } else if constexpr (!asio_has_threads) {
            poll(executor, state, std::move(complete));
        } else {
            state->when_ready(
                [work = asio::make_work_guard(executor), complete = std::move(complete)]() mutable {
                    asio::post(work.get_executor(), std::move(complete));
                });
        }
    }

private:
    /// Lets the handler's cancellation slot cancel the call, until `clear` is called on the result.
    template <class Handler>
    static auto connect([[maybe_unused]] Handler& handler,
                        [[maybe_unused]] const Ref<State>& state) {
#if BOOST_ASIO_VERSION >= 101900
        using Type = boost::asio::cancellation_type;
        auto slot = boost::asio::get_associated_cancellation_slot(handler);
        if (slot.is_connected()) {
            slot.assign([state](Type type) {
                // Only terminal cancellation allows that a write may have landed.
                if ((type & Type::terminal) != Type::none) {
                    state->cancel();
                }
            });
        }
        return slot;
#else
        struct NoSlot {
            void clear() const noexcept {}
        };
        return NoSlot();
#endif
    }

    template <class Executor, class Complete>
    static void poll(const Executor& executor, const Ref<State>& state, Complete complete) {
        if (state->poll()) {
            boost::asio::post(executor, std::move(complete));
            return;
        }
        const auto timer =
            std::make_shared<boost::asio::steady_timer>(executor, asio_poll_interval);
        timer->async_wait([timer, executor, state,
                           then = std::move(complete)](boost::system::error_code) mutable {
            poll(executor, state, std::move(then));
        });
    }

    template <class Handler>
    static void deliver(Handler handler, const Future<T>& future) {
        auto failure = FutureAccess::state(future)->exception();
        if constexpr (std::is_void_v<T>) {
            std::move(handler)(std::move(failure));
        } else {
            T value = failure ? T{} : FutureAccess::result(future, false).value();
            std::move(handler)(std::move(failure), std::move(value));
        }
    }
};

}  // namespace sheaf::detail
