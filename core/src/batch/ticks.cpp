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

    /// Only compared once the tick has ended, when `loop` no longer keeps it alive.
    Ticks* owner = nullptr;
    /// Links the ticks that one thread has begun, and is only touched by that thread.
    OpenTick* outer = nullptr;

    SpinLock lock;
    /// Null once it has ended.
    Ref<Loop> loop;
    std::vector<State*> ops;
    std::size_t bytes = 0;
    bool handed_over_early = false;
};

namespace {

/// Owns the ticks behind `open_ticks`. Another thread may end one, but only this one unlinks it.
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
        link(*tick);
        ticks_.push_back(std::move(tick));
    }

    void forget_ended() noexcept {
        std::erase_if(ticks_, [](const auto& tick) {
            const std::lock_guard lock(tick->lock);
            return !tick->loop;
        });
        open_ticks = nullptr;
        for (const auto& tick : ticks_) {
            link(*tick);
        }
    }

private:
    static void link(OpenTick& tick) noexcept {
        tick.outer = static_cast<OpenTick*>(std::exchange(open_ticks, &tick));
    }

    std::vector<std::shared_ptr<OpenTick>> ticks_;
};

OpenTick* tick_of(const Ticks& owner) noexcept {
    auto* tick = static_cast<OpenTick*>(open_ticks);
    while (tick != nullptr && tick->owner != &owner) {
        tick = tick->outer;
    }
    return tick;
}

}  // namespace

void OpenTick::end() noexcept {
    std::unique_lock guard(lock);
    const auto keep_alive = loop;
    guard.unlock();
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
    if (!batching_ || tick_of(*this) != nullptr) {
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
    OpenTick* tick = tick_of(*this);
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
        tick->bytes += full_bytes == unlimited ? 0 : op->payload_bytes();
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
