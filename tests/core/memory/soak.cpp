// 32 threads, a plugin that stalls, fails and answers late, and reloads all the while.
// SHEAF_SOAK_SECONDS sets how long it runs.
#include "heap.hpp"

#include <core/engine/ledger.hpp>
#include <support/rig.hpp>

#include <atomic>
#include <condition_variable>
#include <cstdlib>
#include <random>
#include <thread>

namespace sheaf::test {
namespace {

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;
using plugin::Call;

constexpr auto patience = 40ms;

/// Answers at once, fails, or keeps a call for a while, sometimes past its time-out.
class Moody {
public:
    Moody(Ledger& ledger, unsigned seed) : ledger_(ledger), random_(seed) {}
    Moody(const Moody&) = delete;
    Moody& operator=(const Moody&) = delete;
    ~Moody() {
        {
            const std::scoped_lock lock(mutex_);
            stopping_ = true;
        }
        changed_.notify_one();
        thread_.join();
    }

    void take(Call& call) {
        const std::scoped_lock lock(mutex_);
        const auto mood = random_() % 100;
        if (mood < 3) {
            throw std::runtime_error("a fit of temper");
        }
        if (mood < 6) {
            call.fail(ErrorCode::unavailable, "not now");
        } else if (mood < 50) {
            const auto delay = mood < 10 ? 2 * patience : 100us * (random_() % 20);
            kept_.emplace(Clock::now() + delay, std::move(call));
            changed_.notify_one();
        } else if (mood < 97) {
            serve(call);
        }
    }

private:
    void serve(const Call& call) {
        for (const auto op : call) {
            ledger_.serve(op);
        }
    }

    void work() {
        std::unique_lock lock(mutex_);
        while (!stopping_ || !kept_.empty()) {
            if (!kept_.empty() && (stopping_ || kept_.begin()->first <= Clock::now())) {
                serve(kept_.extract(kept_.begin()).mapped());
            } else {
                changed_.wait_until(lock, kept_.empty() ? Clock::now() + 1s : kept_.begin()->first);
            }
        }
    }

    Ledger& ledger_;
    std::minstd_rand random_;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::multimap<Clock::time_point, Call> kept_;
    bool stopping_ = false;
    std::thread thread_{[this] { work(); }};
};

Config moody_config(Ledger& ledger, unsigned round) {
    Config config{.timeout = patience};
    if (round % 5 != 0) {
        config.batching = BatchingConfig{{.delay = std::chrono::milliseconds(round % 2),
                                          .max_size = 4 + round % 40,
                                          .max_in_flight = 1 + round % 8}};
    }
    if (round % 3 == 0) {
        config.cache = CacheConfig{.max_entries = 16};
    }
    if (round % 4 == 0) {
        config.on(Hook::before_mutation, [](Call& call) { call[0].set_meta("seen", "yes"); });
        config.on(Hook::after_fetch, [](Call& call) { static_cast<void>(call[0].results()); });
    }
    const auto set_up = [&ledger, round](plugin::Setup& setup) {
        setup.on(
            Hook::batch,
            [moody = std::make_shared<Moody>(ledger, round)](Call& call) { moody->take(call); },
            {.ordered = round % 2 == 0, .blocking = round % 7 < 3});
    };
    config.plugins.push_back({.name = "moody", .setup = set_up});
    return config;
}

/// One thread's calls, all on its own key.
struct Caller {
    void run(const Store& store, unsigned index, const std::stop_token& stop) {
        std::minstd_rand random(index + 1);
        const auto todos = store.collection("todos");
        const auto key = std::to_string(index);
        while (!stop.stop_requested()) {
            const CallOptions options{.batch = random() % 8 != 0,
                                      .group = std::to_string(index % 3)};
            std::optional<Tick> tick;
            if (random() % 2 == 0) {
                tick = store.tick();
            }
            for (auto writes = random() % 4; writes > 0; --writes) {
                auto write = todos.upsert(item(key, ++sent), options);
                if (random() % 16 == 0) {
                    write.cancel();
                }
                std::move(write).then(
                    [this, number = sent](const Result<Item>& result) { note(number, result); });
            }
            const int floor = latest_acknowledged;
            const auto found = todos.find_first(key, options).try_get();
            stale += found && found.value()->json()["n"].integer() < floor ? 1 : 0;
        }
    }

    void note(int number, const Result<Item>& result) {
        ++settled;
        if (result) {
            ++acknowledged;
            latest_acknowledged = number;
        } else if (result.error().code() == ErrorCode::outcome_unknown) {
            ++unknown;
        }
    }

    int sent = 0;
    int stale = 0;
    std::atomic<int> settled = 0;
    std::atomic<int> acknowledged = 0;
    std::atomic<int> unknown = 0;
    std::atomic<int> latest_acknowledged = 0;
};

}  // namespace

TEST_CASE("under a moody plugin and reloads, every call settles once and memory is flat") {
    const char* wanted = std::getenv("SHEAF_SOAK_SECONDS");
    const auto length =
        std::chrono::milliseconds(1000) * (wanted != nullptr ? std::stoi(wanted) : 4);
    Ledger ledger;
    std::array<Caller, 32> callers;
    const auto store = Store::open(moody_config(ledger, 0));
    unsigned reloads = 0;
    // The least of each quarter, since what is pending comes and goes.
    std::array<std::int64_t, 4> heap{};
    {
        std::array<std::jthread, 32> threads;
        for (unsigned index = 0; index < callers.size(); ++index) {
            threads[index] = std::jthread([&, index](const std::stop_token& stop) {
                callers[index].run(store, index, stop);
            });
        }
        for (auto& least : heap) {
            least = INT64_MAX;
            for (const auto end = Clock::now() + length / 4; Clock::now() < end;) {
                std::this_thread::sleep_for(20ms);
                store.reload(moody_config(ledger, ++reloads));
                least = std::min(least, heap_bytes());
            }
        }
    }
    store.close();

    for (std::size_t index = 0; index < callers.size(); ++index) {
        const auto& caller = callers[index];
        const auto account = ledger.account(std::to_string(index));
        CHECK(caller.settled == caller.sent);
        CHECK(caller.stale == 0);
        CHECK(account.out_of_order == 0);
        CHECK(account.writes >= caller.acknowledged);
        CHECK(account.writes <= caller.acknowledged + caller.unknown);
    }
    const auto stats = store.stats();
    CHECK(stats.pending == 0);
    CHECK(stats.errors.contains(ErrorCode::outcome_unknown));
    // Each thread's pool of small blocks fills up once, to about 100 KiB.
    CHECK(heap[3] - heap[1] < 4'000'000);
    MESSAGE(stats.operations, " operations, ", reloads, " reloads; heap by quarter: ", heap[0], " ",
            heap[1], " ", heap[2], " ", heap[3]);
}

}  // namespace sheaf::test
