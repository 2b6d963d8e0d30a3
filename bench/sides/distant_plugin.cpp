// A backend that answers every call after 20 ms, however many it has.
#include <sheaf/plugin.hpp>

#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

namespace {

using Clock = std::chrono::steady_clock;

class Distant {
public:
    explicit Distant(sheaf::plugin::Setup& setup) {
        setup.on(sheaf::Hook::batch_fetch, [this](sheaf::plugin::Call& call) {
            const std::scoped_lock lock(mutex_);
            calls_.emplace_back(Clock::now() + std::chrono::milliseconds(20), std::move(call));
            arrived_.notify_one();
        });
    }

private:
    void answer(const std::stop_token& stop) {
        std::unique_lock lock(mutex_);
        while (arrived_.wait(lock, stop, [this] { return !calls_.empty(); })) {
            auto [due, call] = std::move(calls_.front());
            calls_.pop_front();
            lock.unlock();
            std::this_thread::sleep_until(due);
            for (const auto find : call) {
                find.set_result(R"({"id":)" + sheaf::quote(find.key()) + "}");
            }
            call.finish();
            lock.lock();
        }
    }

    std::mutex mutex_;
    std::condition_variable_any arrived_;
    std::deque<std::pair<Clock::time_point, sheaf::plugin::Call>> calls_;
    std::jthread thread_{[this](const std::stop_token& stop) { answer(stop); }};
};

}  // namespace

SHEAF_PLUGIN(Distant, "distant", "1", nullptr)
