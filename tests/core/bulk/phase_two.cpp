// The effect window, alone and in a store.
#include "bulk/window.hpp"
#include "bulk_rig.hpp"

#include <algorithm>

namespace sheaf::test {
namespace {

using namespace std::chrono_literals;
using detail::EffectWindow;

/// Starts all that may start, and gives their numbers.
std::string fill(EffectWindow& window) {
    std::string started;
    while (const auto next = window.start()) {
        started += std::to_string(*next);
    }
    return started;
}

TEST_CASE("the window slides: each effect that finishes lets one start") {
    EffectWindow window;
    CHECK(window.done());
    window.add_stage(4, 3);
    CHECK(fill(window) == "012");
    window.finish();
    CHECK(fill(window) == "3");
    window.finish();
    window.finish();
    CHECK(fill(window).empty());
    CHECK_FALSE(window.done());
    window.finish();
    CHECK(window.done());
}

TEST_CASE("a stage of the window waits for the one before, and has its own width") {
    EffectWindow window;
    window.add_stage(2, 10);
    window.add_stage(0, 10);
    window.add_stage(2, 1);
    CHECK(fill(window) == "01");
    window.finish();
    CHECK(fill(window).empty());
    window.finish();
    CHECK(fill(window) == "2");
    window.finish();
    CHECK(fill(window) == "3");
}

TEST_CASE("a stopped window starts nothing, and is done when the running effects are") {
    EffectWindow window;
    window.add_stage(5, 2);
    CHECK(fill(window) == "01");
    window.stop();
    window.finish();
    CHECK(fill(window).empty());
    CHECK_FALSE(window.done());
    window.finish();
    CHECK(window.done());
    CHECK(window.started() == 2);
}

struct EffectRig : BulkRig {
    EffectRig() {
        add_database(landing(), landing());
        config.on(Hook::effect_hook, "slow", holding());
    }

    /// A bulk of one insert, and that many effects whose payloads count from 0.
    Bulk slow(int count) const {
        auto bulk = inserting("a");
        for (int i = 0; i < count; ++i) {
            bulk.add_hook("slow", std::to_string(i));
        }
        return bulk;
    }

    /// Runs the loop, and gives the payloads of the effects that are running.
    std::string running() const {
        loop.run();
        std::string payloads;
        for (const auto& call : held) {
            payloads += call[0].item();
        }
        return payloads;
    }
};

TEST_CASE_FIXTURE(BulkRig, "effects start only after the commit, whatever the order of adding") {
    add_database(holding(), landing());
    config.on(Hook::effect_hook, "notify", landing());
    const auto todos = open();
    auto bulk = store().bulk();
    const auto future = bulk.add_hook("notify").add(todos.write().insert(item("a"))).execute();
    CHECK(sent() == "(bulk_insert a)");
    end_held(0);
    CHECK_CONTAINS(sent(), "(effect ");
    CHECK(result(future) == "ok committed 1/0/0/0 effects:ok");
}

TEST_CASE_FIXTURE(EffectRig, "ten effects run at a time by default") {
    open();
    const auto bulk = slow(12).execute();
    CHECK(running() == "0123456789");
    end_held(3);
    CHECK(running() == "01245678910");
}

TEST_CASE_FIXTURE(EffectRig, "a concurrency of 1 is strict order") {
    open();
    const auto bulk = slow(3).execute({.concurrency = 1});
    for (const auto* expected : {"0", "1", "2"}) {
        CHECK(running() == expected);
        CHECK(result(bulk) == "waiting");
        end_held(0);
    }
    CHECK(result(bulk) == "ok committed 1/0/0/0 effects:ok,ok,ok");
}

TEST_CASE_FIXTURE(EffectRig,
                  "of 100 effects in a window of 4, one stalls and the other 99 finish") {
    open();
    const auto bulk = slow(100).execute({.concurrency = 4});
    int finished = 0;
    std::size_t most = 0;
    for (loop.run(); held.size() > 1; ++finished) {
        most = std::max(most, held.size());
        end_held(1);
    }
    CHECK(most == 4);
    CHECK(finished == 99);
    CHECK(running() == "0");
    CHECK(result(bulk) == "waiting");

    loop.advance(config.timeout);
    REQUIRE(bulk.ready());
    const auto reports = *bulk.get().side_effects;
    CHECK(reports[0].errors.at(0).code() == ErrorCode::outcome_unknown);
    CHECK(std::ranges::count_if(reports, &EffectReport::ok) == 99);
}

TEST_CASE_FIXTURE(EffectRig, "each effect has its own time-out, counted from its start") {
    open();
    auto bulk = store().bulk();
    bulk.add_hook("slow", "0", {.timeout = 2s}).add_hook("slow", "1", {.timeout = 1s});
    const auto future = bulk.execute({.concurrency = 1});
    loop.advance(2999ms);
    CHECK(running() == "01");
    CHECK(result(future) == "waiting");
    loop.advance(1ms);
    CHECK(result(future) == "failed committed 0/0/0/0 effects:outcome_unknown,outcome_unknown");
}

TEST_CASE_FIXTURE(EffectRig, "each effect reports kind, name, ok, errors and data") {
    config.on(Hook::effect_action, "echo", [](plugin::Call& call) {
        call[0].set_result("[" + quote(call.group()) + "," + std::string(call[0].item()) + "]");
    });
    config.on(Hook::effect_hook, "throw", [](plugin::Call&) { throw std::runtime_error("boom"); });
    config.on(Hook::effect_hook, "mute", [](plugin::Call&) {});
    open();
    auto bulk = store().bulk();
    bulk.add_hook("throw").add_action("echo", "1.10").add_hook("mute");
    const auto future = bulk.execute({.group = "tenant"});
    REQUIRE(result(future) == "failed committed 0/0/0/0 effects:plugin,ok,unhandled");
    const auto reports = *future.get().side_effects;
    CHECK(reports[0].kind == EffectKind::hook);
    CHECK(reports[0].name == "throw");
    CHECK_FALSE(reports[0].ok);
    CHECK_FALSE(reports[0].data.has_value());
    CHECK_CONTAINS(reports[0].errors[0].what(), "boom");
    CHECK(reports[1].kind == EffectKind::action);
    CHECK(reports[1].data == R"(["tenant",1.10])");
    CHECK(reports[1].id != reports[0].id);
    CHECK_CONTAINS(reports[2].errors[0].what(), "without an answer");
}

TEST_CASE_FIXTURE(EffectRig, "throw_on_error skips what has not started, and carries the report") {
    open();
    auto bulk = slow(1);
    bulk.add_hook("slow", "1", {.throw_on_error = true}).add_hook("slow", "2");
    const auto future = bulk.execute({.concurrency = 2});
    end_held(1, ErrorCode::unavailable);
    CHECK(running() == "0");
    CHECK(result(future) == "waiting");
    end_held(0);
    REQUIRE(result(future) == "refused bad_request");
    CHECK_CONTAINS(message(future), R"(effects[1]: the hook "slow" failed)");
    try {
        future.get();
        FAIL("it did not throw");
    } catch (const EffectError& error) {
        CHECK(summary(error.result()) == "failed committed 1/0/0/0 effects:ok,unavailable,skipped");
        CHECK(error.result().side_effects->at(2).skipped);
    }
}

TEST_CASE_FIXTURE(EffectRig, "throw_on_error changes nothing for an effect that succeeds") {
    open();
    const auto future = store().bulk().add_hook("slow", "0", {.throw_on_error = true}).execute();
    end_held(0);
    CHECK(result(future) == "ok committed 0/0/0/0 effects:ok");
}

TEST_CASE_FIXTURE(EffectRig, "throw_on_error at a commit skips the effects of later bulks too") {
    open();
    const auto session = store().session();
    session.bulk().add_hook("slow", "0", {.throw_on_error = true}).execute();
    inserting(session.bulk(), "a").add_hook("slow", "1").execute();
    const auto commit = session.commit();
    end_held(0, ErrorCode::backend);
    CHECK(running().empty());
    REQUIRE(commit.ready());
    CHECK_THROWS_AS(commit.get(), EffectError);
    const auto rollback = session.rollback();
    CHECK(answer(rollback) == "bad_request");
}

TEST_CASE_FIXTURE(EffectRig, "side_effects is absent unless phase 2 ran") {
    open();
    CHECK(result(inserting("a").execute()) == "ok committed 1/0/0/0");
    const auto session = store().session();
    CHECK(result(session.bulk().add_hook("slow").execute()) == "ok 0/0/0/0");
}

TEST_CASE_FIXTURE(EffectRig, "a close waits for both phases, and refuses later bulks") {
    open();
    auto late = slow(0);
    const auto bulk = slow(2).execute({.concurrency = 1});
    const auto closed = store().async_close();
    CHECK(result(late.execute()) == "refused closed");
    end_held(0);
    CHECK(answer(closed) == "waiting");
    end_held(0);
    CHECK(result(bulk) == "ok committed 1/0/0/0 effects:ok,ok");
}

TEST_CASE("a long line of effects that answer at once does not grow the stack") {
    Config config;
    config.on(Hook::effect_hook, "quick", BulkRig::land);
    const auto store = Store::open(config);
    auto bulk = store.bulk();
    for (int i = 0; i < 30'000; ++i) {
        bulk.add_hook("quick");
    }
    const auto result = bulk.execute({.concurrency = 1}).get();
    CHECK(result.ok);
    CHECK(result.side_effects->size() == 30'000);
}

TEST_CASE("a blocking effect runs on a worker, and may wait for the store") {
    Memory memory;
    std::optional<Collection> todos;
    Config config;
    config.on(Hook::batch, [&](plugin::Call& call) { memory.serve(call); });
    const auto copy = [&](plugin::Call& call) {
        call[0].set_result(todos->create(call[0].item()).get().text());
    };
    config.on(Hook::effect_action, "copy", copy, {.blocking = true});
    const auto store = Store::open(config);
    todos = store.collection("todos");
    CHECK(summary(store.bulk().add_action("copy", item("a")).execute()) ==
          "ok committed 0/0/0/0 effects:ok");
    CHECK(memory.get("todos", "a") == item("a"));
}

}  // namespace
}  // namespace sheaf::test
