// Pending writes, and watching them.
#include "cache_rig.hpp"

namespace sheaf::test {

TEST_CASE_FIXTURE(CacheRig, "of three overlapping writes, only the one that fails is removed") {
    const auto todos = open_holding();
    todos.prime(item("a", 1));
    std::vector<std::string> seen;
    const auto watch = todos.watch("a", [&seen](const auto& now) { seen.push_back(text(now)); });
    todos.update("a", R"({"x":1})");
    todos.update("a", R"({"y":2})");
    todos.update("a", R"({"z":3})");
    const std::string all = R"({"id":"a","n":1,"x":1,"y":2,"z":3})";
    const std::string kept = R"({"id":"a","n":1,"x":1,"z":3})";
    CHECK(text(todos.peek("a")) == all);
    CHECK(show(todos.find_first("a", under(FetchPolicy::cache_only))) == all);
    const auto found = todos.find_first("a");

    release();
    refuse(ErrorCode::unavailable);
    CHECK(text(todos.peek("a")) == kept);
    CHECK(show(found) == "waiting");
    release();
    release();
    CHECK(show(found) == kept);
    CHECK(seen == std::vector<std::string>{R"({"id":"a","n":1,"x":1})",
                                           R"({"id":"a","n":1,"x":1,"y":2})", all, kept});
}

TEST_CASE_FIXTURE(CacheRig, "a find never answers with a write that may be rolled back") {
    const auto todos = open_holding();
    todos.prime(item("a", 1));
    todos.remove("a");
    CHECK(text(todos.peek("a")) == "nothing");
    const auto found = todos.find_first("a");
    refuse(ErrorCode::unauthorized);
    release();
    CHECK(show(found) == item("a", 1));
}

TEST_CASE_FIXTURE(CacheRig, "a layer shows only in its group, and a write drops the others") {
    const auto todos = open_holding();
    const CallOptions other{.group = "other"};
    todos.prime(item("a", 1), other);
    todos.upsert(item("a", 2));
    CHECK(text(todos.peek("a", other)) == item("a", 1));
    release();
    CHECK(text(todos.peek("a", other)) == "nothing");
    CHECK(show(todos.find_first("a")) == item("a", 2));
}

TEST_CASE_FIXTURE(CacheRig, "of two groups that write one key at once, neither result is kept") {
    const auto todos = open_holding();
    todos.upsert(item("a", 2), {.group = "one"});
    todos.upsert(item("a", 3), {.group = "two"});
    loop.run();
    memory.serve(held.at(0));
    release(1);
    release();
    CHECK(store().stats().cache_entries == 0);
}

TEST_CASE_FIXTURE(CacheRig, "results that are published out of order leave no old value") {
    const auto todos = open_holding({.ordered = true});
    todos.upsert(item("a", 2));
    todos.upsert(item("a", 3));
    loop.run();
    held.at(0)[1].set_result(item("a", 3));
    held.at(0).publish();
    release();
    CHECK(text(todos.peek("a")) != item("a", 2));
}

TEST_CASE_FIXTURE(CacheRig, "after a failed write, an entry serves only if it must still be true") {
    const auto todos = open_holding();
    const auto serves_after = [&](ErrorCode code) {
        todos.prime(item("a", 1));
        todos.update("a", R"({"n":2})");
        refuse(code);
        const bool hit = todos.find_first("a").ready();
        if (!hit) {
            release();
        }
        return hit;
    };
    CHECK(serves_after(ErrorCode::unavailable));
    CHECK(serves_after(ErrorCode::conflict));
    CHECK_FALSE(serves_after(ErrorCode::outcome_unknown));
    CHECK_FALSE(serves_after(ErrorCode::backend));
    CHECK_FALSE(serves_after(ErrorCode::not_found));
}

TEST_CASE_FIXTURE(CacheRig, "a write that lands after its time-out outdates what was read since") {
    const auto todos = open_holding();
    const CallOptions other{.group = "other"};
    todos.upsert(item("a", 2));
    loop.advance(std::chrono::seconds(30));
    todos.find_first("a", other);
    release(1);
    CHECK(text(todos.peek("a", other)) == item("a", 1));
    release();
    CHECK(text(todos.peek("a", other)) == "nothing");
}

TEST_CASE_FIXTURE(CacheRig, "a key that the backend assigns is no longer cached as missing") {
    const auto todos = open_serving();
    CHECK(answer(todos.find_first("assigned-1")) == "nothing");
    answer(todos.create("{}"));
    CHECK(answer(todos.find_first("assigned-1")) == item("assigned-1"));
}

TEST_CASE_FIXTURE(CacheRig, "a write that is refused at the door leaves no layer") {
    config.limits.pending = 1;
    const auto todos = open_holding();
    todos.find_first("z");
    CHECK(show(todos.create(item("b"))) == "overloaded");
    CHECK(text(todos.peek("b")) == "nothing");
}

TEST_CASE_FIXTURE(CacheRig, "a watch hears of changes only, until it is stopped") {
    const auto todos = open_serving();
    std::string seen;
    auto watch = todos.watch("a", [&seen](const auto& now) { seen += text(now) + " "; });
    answer(todos.find_first("a"));
    answer(todos.find_first("a", under(FetchPolicy::fetch_only)));
    todos.invalidate("a");
    loop.run();
    todos.prime(item("a", 2));
    watch.stop();
    loop.run();
    CHECK(seen == item("a", 1) + " nothing ");
}

TEST_CASE_FIXTURE(CacheRig, "a watch may stop itself, and may outlive the store") {
    const auto todos = open_serving();
    int calls = 0;
    Subscription watch;
    watch = todos.watch("a", [&](const auto&) {
        watch.stop();
        ++calls;
    });
    const auto lasting = todos.watch("b", [&calls](const auto&) { calls += 10; });
    todos.prime(item("a", 2));
    todos.prime(item("a", 3));
    loop.run();
    store().close();
    CHECK(calls == 1);
}

}  // namespace sheaf::test
