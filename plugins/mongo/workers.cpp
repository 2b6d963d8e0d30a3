#include "workers.hpp"

#include "driver/log.hpp"

#include <fork/fork_delay.hpp>
#include <sheaf/sdk/thread.hpp>

namespace sheaf::mongo {

void Workers::stop() noexcept {
    // At a thread's end OpenSSL frees what it kept for it.
    const common::ForkDelay delay;
    {
        const std::scoped_lock lock(mutex_);
        stopping_ = true;
    }
    posted_.notify_all();
    for (auto& thread : std::exchange(threads_, {})) {
        thread.join();
    }
    for (const auto& job : std::exchange(jobs_, {})) {
        job.call.fail(ErrorCode::closed, "the plugin was unloaded before the call was sent");
    }
}

void Workers::post(plugin::Call& call, Work work) {
    const std::scoped_lock lock(mutex_);
    if (busy_ + jobs_.size() >= threads_.size() && threads_.size() < limit_) {
        // The driver starts its monitors from these threads, so they get the same mask and name.
        threads_.reserve(threads_.size() + 1);
        threads_.push_back(plugin::start_thread("sheaf-mongo", [this] { serve(); }));
    }
    jobs_.push_back({std::move(call), std::move(work)});
    posted_.notify_one();
}

void Workers::serve() {
    const LogScope scope(&host_);
    std::unique_lock lock(mutex_);
    for (;;) {
        posted_.wait(lock, [this] { return stopping_ || !jobs_.empty(); });
        if (stopping_) {
            return;
        }
        auto job = std::move(jobs_.front());
        jobs_.pop_front();
        ++busy_;
        lock.unlock();
        try {
            const common::ForkDelay delay;
            job.work(job.call);
        } catch (...) {
            job.call.fail_with_current_exception();
        }
        // Counted as free first, so that the caller's next call starts no further thread.
        lock.lock();
        --busy_;
        lock.unlock();
        job.call.finish();
        lock.lock();
    }
}

}  // namespace sheaf::mongo
