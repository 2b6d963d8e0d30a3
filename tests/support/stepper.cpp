#include "stepper.hpp"

#include <algorithm>
#include <atomic>
#include <deque>
#include <mutex>
#include <thread>
#include <utility>

namespace sheaf::test {

using TimePoint = std::chrono::steady_clock::time_point;

// A store may post from a thread of its own, as when it retires a plugin; hence the lock.
struct Stepper::Loop {
    /// Moves the clock to the alarm and posts its task, if it is set for `limit` or before.
    bool ring(TimePoint limit) {
        const std::scoped_lock lock(mutex);
        if (!alarm || alarm_time > limit) {
            return false;
        }
        now = std::max(now.load(), alarm_time);
        tasks.push_back(std::exchange(alarm, {}));
        return true;
    }

    std::mutex mutex;
    std::deque<std::function<void()>> tasks;
    std::function<void()> alarm;
    TimePoint alarm_time;
    std::atomic<TimePoint> now{TimePoint(std::chrono::hours(1))};
    std::atomic<std::thread::id> runner{};
};

class Stepper::Driver final : public detail::Driver {
public:
    explicit Driver(const std::shared_ptr<Loop>& loop) : loop_(loop) {}

    void post(std::function<void()> task) override {
        if (const auto loop = loop_.lock()) {
            const std::scoped_lock lock(loop->mutex);
            loop->tasks.push_back(std::move(task));
        }
    }
    void set_alarm(TimePoint when, std::function<void()> task) override {
        if (const auto loop = loop_.lock()) {
            const std::scoped_lock lock(loop->mutex);
            loop->alarm_time = when;
            loop->alarm.swap(task);
        }
    }
    void clear_alarm() override { set_alarm({}, {}); }
    [[nodiscard]] TimePoint now() const override {
        const auto loop = loop_.lock();
        return loop ? loop->now.load() : TimePoint{};
    }
    [[nodiscard]] bool running_in_this_thread() const override {
        const auto loop = loop_.lock();
        return loop && loop->runner == std::this_thread::get_id();
    }

private:
    // Weak, because a task that never ran may own the store that owns this.
    std::weak_ptr<Loop> loop_;
};

Stepper::Stepper() : loop_(std::make_shared<Loop>()) {}

bool Stepper::step() const {
    std::function<void()> task;
    {
        const std::scoped_lock lock(loop_->mutex);
        if (loop_->tasks.empty()) {
            return false;
        }
        task = std::move(loop_->tasks.front());
        loop_->tasks.pop_front();
    }
    loop_->runner = std::this_thread::get_id();
    task();
    loop_->runner = std::thread::id();
    return true;
}

void Stepper::run() const {
    advance({});
}

void Stepper::advance(std::chrono::nanoseconds time) const {
    const auto target = loop_->now.load() + time;
    while (step() || loop_->ring(target)) {
    }
    loop_->now = target;
}

std::unique_ptr<detail::Driver> Stepper::driver() const {
    return std::make_unique<Driver>(loop_);
}

}  // namespace sheaf::test
