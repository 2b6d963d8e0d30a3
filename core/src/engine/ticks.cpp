#include "engine/ticks.hpp"

#include "engine/engine.hpp"
#include "engine/loop.hpp"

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

struct TickState {
    /// Only compared once the tick has ended, when `engine` no longer keeps it alive.
    Ticks* owner = nullptr;
    /// Links the ticks that one thread has begun, and is only touched by that thread.
    TickState* outer = nullptr;

    SpinLock lock;
    /// Null once it has ended.
    Ref<Engine> engine;
    std::vector<Op*> ops;
    std::size_t bytes = 0;
    bool handed_over_early = false;
};

constinit thread_local TickState* open_ticks = nullptr;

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

    void add(std::shared_ptr<TickState> tick) {
        tick->outer = std::exchange(open_ticks, tick.get());
        ticks_.push_back(std::move(tick));
    }

    void forget_ended() noexcept {
        std::erase_if(ticks_, [](const auto& tick) {
            const std::lock_guard lock(tick->lock);
            return !tick->engine;
        });
        open_ticks = nullptr;
        for (const auto& tick : ticks_) {
            tick->outer = std::exchange(open_ticks, tick.get());
        }
    }

    [[nodiscard]] std::shared_ptr<TickState> latest() const noexcept { return ticks_.back(); }

private:
    std::vector<std::shared_ptr<TickState>> ticks_;
};

TickState* tick_of(const Ticks& owner) noexcept {
    TickState* tick = open_ticks;
    while (tick != nullptr && tick->owner != &owner) {
        tick = tick->outer;
    }
    return tick;
}

}  // namespace

void State::end_ticks() {
    while (open_ticks != nullptr) {
        Ticks::end(*ThreadTicks::instance().latest());
    }
}

void Ticks::configure(const Rules* rules) noexcept {
    batching_ = rules != nullptr;
    full_size_ = rules != nullptr ? rules->least(&LaneRules::max_size) : 1;
    full_bytes_ = rules != nullptr ? rules->least(&LaneRules::max_bytes) : unlimited;
}

std::shared_ptr<TickState> Ticks::begin() {
    auto& mine = ThreadTicks::instance();
    mine.forget_ended();
    if (!batching_ || tick_of(*this) != nullptr) {
        return nullptr;
    }
    auto tick = std::make_shared<TickState>();
    tick->owner = this;
    tick->engine = Ref<Engine>(engine_);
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

void Ticks::end(TickState& tick) noexcept {
    std::unique_lock lock(tick.lock);
    const auto engine = tick.engine;
    lock.unlock();
    if (engine) {
        auto& ticks = engine->ticks();
        // In this order, so that a flush which no longer finds the tick comes after its operations.
        ticks.hand_over(tick, true);
        const std::lock_guard registry(ticks.mutex_);
        std::erase_if(ticks.open_, [&tick](const auto& open) { return open.get() == &tick; });
    }
    if (open_ticks != nullptr) {
        ThreadTicks::instance().forget_ended();
    }
}

bool Ticks::hold(std::span<Op* const> ops) {
    TickState* tick = tick_of(*this);
    if (tick == nullptr) {
        return false;
    }
    std::unique_lock lock(tick->lock);
    if (!tick->engine ||
        engine_.loop().pending() + tick->ops.size() + ops.size() > engine_.limits().pending) {
        // The loop refuses it, or has room again. Either way it must not overtake those held.
        lock.unlock();
        hand_over(*tick, false);
        return false;
    }
    const auto full_bytes = full_bytes_.load(std::memory_order_relaxed);
    bool unqueued = false;
    for (Op* op : ops) {
        tick->ops.push_back(op);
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

SHEAF_APART void Ticks::hand_over(TickState& tick, bool ends) {
    const std::lock_guard lock(tick.lock);
    auto& loop = engine_.loop();
    if (!tick.ops.empty()) {
        if (!ends) {
            tick.handed_over_early = true;
            for (Op* op : tick.ops) {
                op->lingers = true;
            }
        }
        // They were accepted when the tick took them, and a close ends ticks before it refuses.
        loop.submit(tick.ops, true);
        tick.ops.clear();
        tick.bytes = 0;
    }
    if (ends && tick.engine) {
        if (tick.handed_over_early) {
            loop.post([&loop] { loop.dispatcher().batcher().stop_lingering(); });
        }
        tick.engine = {};
    }
}

}  // namespace sheaf::detail
