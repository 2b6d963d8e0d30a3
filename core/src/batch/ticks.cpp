#include "batch/ticks.hpp"

#include <algorithm>
#include <thread>

namespace sheaf::detail {

/// Half the cost of a mutex, where only a flush or a close ever contends.
class SpinLock {
public:
    void lock() noexcept {
        while (taken_.exchange(true, std::memory_order_acquire)) {
            std::this_thread::yield();
        }
    }
    void unlock() noexcept { taken_.store(false, std::memory_order_release); }

private:
    std::atomic<bool> taken_{false};
};

struct OpenTick final : TickState {
    void end() noexcept override;
    /// The store's loop while the tick is open, and then null.
    Ref<Loop> loop_if_open() noexcept {
        if (generation != fork_generation()) {
            return {};
        }
        const std::lock_guard guard(lock);
        return loop;
    }

    /// Only compared once the tick has ended, when `loop` no longer keeps it alive.
    Ticks* owner = nullptr;
    /// In a forked child, the tick counts as ended, and what it holds is the parent's to send.
    const std::uint32_t generation = fork_generation();

    SpinLock lock;
    /// Null once it has ended.
    Ref<Loop> loop;
    std::vector<State*> ops;
    std::size_t bytes = 0;
    bool handed_over_early = false;
};

namespace {

/// Owns the ticks behind `open_ticks`. Another thread may end one, but only this one forgets it.
class ThreadTicks {
public:
    static ThreadTicks& instance() {
        thread_local ThreadTicks ticks;
        return ticks;
    }
    ThreadTicks() = default;
    ThreadTicks(const ThreadTicks&) = delete;
    ThreadTicks& operator=(const ThreadTicks&) = delete;
    ~ThreadTicks() { open_ticks = nullptr; }

    void add(std::shared_ptr<OpenTick> tick) {
        open_ticks = ticks_.emplace_back(std::move(tick)).get();
    }

    void forget_ended() noexcept {
        std::erase_if(ticks_, [](const auto& tick) { return !tick->loop_if_open(); });
        open_ticks = ticks_.empty() ? nullptr : ticks_.back().get();
    }

    /// The calling thread's tick on that store, or null. As a rule it is the latest.
    static OpenTick* find(const Ticks* owner) noexcept {
        auto* latest = static_cast<OpenTick*>(open_ticks);
        if (latest == nullptr || latest->owner == owner) {
            return latest;
        }
        const auto& ticks = instance().ticks_;
        const auto found = std::ranges::find(ticks, owner, &OpenTick::owner);
        return found != ticks.end() ? found->get() : nullptr;
    }

private:
    std::vector<std::shared_ptr<OpenTick>> ticks_;
};

}  // namespace

void OpenTick::end() noexcept {
    const auto keep_alive = loop_if_open();
    if (keep_alive) {
        owner->end(*this);
    }
    // This may destroy the tick.
    if (open_ticks != nullptr) {
        ThreadTicks::instance().forget_ended();
    }
}

void Ticks::configure(const Rules* rules) noexcept {
    batching_ = rules != nullptr;
    full_size_ = rules != nullptr ? rules->least(&GroupRules::max_size) : 1;
    full_bytes_ = rules != nullptr ? rules->least(&GroupRules::max_bytes) : unlimited;
}

std::shared_ptr<TickState> Ticks::begin() {
    auto& mine = ThreadTicks::instance();
    mine.forget_ended();
    if (!batching_ || ThreadTicks::find(this) != nullptr) {
        return nullptr;
    }
    auto tick = std::make_shared<OpenTick>();
    tick->owner = this;
    tick->loop = Ref<Loop>(loop_);
    tick->ops.reserve(64);
    {
        const std::lock_guard lock(mutex_);
        if (closed_) {
            return nullptr;
        }
        open_.push_back(tick);
    }
    mine.add(tick);
    return tick;
}

// In this order, so that a flush which no longer finds the tick comes after its operations.
void Ticks::end(OpenTick& tick) {
    hand_over(tick, true);
    const std::lock_guard lock(mutex_);
    std::erase_if(open_, [&tick](const auto& open) { return open.get() == &tick; });
}

bool Ticks::hold(std::span<State* const> ops) {
    OpenTick* tick = ThreadTicks::find(this);
    if (tick == nullptr) {
        return false;
    }
    std::unique_lock lock(tick->lock);
    if (!tick->loop || !loop_.has_room(tick->ops.size() + ops.size())) {
        // The loop refuses it, or has room again. Either way it must not overtake those held.
        lock.unlock();
        hand_over(*tick, false);
        return false;
    }
    const auto full_bytes = full_bytes_.load(std::memory_order_relaxed);
    bool unqueued = false;
    for (State* state : ops) {
        const auto* op = static_cast<QueuedOp*>(state);
        tick->ops.push_back(state);
        tick->bytes += full_bytes == unlimited ? 0 : op->sent_bytes();
        unqueued = unqueued || op->path != Path::queued;
    }
    if (unqueued || tick->ops.size() >= full_size_.load(std::memory_order_relaxed) ||
        tick->bytes >= full_bytes) {
        lock.unlock();
        hand_over(*tick, false);
    }
    return true;
}

void Ticks::release_all(bool close) {
    std::unique_lock lock(mutex_);
    closed_ = closed_ || close;
    for (const auto& tick : open_) {
        hand_over(*tick, close);
    }
    if (close) {
        open_.clear();
    }
}

SHEAF_NOINLINE void Ticks::hand_over(OpenTick& tick, bool ends) {
    const std::lock_guard lock(tick.lock);
    if (!tick.ops.empty()) {
        if (!ends) {
            tick.handed_over_early = true;
            for (State* op : tick.ops) {
                static_cast<QueuedOp*>(op)->in_open_tick_ = true;
            }
        }
        // They were accepted when the tick took them, and a close ends ticks before it refuses.
        loop_.submit(tick.ops, true);
        tick.ops.clear();
        tick.bytes = 0;
    }
    if (ends && tick.loop) {
        if (tick.handed_over_early) {
            loop_.post([this] { batcher_.release_open_ticks(); });
        }
        tick.loop = {};
    }
}

}  // namespace sheaf::detail
