#include "plugins/workers.hpp"

#include "dispatch/call.hpp"

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

namespace sheaf::detail {

struct Workers::Crew {
    void work(std::size_t seat) {
        std::unique_lock lock(mutex);
        while (true) {
            ++idle;
            arrived.wait(lock, [this] { return stopping || !calls.empty(); });
            --idle;
            if (stopping) {
                break;
            }
            const auto call = running[seat] = calls.front();
            calls.pop_front();
            lock.unlock();
            Call::run(call);
            lock.lock();
            running[seat] = 0;
        }
        const auto bequest = ++ended == running.size() ? std::move(last) : nullptr;
        left.notify_one();
        lock.unlock();
        if (bequest) {
            bequest();
        }
    }

    std::mutex mutex;
    std::condition_variable arrived;
    std::condition_variable left;
    std::deque<sheaf_call> calls;
    std::vector<std::thread> threads;
    /// Per thread, its call or 0.
    std::vector<sheaf_call> running;
    std::size_t count = 1;
    std::size_t idle = 0;
    std::size_t ended = 0;
    bool stopping = false;
    std::function<void()> last;
};

Workers::Workers() : crew_(std::make_shared<Crew>()) {}

void Workers::set_count(std::size_t count) {
    const std::lock_guard lock(crew_->mutex);
    crew_->count = count;
}

void Workers::add(sheaf_call call) {
    {
        const std::lock_guard lock(crew_->mutex);
        if (crew_->calls.size() >= crew_->idle && crew_->threads.size() < crew_->count) {
            crew_->threads.emplace_back(&Crew::work, crew_, crew_->threads.size());
            crew_->running.push_back(0);
        }
        crew_->calls.push_back(call);
    }
    crew_->arrived.notify_one();
}

bool Workers::withdraw(sheaf_call call) {
    const std::lock_guard lock(crew_->mutex);
    const auto found = std::ranges::find(crew_->calls, call);
    if (found == crew_->calls.end()) {
        return false;
    }
    crew_->calls.erase(found);
    return true;
}

void Workers::stop(std::function<void()> last) {
    std::unique_lock lock(crew_->mutex);
    crew_->stopping = true;
    crew_->arrived.notify_all();
    const auto all_ended = [this] { return crew_->ended == crew_->running.size(); };
    bool stuck = false;
    while (!stuck && !crew_->left.wait_for(lock, std::chrono::seconds(1), all_ended)) {
        stuck = std::ranges::any_of(crew_->running, &Call::is_open);
    }
    if (stuck) {
        std::swap(crew_->last, last);
    }
    const auto never_begun = std::exchange(crew_->calls, {});
    auto threads = std::exchange(crew_->threads, {});
    lock.unlock();

    for (auto& thread : threads) {
        stuck ? thread.detach() : thread.join();
    }
    for (const auto call : never_begun) {
        Call::finish(call);
    }
    if (!stuck) {
        last();
    }
}

}  // namespace sheaf::detail
