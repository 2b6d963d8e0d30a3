#include "runtime/asio_driver.hpp"

#include <sheaf/asio.hpp>

#include <boost/asio/dispatch.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/steady_timer.hpp>
#include <boost/asio/strand.hpp>
#include <boost/asio/thread_pool.hpp>

#include <atomic>
#include <optional>
#include <thread>

namespace sheaf::detail {
namespace {

namespace asio = boost::asio;
using Clock = std::chrono::steady_clock;

bool runs_here(const asio::any_io_executor& executor);

/// The answer for an executor of that type, or for a strand over one.
template <class Inner>
std::optional<bool> runs_here_as(const asio::any_io_executor& executor) {
    // `target` does not check the type in every version of Asio.
    if (executor.target_type() == typeid(asio::strand<Inner>)) {
        return runs_here(executor.target<asio::strand<Inner>>()->get_inner_executor());
    }
    if constexpr (requires(const Inner& inner) { inner.running_in_this_thread(); }) {
        if (executor.target_type() == typeid(Inner)) {
            return executor.target<Inner>()->running_in_this_thread();
        }
    }
    return std::nullopt;
}

bool runs_here(const asio::any_io_executor& executor) {
    for (const auto ask :
         {runs_here_as<asio::io_context::executor_type>,
          runs_here_as<asio::thread_pool::executor_type>, runs_here_as<asio::any_io_executor>}) {
        if (const auto answer = ask(executor)) {
            return *answer;
        }
    }
    if (executor.target_type() == typeid(asio::system_executor)) {
        return false;
    }
    // Any other executor shows it by running a dispatched function inline.
    const auto runner = std::make_shared<std::atomic<std::thread::id>>();
    asio::dispatch(executor, [runner] { *runner = std::this_thread::get_id(); });
    return *runner == std::this_thread::get_id();
}

class AsioDriver final : public Driver {
public:
    explicit AsioDriver(const asio::any_io_executor& executor)
        : executor_(executor), timer_(executor) {}

    void post(std::function<void()> task) override { asio::post(executor_, std::move(task)); }
    void set_alarm(Clock::time_point when, std::function<void()> task) override {
        timer_.expires_at(when);
        timer_.async_wait([callback = std::move(task)](boost::system::error_code cancelled) {
            if (!cancelled) {
                callback();
            }
        });
    }
    void clear_alarm() override { timer_.cancel(); }
    [[nodiscard]] Clock::time_point now() const override { return Clock::now(); }
    [[nodiscard]] bool running_in_this_thread() const override { return runs_here(executor_); }

private:
    asio::any_io_executor executor_;
    asio::steady_timer timer_;
};

class ThreadDriver final : public Driver {
public:
    ThreadDriver() : thread_([context = context_] { context->run(); }) {}
    ~ThreadDriver() override {
        driver_.clear_alarm();
        work_.reset();
        running_in_this_thread() ? thread_.detach() : thread_.join();
    }

    void post(std::function<void()> task) override { asio::post(*context_, std::move(task)); }
    void set_alarm(Clock::time_point when, std::function<void()> task) override {
        driver_.set_alarm(when, std::move(task));
    }
    void clear_alarm() override { driver_.clear_alarm(); }
    [[nodiscard]] Clock::time_point now() const override { return Clock::now(); }
    [[nodiscard]] bool running_in_this_thread() const override {
        return thread_.get_id() == std::this_thread::get_id();
    }

private:
    /// Shared with the thread, which may outlive this object.
    std::shared_ptr<asio::io_context> context_ = std::make_shared<asio::io_context>();
    asio::executor_work_guard<asio::io_context::executor_type> work_{context_->get_executor()};
    AsioDriver driver_{context_->get_executor()};
    std::thread thread_;
};

}  // namespace

std::unique_ptr<Driver> make_asio_driver(const asio::any_io_executor& executor) {
    return std::make_unique<AsioDriver>(executor);
}

std::unique_ptr<Driver> make_thread_driver() {
    return std::make_unique<ThreadDriver>();
}

}  // namespace sheaf::detail
