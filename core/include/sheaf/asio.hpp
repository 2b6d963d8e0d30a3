// Boost.Asio support: a store on the host's executor, and Future::async_wait.
#pragma once

#include <sheaf/executor.hpp>
#include <sheaf/future.hpp>

#include <boost/asio/any_io_executor.hpp>
#include <boost/asio/associated_cancellation_slot.hpp>
#include <boost/asio/associated_executor.hpp>
#include <boost/asio/async_result.hpp>
#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/system_executor.hpp>

#include <concepts>
#include <exception>
#include <memory>
#include <type_traits>
#include <utility>

namespace sheaf::detail {

std::unique_ptr<Driver> make_asio_driver(const boost::asio::any_io_executor& executor);

template <class T>
    requires boost::asio::execution::is_executor<T>::value
struct DriverFor<T> {
    static std::unique_ptr<Driver> make(const T& executor) { return make_asio_driver(executor); }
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
        auto slot = asio::get_associated_cancellation_slot(handler);
        if (slot.is_connected()) {
            slot.assign([state](asio::cancellation_type type) {
                // Only terminal cancellation allows that a write may have landed.
                if ((type & asio::cancellation_type::terminal) != asio::cancellation_type::none) {
                    state->cancel();
                }
            });
        }
        auto executor = asio::get_associated_executor(handler);
        auto complete = [handler = std::move(handler), future = std::move(future), slot]() mutable {
            slot.clear();
            deliver(std::move(handler), future);
        };
        State::end_ticks();
        if constexpr (std::same_as<decltype(executor), asio::system_executor>) {
            if (Callback task(std::move(complete)); !state->subscribe(task)) {
                defer(state->context(), std::move(task));
            }
        } else {
            state->when_ready(
                [work = asio::make_work_guard(executor), complete = std::move(complete)]() mutable {
                    asio::post(work.get_executor(), std::move(complete));
                });
        }
    }

private:
    static void defer(const Ref<Context>& context, Callback task) {
        if (context) {
            context->defer(std::move(task));
        } else {
            boost::asio::post(std::move(task));
        }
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
