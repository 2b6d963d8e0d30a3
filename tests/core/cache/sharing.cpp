// Finds that share a fetch which is already out.
#include "cache_rig.hpp"

namespace sheaf::test {

TEST_CASE_FIXTURE(CacheRig, "finds of a key whose fetch is out wait for that fetch") {
    SUBCASE("with batching") {}
    SUBCASE("without") {
        config.batching.reset();
    }
    const auto todos = open_holding();
    std::vector<Future<std::optional<Item>>> finds;
    for (int count = 0; count < 50; ++count) {
        finds.push_back(todos.find_first("a"));
        todos.find_all_by("n", 1);
        loop.run();
    }
    CHECK(held.size() <= 2);
    while (!held.empty()) {
        release();
    }
    CHECK(store().stats().deduplicated == 98);
    for (const auto& find : finds) {
        CHECK(show(find) == item("a", 1));
    }
}

TEST_CASE_FIXTURE(CacheRig, "they do not if the cache would not have answered with its result") {
    const auto todos = open_holding();
    todos.find_first("a");
    CHECK(sent() == "(find a)");
    CallOptions options;
    SUBCASE("fetch-only") {
        options = under(FetchPolicy::fetch_only);
    }
    SUBCASE("no-cache") {
        options = under(FetchPolicy::no_cache);
    }
    SUBCASE("other params") {
        options.params = R"({"lang":"no"})";
    }
    SUBCASE("after an invalidation") {
        todos.invalidate("a");
    }
    SUBCASE("after another group's write") {
        todos.remove("a", {.group = "other"});
        release(1);
        sent();
    }
    todos.find_first("a", options);
    CHECK(sent() == "(find a)");
}

}  // namespace sheaf::test
