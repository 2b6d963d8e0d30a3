#include "runtime/thread_driver.hpp"

#include "future/time.hpp"

#include <sheaf/sdk/thread.hpp>

#include <condition_variable>
#include <deque>
#include <mutex>
#include <utility>

#ifdef __linux__
#include <sys/prctl.h>
#endif

namespace sheaf::detail {
namespace {

class ThreadDriver final : public Driver {
public:
    ThreadDriver()
        : thread_(plugin::start_thread("sheaf-loop", [queue = queue_] { queue->run(); })) {}
    ~ThreadDriver() override {
        clear_alarm();
        queue_->change([this] { queue_->stopping = true; });
        running_in_this_thread() ? thread_.detach() : thread_.join();
    }

    void post(std::function<void()> task) override {
        queue_->change([&] { queue_->tasks.push_back(std::move(task)); });
    }
    void set_alarm(Time when, std::function<void()> task) override {
        queue_->change([&] {
            queue_->alarm_time = when;
            queue_->alarm.swap(task);
        });
    }
    void clear_alarm() override { set_alarm(Time::max(), nullptr); }
    [[nodiscard]] Time now() const override { return Time::clock::now(); }
    [[nodiscard]] bool running_in_this_thread() const override {
        return thread_.get_id() == std::this_thread::get_id();
    }

private:
    struct Queue {
        template <class Function>
        void change(Function function) {
            std::unique_lock lock(mutex);
            function();
            lock.unlock();
            changed.notify_one();
        }

        /// Waits for the next task. It is empty once the driver is gone and all is done.
        std::function<void()> next() {
            std::unique_lock lock(mutex);
            while (tasks.empty()) {
                if (stopping || (alarm && Time::clock::now() >= alarm_time)) {
                    return std::exchange(alarm, nullptr);
                }
                if (const auto until = alarm_time; alarm) {
                    changed.wait_until(lock, until);
                } else {
                    changed.wait(lock);
                }
            }
            auto task = std::move(tasks.front());
            tasks.pop_front();
            return task;
        }

        void run() {
#ifdef __linux__
            // By default an alarm may be 50 microseconds late, which is more than some batches
            // wait.
            prctl(PR_SET_TIMERSLACK, 1UL);
#endif
            while (const auto task = next()) {
                task();
            }
        }

        std::mutex mutex;
        std::condition_variable changed;
        std::deque<std::function<void()>> tasks;
        std::function<void()> alarm;
        Time alarm_time;
        bool stopping = false;
    };

    /// Shared with the thread, which may outlive this object.
    std::shared_ptr<Queue> queue_ = std::make_shared<Queue>();
    std::thread thread_;
};

}  // namespace

std::unique_ptr<Driver> make_thread_driver() {
    return std::make_unique<ThreadDriver>();
}

}  // namespace sheaf::detail
