// How many calls of a blocking hook run at once.
#include <support/checks.hpp>
#include <support/stepper.hpp>

#include <sheaf/bulk.hpp>
#include <sheaf/plugin.hpp>
#include <sheaf/store.hpp>

#include <condition_variable>
#include <mutex>
#include <semaphore>

namespace sheaf::test {
namespace {

using namespace std::chrono_literals;

class BlockingEffects {
public:
    /// Runs that many effects under `concurrency: 10`. Each waits until `expected` have run at
    /// once.
    void run(std::uint32_t workers, int count, int expected) {
        Config config;
        config.log = [this](const LogMessage& message) { log.emplace_back(message.text); };
        const auto effect = [this, expected](plugin::Call& call) {
            std::unique_lock lock(mutex_);
            most = std::max(most, ++running_);
            changed_.notify_all();
            changed_.wait_for(lock, 20s, [&] { return most >= expected; });
            --running_;
            call[0].set_result(std::nullopt);
        };
        config.on(Hook::effect_hook, "mail", effect, {.blocking = true, .workers = workers});
        const auto store = Store::open(config);
        for (int round = 0; round < 2; ++round) {
            auto bulk = store.bulk();
            for (int index = 0; index < count; ++index) {
                bulk.add_hook("mail", "null");
            }
            CHECK(bulk.execute({.concurrency = 10}).get().ok);
        }
    }

    int most = 0;
    std::vector<std::string> log;

private:
    std::mutex mutex_;
    std::condition_variable changed_;
    int running_ = 0;
};

}  // namespace

TEST_CASE_FIXTURE(BlockingEffects, "with 16 workers, twelve blocking effects run ten at a time") {
    run(16, 12, 10);
    CHECK(most == 10);
    CHECK(log.empty());
}

TEST_CASE_FIXTURE(BlockingEffects,
                  "with one worker they run one at a time, and the log says so once") {
    run(1, 12, 1);
    CHECK(most == 1);
    REQUIRE(log.size() == 1);
    CHECK_CONTAINS(log[0],
                   R"(concurrency is 10, but the blocking hook "mail" runs only 1 at a time)");
    CHECK_CONTAINS(log[0], "`workers`");
}

TEST_CASE_FIXTURE(BlockingEffects, "the log is silent if the window is no wider than the hook") {
    run(2, 2, 2);
    CHECK(log.empty());
}

TEST_CASE(
    "an effect's time-out counts from when it has a worker, and if none comes it never runs") {
    const Stepper loop;
    std::counting_semaphore<> entered(0);
    std::counting_semaphore<> may_leave(0);
    Config config{.timeout = 10ms};
    const auto effect = [&](plugin::Call& call) {
        entered.release();
        may_leave.acquire();
        call[0].set_result(std::nullopt);
    };
    config.on(Hook::effect_hook, "mail", effect, {.blocking = true});
    const auto store = Store::open(config, loop);
    auto bulk = store.bulk();
    const auto result = bulk.add_hook("mail", "1").add_hook("mail", "2").execute();
    loop.run();
    REQUIRE(entered.try_acquire_for(20s));
    loop.advance(19ms);
    CHECK_FALSE(result.ready());
    loop.advance(1ms);
    may_leave.release(2);
    REQUIRE(result.ready());
    const auto reports = result.get().side_effects.value();
    CHECK(reports.at(0).errors.at(0).code() == ErrorCode::outcome_unknown);
    CHECK(reports.at(1).errors.at(0).code() == ErrorCode::timeout);
    store.close();
    CHECK_FALSE(entered.try_acquire());
}

TEST_CASE("config.on refuses at once a hook that could never run") {
    Config config;
    const auto nothing = [](plugin::Call& /*call*/) {};
    CHECK_CONTAINS(thrown([&] { config.on(Hook::batch, {}); }), "has an empty function");
    CHECK_CONTAINS(thrown([&] { config.on(Hook::effect_hook, "mail", nullptr); }),
                   R"("mail" has an empty function)");
    CHECK_CONTAINS(thrown([&] { config.on(Hook::batch, nothing, {.workers = 2}); }),
                   "is not blocking");
    CHECK_CONTAINS(
        thrown([&] { config.on(Hook::batch, nothing, {.blocking = true, .workers = 0}); }),
        "from 1 to 1024");
    CHECK(config.plugins.empty());
}

}  // namespace sheaf::test
