// What is cached, for whom, and for how long.
#include "cache_rig.hpp"

namespace sheaf::test {

using namespace std::chrono_literals;
using enum FetchPolicy;

TEST_CASE_FIXTURE(CacheRig, "without a cache every policy fetches, but cache-only fails") {
    config.cache.reset();
    const auto todos = open_serving();
    answer(todos.find_first("a"));
    answer(todos.find_first("a"));
    CHECK(sent() == "(find a) (find a)");
    CHECK(show(todos.find_first("a", under(cache_only))) == "config");
    todos.prime(item("a"));
    CHECK(text(todos.peek("a")) == "nothing");
    CHECK_CONTAINS(thrown([&] { static_cast<void>(todos.watch("a", {})); }), "config");
}

TEST_CASE_FIXTURE(CacheRig, "each policy reads and writes the cache as it says") {
    const auto todos = open_serving();
    const auto tried = [&](FetchPolicy policy) {
        todos.prime(item("a", 0));
        const auto found = todos.find_first("a", under(policy));
        const auto calls = sent();
        return std::array{show(found), calls, text(todos.peek("a"))};
    };
    using Seen = std::array<std::string, 3>;
    const auto cached = item("a", 0);
    const auto stored = item("a", 1);
    CHECK(tried(cache_first) == Seen{cached, "", cached});
    CHECK(tried(cache_and_fetch) == Seen{cached, "(find a)", stored});
    CHECK(tried(fetch_only) == Seen{stored, "(find a)", stored});
    CHECK(tried(cache_only) == Seen{cached, "", cached});
    CHECK(tried(no_cache) == Seen{stored, "(find a)", cached});
    CHECK(show(todos.find_first("b", under(cache_only))) == "nothing");
    CHECK(show(todos.find_many(Query(), under(cache_only))).empty());
    CHECK(sent().empty());
}

TEST_CASE_FIXTURE(CacheRig, "no-cache never adds an entry, batched or not") {
    const auto todos = open_serving();
    for (const bool batch : {true, false}) {
        const CallOptions options{.batch = batch, .fetch_policy = no_cache};
        todos.find_first("a", options);
        todos.find_all_by("n", 1, options);
        todos.upsert(item("b"), options);
        CHECK(text(todos.peek("b")) == "nothing");
        loop.run();
        CHECK(store().stats().cache_entries == 0);
    }
}

TEST_CASE_FIXTURE(CacheRig, "\"nothing\" is cached, and an error is not") {
    const auto todos = open_holding();
    todos.find_first("z");
    refuse(ErrorCode::unavailable);
    todos.find_first("z");
    release();
    CHECK(show(todos.find_first("z")) == "nothing");
    CHECK(sent() == "(find z) (find z)");
}

TEST_CASE_FIXTURE(CacheRig, "entries never cross groups or params") {
    const auto todos = open_serving();
    const std::array<CallOptions, 3> scopes{
        {{.group = "one"}, {.group = "two"}, {.group = "two", .params = R"({"x":1})"}}};
    for (const auto& options : scopes) {
        CHECK(text(todos.peek("a", options)) == "nothing");
        answer(todos.find_first("a", options));
        CHECK(show(todos.find_first("a", options)) == item("a", 1));
    }
    CHECK(sent() == "@one(find a) @two(find a) @two(find a)");
    CHECK(store().stats().cache_entries == 3);
    todos.invalidate("a");
    CHECK(store().stats().cache_entries == 0);
}

TEST_CASE_FIXTURE(CacheRig, "an entry lives for the ttl") {
    config.cache->ttl = 30s;
    const auto todos = open_serving();
    todos.find_first("a");
    CHECK(sent_after(30s - 1ms) == "(find a)");
    CHECK(show(todos.find_first("a")) == item("a", 1));
    loop.advance(1ms);
    CHECK(text(todos.peek("a")) == "nothing");
    todos.find_first("a");
    CHECK(sent() == "(find a)");
}

TEST_CASE_FIXTURE(CacheRig, "the least recently used entry makes room") {
    SUBCASE("by count") {
        config.cache->max_entries = 2;
    }
    SUBCASE("by bytes") {
        config.cache->max_bytes = 40;
    }
    const auto todos = open_serving();
    todos.prime(item("x"));
    todos.prime(item("y"));
    todos.find_first("x");
    todos.prime(item("z"));
    CHECK(text(todos.peek("x")) == item("x"));
    CHECK(text(todos.peek("y")) == "nothing");
    CHECK(store().stats().cache_entries == 2);
}

TEST_CASE_FIXTURE(CacheRig, "a result above max_bytes evicts nothing, and outdates its key") {
    config.cache->max_bytes = 40;
    const auto todos = open_serving();
    todos.prime(item("x"));
    todos.prime(item("y"));
    todos.prime(R"({"id":"y","text":"too long for this small cache"})");
    CHECK(text(todos.peek("x")) == item("x"));
    CHECK(text(todos.peek("y")) == "nothing");
}

TEST_CASE_FIXTURE(CacheRig, "a query is cached until any write to its collection") {
    const auto todos = open_serving();
    const auto query = Query().where("n", 1);
    answer(todos.find_many(query));
    answer(store().collection("notes").create(item("n")));
    CHECK(show(todos.find_many(query)) == item("a", 1));
    todos.create(item("b", 1));
    CHECK(answer(todos.find_all_by("n", 1)) == item("a", 1) + " " + item("b", 1));
    CHECK(answer(todos.find_many(query)) == item("a", 1) + " " + item("b", 1));
}

TEST_CASE_FIXTURE(CacheRig, "a marker records an answer, and drops all that carry it") {
    config.on(Hook::batch, [](plugin::Call& call) {
        for (const auto op : call) {
            op.has_key() ? op.set_result(item(op.key()), op.key() == "c" ? "" : "page-1")
                         : op.set_results({}, "page-1");
        }
    });
    const auto todos = open();
    CHECK_FALSE(todos.has_marker("page-1"));
    todos.find_first("b");
    todos.find_first("c");
    todos.find_many(Query());
    loop.run();
    CHECK(todos.has_marker("page-1"));
    CHECK_FALSE(todos.has_marker("page-1", {.group = "other"}));
    todos.find_first("in-flight");
    todos.invalidate_marker("page-1");
    loop.run();
    CHECK_FALSE(todos.has_marker("page-1"));
    CHECK(store().stats().cache_entries == 1);
}

TEST_CASE_FIXTURE(CacheRig, "a fetch in flight cannot undo what the host or a write did") {
    const auto todos = open_holding();
    const CallOptions other{.group = "other"};
    todos.find_first("a", other);
    loop.run();
    memory.serve(held.at(0));
    std::string expected = "nothing";
    SUBCASE("invalidating the key") {
        todos.invalidate("a");
    }
    SUBCASE("invalidating the collection") {
        todos.invalidate();
    }
    SUBCASE("priming") {
        todos.prime(expected = item("a", 2), other);
    }
    SUBCASE("a write in another group") {
        todos.upsert(item("a", 2));
        release(1);
    }
    release();
    CHECK(text(todos.peek("a", other)) == expected);
}

}  // namespace sheaf::test
