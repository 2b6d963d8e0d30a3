#include "shop.hpp"

#include <future>
#include <set>
#include <thread>

namespace sheaf::test {
namespace {

using namespace std::chrono_literals;

constexpr ResumeOptions eagerly{.backoff = 0ms};

struct DurableShop : Shop {
    /// Leaves that many effects stored, each after one failed attempt. Their payloads count from 0.
    void leave_failed(int count) {
        failures = count;
        auto bulk = store.bulk();
        for (int i = 0; i < count; ++i) {
            bulk.add_action("charge", std::to_string(i));
        }
        REQUIRE(bulk.execute({.concurrency = 1, .durable = true}).get().committed);
    }

    /// Changes the first stored record behind the store's back.
    void edit_record(std::string_view fields) const {
        records.update(records.find_many(Query()).get().at(0)["id"], fields).get();
    }

    std::string resume(const ResumeOptions& options = eagerly) const {
        const auto result = effects.resume(options).get();
        return (result.ok ? "ok [" : "failed [") + summary(result.side_effects) + "] pending " +
               std::to_string(result.pending) + ", parked " + std::to_string(result.parked);
    }

    Effects effects = store.effects();
    Collection records = store.collection("_sheaf_effects");
};

/// A store whose action "charge" keeps running until `call` is answered.
struct Stalled {
    Stalled(const Backend& backend, std::chrono::milliseconds lease) : store(open(backend)) {
        bulk = store.bulk().add_action("charge").execute({.durable = true, .lease = lease});
        call = started.get_future().get();
    }

    Store open(const Backend& backend) {
        Config config;
        config.plugins.push_back(backend.plugin());
        config.on(Hook::effect_action, "charge",
                  [this](plugin::Call& held) { started.set_value(std::move(held)); });
        return Store::open(config);
    }

    std::string finish() {
        (*call)[0].set_result(std::nullopt);
        call.reset();
        return summary(bulk);
    }

    std::promise<plugin::Call> started;
    Store store;
    Future<BulkResult> bulk;
    std::optional<plugin::Call> call;
};

TEST_SUITE_BEGIN("durable effects");

TEST_CASE_FIXTURE(DurableShop, "durable effects are stored in phase 1's transaction") {
    auto failing = store.bulk();
    failing.add_hook("notify").add(alphas.write("missing").as_update());
    CHECK(summary(failing.execute({.durable = true})) == "failed 0/0/0/0 not_found@0");
    CHECK(calls(Hook::execute_bulk).calls == 1);
    CHECK(calls(Hook::execute_bulk).offered == 2);
    CHECK(resume() == "ok [] pending 0, parked 0");
    CHECK(runs().empty());
}

TEST_CASE_FIXTURE(DurableShop, "finished effects are cleaned away, and never counted as writes") {
    auto bulk = store.bulk();
    bulk.add(alphas.write().insert(row("a"))).add_hook("notify").add_action("charge");
    CHECK(summary(bulk.execute({.durable = true})) == "ok committed 1/0/0/0 effects:ok,ok");
    CHECK(keys(records).empty());
    CHECK(resume() == "ok [] pending 0, parked 0");
    CHECK(runs().size() == 2);
}

TEST_CASE_FIXTURE(DurableShop, "an effect that is not durable is not stored") {
    failures = 1;
    CHECK_FALSE(store.bulk().add_action("charge").execute().get().ok);
    CHECK(keys(records).empty());
}

TEST_CASE_FIXTURE(DurableShop, "resume runs what was not finished, under the same id") {
    const std::string payload = R"({"$date": 1.10, "a.b": ["\u0000", 123456789012345678901234]})";
    failures = 2;
    auto bulk = store.bulk();
    bulk.add_hook("notify").add_action("charge", payload);
    const auto first = bulk.execute({.concurrency = 1, .durable = true}).get().side_effects->at(1);

    const auto stored = effects.list().get();
    REQUIRE(stored.size() == 1);
    CHECK(stored[0].id == first.id);
    CHECK(stored[0].kind == EffectKind::action);
    CHECK(stored[0].name == "charge");
    CHECK(stored[0].payload == payload);
    CHECK(stored[0].plugin == backend->plugin().name);
    CHECK(stored[0].attempts == 1);
    CHECK_CONTAINS(stored[0].last_error, "the bank is closed");

    const auto restarted = Store::open(config());
    CHECK(restarted.effects().resume(eagerly).get().side_effects.at(0).data == payload);
    const auto all = runs();
    REQUIRE(all.size() == 4);
    CHECK(all[0].id != first.id);
    for (std::size_t i = 1; i < all.size(); ++i) {
        CHECK(all[i].id == first.id);
        CHECK(all[i].payload == payload);
    }
    CHECK(keys(records).empty());
}

TEST_CASE_FIXTURE(DurableShop, "resume starts the oldest effects first") {
    leave_failed(3);
    leave_failed(2);
    CHECK(resume({.concurrency = 1, .backoff = 0ms}) == "ok [ok,ok,ok,ok,ok] pending 0, parked 0");
    CHECK(payloads() == "0 1 2 0 1 0 1 2 0 1");
}

TEST_CASE_FIXTURE(DurableShop, "a retry waits for a back-off that doubles up to its cap") {
    leave_failed(1);
    const auto ten_hours_ago = std::chrono::duration_cast<std::chrono::milliseconds>(
        std::chrono::system_clock::now().time_since_epoch() - 10h);
    const auto failed_then = [&](int attempts) {
        edit_record(R"({"attempts":)" + std::to_string(attempts) + R"(,"failed_at":)" +
                    std::to_string(ten_hours_ago.count()) + "}");
    };
    ResumeOptions options{.max_attempts = 999, .backoff = 3h, .max_backoff = 99h, .wait = false};
    failures = 2;
    CHECK(resume(options) == "ok [] pending 1, parked 0");
    failed_then(3);
    CHECK(resume(options) == "ok [] pending 1, parked 0");
    failed_then(2);
    CHECK(resume(options) == "failed [unavailable] pending 1, parked 0");
    failed_then(200);
    CHECK(resume(options) == "ok [] pending 1, parked 0");
    options.max_backoff = 9h;
    CHECK(resume(options) == "failed [unavailable] pending 1, parked 0");
}

TEST_CASE_FIXTURE(DurableShop,
                  "an effect that keeps failing is parked, listed and can be retried") {
    leave_failed(1);
    failures = 100;
    CHECK(resume({.max_attempts = 3, .backoff = 5ms}) ==
          "failed [unavailable] pending 0, parked 1");
    CHECK(runs().size() == 3);
    CHECK(resume() == "ok [] pending 0, parked 1");
    const auto parked = effects.parked().get();
    REQUIRE(parked.size() == 1);
    CHECK(parked[0].parked);
    CHECK(parked[0].attempts == 3);

    failures = 0;
    CHECK(outcome(effects.retry("no such id")) == "not_found");
    CHECK(outcome(effects.retry(parked[0].id)) == "ok");
    CHECK(outcome(effects.retry(parked[0].id)) == "not_found");
    CHECK(effects.parked().get().empty());
    CHECK(resume({.backoff = 1h}) == "ok [ok] pending 0, parked 0");
}

TEST_CASE_FIXTURE(DurableShop, "parked effects can be discarded, or retried all at once") {
    leave_failed(3);
    CHECK(outcome(effects.discard(effects.list().get().at(0).id)) == "not_found");
    failures = 3;
    CHECK(effects.resume({.max_attempts = 2, .backoff = 0ms}).get().parked == 3);
    CHECK(outcome(effects.discard(effects.parked().get().at(1).id)) == "ok");
    CHECK(effects.retry_all().get() == 2);
    CHECK(resume({.concurrency = 1}) == "ok [ok,ok] pending 0, parked 0");
    CHECK(payloads().ends_with(" 0 2"));
}

TEST_CASE_FIXTURE(DurableShop, "leases let two stores share the work without running any twice") {
    constexpr std::size_t count = 20;
    leave_failed(count);
    const auto other = Store::open(config());
    const ResumeOptions options{.concurrency = 2, .backoff = 0ms, .lease = 1h};
    const auto here = effects.resume(options);
    const auto there = other.effects().resume(options);
    CHECK(here.get().side_effects.size() + there.get().side_effects.size() == count);
    const auto all = runs();
    REQUIRE(all.size() == 2 * count);
    std::set<std::string> resumed;
    for (std::size_t i = count; i < all.size(); ++i) {
        resumed.insert(all[i].id);
    }
    CHECK(resumed.size() == count);
    CHECK(keys(records).empty());
}

TEST_CASE_FIXTURE(DurableShop,
                  "resume leaves alone what a live store is running, and waits for it") {
    Stalled stalled(*backend, 1h);
    CHECK(resume({.wait = false}) == "ok [] pending 1, parked 0");
    const auto waiting = effects.resume();
    CHECK_FALSE(waiting.wait_for(50ms));
    CHECK(stalled.finish() == "ok committed 0/0/0/0 effects:ok");
    CHECK(waiting.get().pending == 0);
    CHECK(runs().empty());
}

TEST_CASE_FIXTURE(DurableShop, "a lease is renewed while its effect runs") {
    Stalled stalled(*backend, 300ms);
    const auto lease = [&] {
        return records.find_many(Query()).get().at(0)["leased_until"].integer();
    };
    const auto first = lease();
    for (int i = 0; i < 1000 && lease() == first; ++i) {
        std::this_thread::sleep_for(20ms);
    }
    CHECK(lease() > first);
    CHECK(stalled.finish() == "ok committed 0/0/0/0 effects:ok");
}

TEST_CASE_FIXTURE(DurableShop, "an expired lease is taken over, and its holder's writes miss") {
    Stalled stalled(*backend, 1h);
    edit_record(R"({"leased_until":1})");
    failures = 1;
    CHECK(resume({.max_attempts = 1}) == "failed [unavailable] pending 0, parked 1");
    CHECK(stalled.finish() == "ok committed 0/0/0/0 effects:ok");
    CHECK(effects.parked().get().size() == 1);
}

TEST_CASE_FIXTURE(DurableShop, "durable effects that throw_on_error skips are left for resume") {
    failures = 1;
    auto bulk = store.bulk();
    bulk.add_action("charge", "1", {.throw_on_error = true}).add_hook("notify", "2");
    CHECK(summary(bulk.execute({.concurrency = 1, .durable = true})) == "refused bad_request");
    CHECK(payloads() == "1");
    CHECK(resume({.concurrency = 1, .backoff = 0ms, .wait = false}) ==
          "ok [ok,ok] pending 0, parked 0");
    CHECK(payloads() == "1 1 2");
}

TEST_CASE_FIXTURE(DurableShop, "a session stores its durable effects with its commit") {
    failures = 2;
    const auto session = store.session();
    session.bulk().add_action("charge", "1").execute({.durable = true});
    session.bulk().add(alphas.write().insert(row("a"))).add_action("charge", "2").execute().get();
    CHECK(effects.list().get().empty());
    CHECK(summary(session.commit()) == "failed committed 1/0/0/0 effects:unavailable,unavailable");
    CHECK(resume() == "ok [ok] pending 0, parked 0");
    CHECK(payloads() == "1 2 1");
}

TEST_CASE_FIXTURE(DurableShop, "resume keeps an effect whose name it does not know") {
    leave_failed(1);
    Config bare;
    bare.plugins.push_back(backend->plugin());
    const auto stranger = Store::open(bare);
    const auto result = stranger.effects().resume(eagerly).get();
    REQUIRE(summary(result.side_effects) == "bad_request");
    CHECK_CONTAINS(result.side_effects[0].errors[0].what(), "\"charge\"");
    CHECK_FALSE(result.ok);
    CHECK(result.pending == 1);
    CHECK(effects.list().get().at(0).attempts == 1);
}

TEST_CASE_FIXTURE(DurableShop,
                  "a record of a newer format, or a damaged one, is refused and kept") {
    leave_failed(2);
    edit_record(R"({"format":2})");
    CHECK(outcome(effects.list()) == "unsupported");
    CHECK_CONTAINS(message(effects.list()), "format 2");
    CHECK(resume() == "failed [unsupported,ok] pending 1, parked 0");

    edit_record(R"({"format":1,"payload":"{"})");
    CHECK_CONTAINS(message(effects.list()), "damaged");
    CHECK(resume() == "failed [backend] pending 1, parked 0");
    CHECK(payloads() == "0 1 1");
}

TEST_CASE_FIXTURE(DurableShop, "a waiting resume ends when it is cancelled or the store closes") {
    leave_failed(1);
    const auto cancelled = effects.resume({.backoff = 1h, .max_backoff = 1h});
    const auto closed = effects.resume({.backoff = 1h, .max_backoff = 1h});
    CHECK_FALSE(cancelled.wait_for(20ms));
    cancelled.cancel();
    CHECK(outcome(cancelled) == "cancelled");
    store.close();
    CHECK(outcome(closed) == "closed");
}

TEST_SUITE_END();

}  // namespace
}  // namespace sheaf::test
