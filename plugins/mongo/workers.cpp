#include "workers.hpp"

#include "driver/log.hpp"

namespace sheaf::mongo {

void Workers::stop() noexcept {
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
        threads_.emplace_back([this] { serve(); });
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
