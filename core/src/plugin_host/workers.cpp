#include "plugin_host/workers.hpp"

#include "plugin_host/call.hpp"

#include <sheaf/sdk/thread.hpp>

#include <algorithm>
#include <chrono>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

namespace sheaf::detail {

struct Workers::Pool {
    struct Queued {
        sheaf_call call = 0;
        std::shared_ptr<void> guard;
    };

    void work(std::size_t index) {
        // The guard of a thread's last hook covers `last` too, which destroys the host's functions.
        Queued current;
        std::unique_lock lock(mutex);
        while (!stopping) {
            current = {};
            ++idle;
            arrived.wait(lock, [this] { return stopping || !calls.empty(); });
            --idle;
            if (stopping) {
                break;
            }
            current = std::move(calls.front());
            calls.pop_front();
            running[index] = current.call;
            lock.unlock();
            Call::run(current.call);
            lock.lock();
            running[index] = 0;
        }
        const auto cleanup = ++ended == running.size() ? std::move(last) : nullptr;
        left.notify_one();
        lock.unlock();
        if (cleanup) {
            cleanup();
        }
    }

    std::mutex mutex;
    std::condition_variable arrived;
    std::condition_variable left;
    std::deque<Queued> calls;
    std::vector<std::thread> threads;
    /// Per thread, its call or 0.
    std::vector<sheaf_call> running;
    std::size_t count = 1;
    std::size_t idle = 0;
    std::size_t ended = 0;
    bool stopping = false;
    std::function<void()> last;
};

Workers::Workers(std::size_t count) : pool_(std::make_shared<Pool>()) {
    pool_->count = count;
}

void Workers::add(sheaf_call call, std::shared_ptr<void> guard) {
    {
        const std::lock_guard lock(pool_->mutex);
        if (pool_->calls.size() >= pool_->idle && pool_->threads.size() < pool_->count) {
            pool_->threads.reserve(pool_->threads.size() + 1);
            pool_->threads.push_back(plugin::start_thread(
                "sheaf-worker",
                [pool = pool_, index = pool_->threads.size()] { pool->work(index); }));
            pool_->running.push_back(0);
        }
        pool_->calls.push_back({call, std::move(guard)});
    }
    pool_->arrived.notify_one();
}

bool Workers::withdraw(sheaf_call call) {
    const std::lock_guard lock(pool_->mutex);
    const auto found = std::ranges::find(pool_->calls, call, &Pool::Queued::call);
    if (found == pool_->calls.end()) {
        return false;
    }
    pool_->calls.erase(found);
    return true;
}

bool Workers::stop(std::function<void()> last) {
    std::unique_lock lock(pool_->mutex);
    pool_->stopping = true;
    pool_->arrived.notify_all();
    const auto all_ended = [this] { return pool_->ended == pool_->running.size(); };
    bool stuck = false;
    while (!stuck && !pool_->left.wait_for(lock, std::chrono::seconds(1), all_ended)) {
        stuck = std::ranges::any_of(pool_->running, &Call::is_open);
    }
    if (stuck) {
        std::swap(pool_->last, last);
    }
    const auto never_begun = std::exchange(pool_->calls, {});
    auto threads = std::exchange(pool_->threads, {});
    lock.unlock();

    for (auto& thread : threads) {
        stuck ? thread.detach() : thread.join();
    }
    for (const auto& queued : never_begun) {
        Call::finish(queued.call);
    }
    if (!stuck) {
        last();
    }
    return !stuck;
}

}  // namespace sheaf::detail
