// A store's loop on an Asio executor. Not part of the API.
//
// It is compiled in the host, with the host's Boost and macros. The core has no Asio, and sees only
// the Driver interface.
#pragma once

#include <sheaf/executor.hpp>

#include <algorithm>
#include <atomic>
#include <optional>
#include <thread>
#include <typeinfo>
#include <utility>

#include <boost/asio/any_io_executor.hpp>
#include <boost/asio/dispatch.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/strand.hpp>
#include <boost/asio/system_executor.hpp>
#include <boost/asio/thread_pool.hpp>

namespace sheaf::detail {

#ifdef BOOST_ASIO_HAS_THREADS
inline constexpr bool asio_has_threads = true;
#else
inline constexpr bool asio_has_threads = false;
#endif
/// With BOOST_ASIO_DISABLE_THREADS, Asio has no locks, so Sheaf's threads must not touch it. The
/// host's thread then looks for their results at this interval, while it waits for any.
inline constexpr std::chrono::milliseconds asio_poll_interval{1};

class AsioDriver final : public Driver {
public:
    using Clock = std::chrono::steady_clock;
    using AnyExecutor = boost::asio::any_io_executor;

    explicit AsioDriver(const AnyExecutor& executor) : executor_(executor), timer_(executor) {}

    void post(std::function<void()> task) override {
        boost::asio::post(executor_, std::move(task));
    }
    [[nodiscard]] bool may_post() const override {
        return asio_has_threads || std::this_thread::get_id() == opener_;
    }
    void set_alarm(Clock::time_point when, std::function<void()> task) override {
        timer_.expires_at(asio_has_threads ? when : std::min(when, now() + asio_poll_interval));
        timer_.async_wait([callback = std::move(task)](boost::system::error_code cancelled) {
            if (!cancelled) {
                callback();
            }
        });
    }
    void clear_alarm() override { timer_.cancel(); }
    [[nodiscard]] Clock::time_point now() const override { return Clock::now(); }
    [[nodiscard]] bool running_in_this_thread() const override {
        return may_post() && runs_here(executor_);
    }

private:
    /// Asio's own `target` does not check the type in every version.
    template <class T>
    static bool holds([[maybe_unused]] const AnyExecutor& executor) noexcept {
#ifdef BOOST_ASIO_NO_TYPEID
        return false;
#else
        return executor.target_type() == typeid(T);
#endif
    }

    /// The answer for an executor of that type, or for a strand over one.
    template <class Inner>
    static std::optional<bool> runs_here_as(const AnyExecutor& executor) {
        using Strand = boost::asio::strand<Inner>;
        if (holds<Strand>(executor)) {
            return runs_here(executor.target<Strand>()->get_inner_executor());
        }
        if constexpr (requires(const Inner& inner) { inner.running_in_this_thread(); }) {
            if (holds<Inner>(executor)) {
                return executor.target<Inner>()->running_in_this_thread();
            }
        }
        return std::nullopt;
    }

    static bool runs_here(const AnyExecutor& executor) {
        namespace asio = boost::asio;
        for (const auto ask :
             {runs_here_as<asio::io_context::executor_type>,
              runs_here_as<asio::thread_pool::executor_type>, runs_here_as<AnyExecutor>}) {
            if (const auto answer = ask(executor)) {
                return *answer;
            }
        }
        if (holds<asio::system_executor>(executor)) {
            return false;
        }
        // Any other executor shows it by running a dispatched function inline.
        const auto runner = std::make_shared<std::atomic<std::thread::id>>();
        asio::dispatch(executor, [runner] { *runner = std::this_thread::get_id(); });
        return *runner == std::this_thread::get_id();
    }

    AnyExecutor executor_;
    boost::asio::steady_timer timer_;
    std::thread::id opener_ = std::this_thread::get_id();
};

}  // namespace sheaf::detail
