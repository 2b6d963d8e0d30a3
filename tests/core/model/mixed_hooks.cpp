// The big promise on in-process hooks: random plugins and tiers over one map, each hook as awkward
// as the contract allows.
#include <suite/model/property.hpp>
#include <support/memory.hpp>

#include <doctest/doctest.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <memory>
#include <random>
#include <thread>

namespace sheaf::test {
namespace {

using plugin::Call;
using plugin::Operation;

class MemoryBackend final : public Backend {
public:
    [[nodiscard]] PluginConfig plugin() const override {
        return {.name = "memory", .setup = [memory = memory_](plugin::Setup& setup) {
                    setup.on(Hook::batch, [memory](Call& call) { memory->serve(call); },
                             {.ordered = true});
                }};
    }
    [[nodiscard]] Memory& memory() const { return *memory_; }

private:
    std::shared_ptr<Memory> memory_ = std::make_shared<Memory>();
};

/// Runs jobs on a thread of its own, in random order.
class Shuffler {
public:
    explicit Shuffler(std::uint32_t seed) : random_(seed), thread_([this] { work(); }) {}
    Shuffler(const Shuffler&) = delete;
    Shuffler& operator=(const Shuffler&) = delete;
    ~Shuffler() {
        {
            const std::scoped_lock lock(mutex_);
            stopping_ = true;
        }
        changed_.notify_one();
        thread_.join();
    }

    void add(std::function<void()> job) {
        const std::scoped_lock lock(mutex_);
        jobs_.push_back(std::move(job));
        changed_.notify_one();
    }

private:
    void work() {
        std::unique_lock lock(mutex_);
        while (true) {
            changed_.wait(lock, [this] { return stopping_ || !jobs_.empty(); });
            if (jobs_.empty()) {
                return;
            }
            // Gives a call that should not have been sent yet the chance to overtake.
            changed_.wait_for(lock, std::chrono::microseconds(50),
                              [this] { return stopping_ || jobs_.size() > 1; });
            std::swap(jobs_[random_() % jobs_.size()], jobs_.back());
            auto job = std::move(jobs_.back());
            jobs_.pop_back();
            lock.unlock();
            std::exchange(job, {})();
            lock.lock();
        }
    }

    std::mutex mutex_;
    std::condition_variable changed_;
    std::vector<std::function<void()>> jobs_;
    bool stopping_ = false;
    std::minstd_rand random_;
    std::thread thread_;
};

bool must_keep_order(const Operation& a, const Operation& b) {
    if (a.collection() != b.collection()) {
        return false;
    }
    if (a.has_key() && b.has_key()) {
        return a.key() == b.key();
    }
    return is_read(a.type()) != is_read(b.type());
}

struct Manner {
    enum class Timing : std::uint8_t { at_once, blocking, later };

    Hook hook = Hook::batch;
    Timing timing = Timing::at_once;
    bool ordered = false;
    bool picky = false;
    bool publishes = false;

    [[nodiscard]] std::string describe() const {
        constexpr std::array timings{"inline", "blocking", "later"};
        return " " + std::string(to_string(hook)) + "(" +
               timings.at(static_cast<std::size_t>(timing)) + (ordered ? " ordered" : "") +
               (picky ? " picky" : "") + (publishes ? " publishing" : "") + ")";
    }
};

void serve_with_faults(Memory& memory, const Operation& op) {
    if (op.meta("refuse") == op.key()) {
        op.set_error(ErrorCode::unavailable, "an injected refusal");
        return;
    }
    if (op.meta("lose") == op.key()) {
        memory.serve_and_lose(op);
        return;
    }
    memory.serve(op);
}

void answer(const Manner& manner, std::uint32_t seed, Memory& memory, const Call& call) {
    std::mt19937 random(seed);
    std::vector<Operation> taken;
    std::vector<Operation> left;
    for (const auto op : call) {
        const bool behind = manner.ordered && std::ranges::any_of(left, [&op](const auto& earlier) {
                                return must_keep_order(earlier, op);
                            });
        (behind || (manner.picky && random() % 2 == 0) ? left : taken).push_back(op);
    }
    if (!manner.ordered) {
        std::ranges::shuffle(taken, random);
    }
    for (const auto& op : taken) {
        serve_with_faults(memory, op);
        if (manner.publishes) {
            call.publish();
        }
    }
}

void set_up(plugin::Setup& setup, const std::vector<Manner>& manners, std::uint32_t seed,
            Memory& memory) {
    const auto shuffler = std::make_shared<Shuffler>(seed);
    const auto seeds = std::make_shared<std::atomic<std::uint32_t>>(seed);
    setup.set_workers(1 + seed % 3);
    for (const auto& manner : manners) {
        const auto hook = [=, &memory](Call& call) {
            if (manner.timing != Manner::Timing::later) {
                return answer(manner, ++*seeds, memory, call);
            }
            shuffler->add([=, &memory, held = std::make_shared<Call>(std::move(call))] {
                answer(manner, ++*seeds, memory, *held);
            });
        };
        setup.on(
            manner.hook, hook,
            {.ordered = manner.ordered, .blocking = manner.timing == Manner::Timing::blocking});
    }
}

/// Sets of hooks that each serve every operation, so that none ends as `unhandled`.
std::vector<Hook> complete_set(std::uint32_t choice) {
    using enum Hook;
    switch (choice % 3) {
        case 0: return {batch};
        case 1: return {batch_fetch, batch_fetch_by, batch_mutate, fetch_many};
        default:
            return {fetch_first, fetch_many, create_item, update_item, upsert_item, delete_item};
    }
}

model::Mix random_mix(std::uint32_t seed, Memory& memory) {
    std::mt19937 engine(seed);
    const auto below = [&engine](std::uint32_t bound) {
        return static_cast<std::uint32_t>(engine() % bound);
    };
    model::Mix mix;
    for (auto remaining = 1 + below(3); remaining > 0; --remaining) {
        const bool last = remaining == 1;
        const auto required = last ? complete_set(below(3)) : std::vector<Hook>{};
        PluginConfig entry{.name = "plugin" + std::to_string(mix.plugins.size())};
        mix.description += entry.name;
        if (!last && below(3) == 0) {
            entry.collections = {below(3) == 0 ? "betas" : "alphas"};
            mix.description += " for " + entry.collections.front();
        }
        std::vector<Manner> manners;
        for (int kind = SHEAF_HOOK_BATCH; kind <= SHEAF_HOOK_DELETE_MANY; ++kind) {
            const bool needed = std::ranges::count(required, Hook{kind}) > 0;
            if (needed || below(3) == 0) {
                manners.push_back({.hook = Hook{kind},
                                   .timing = static_cast<Manner::Timing>(below(3)),
                                   .ordered = below(2) == 0,
                                   .picky = !needed && below(3) != 0,
                                   .publishes = below(4) == 0});
                mix.description += manners.back().describe();
            }
        }
        entry.setup = [manners, own_seed = below(1U << 30U), &memory](plugin::Setup& setup) {
            set_up(setup, manners, own_seed, memory);
        };
        mix.plugins.push_back(std::move(entry));
        mix.description += '\n';
    }
    return mix;
}

void check_mixes(bool faults) {
    const MemoryBackend backend;
    const auto mix = [&backend](std::uint32_t seed) { return random_mix(seed, backend.memory()); };
    model::check_big_promise(backend, {.cases = 300, .faults = faults, .mix = mix});
}

}  // namespace

std::unique_ptr<Backend> new_backend() {
    return std::make_unique<MemoryBackend>();
}

TEST_CASE("any mix of plugins and tiers answers as one by one") {
    check_mixes(false);
}

TEST_CASE("it does so when writes are refused, or land without an answer") {
    check_mixes(true);
}

}  // namespace sheaf::test
