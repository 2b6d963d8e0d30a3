// What a write to linked records does to the cache.
#include <support/linked_rig.hpp>

namespace sheaf::test {

struct LinkedCacheRig : LinkedRig {
    LinkedCacheRig() {
        config.cache.emplace();
        memory.put("todos", "child", item("child"));
    }
};

TEST_CASE_FIXTURE(LinkedCacheRig, "a linked write drops all linked records, and no others") {
    const auto todos = open_linked({Hook::batch}, holding());
    const auto free = store().collection("free");
    todos.find_first("child");
    todos.find_all_by("n", 1);
    free.prime(item("x"));
    release();
    sent();

    store().collection("parents").upsert(item("p"));
    SUBCASE("while it is pending") {}
    SUBCASE("once it has landed") {
        release();
        CHECK(text(todos.peek("child")) == "nothing");
        CHECK(show(store().collection("parents").find_first("p")) == item("p"));
    }
    CHECK(show(free.find_first("x")) == item("x"));
    const auto child = todos.find_first("child");
    CHECK(show(child) == "waiting");
    CHECK(show(todos.find_all_by("n", 1)) == "waiting");
    memory.put("todos", "child", item("child", 2));
    for (loop.run(); !held.empty();) {
        release();
    }
    CHECK(show(child) == item("child", 2));
}

TEST_CASE_FIXTURE(LinkedCacheRig, "a linked write that was refused drops nothing") {
    const auto todos = open_linked({Hook::batch}, holding());
    todos.prime(item("child"));
    todos.remove("parent");
    refuse(ErrorCode::conflict);
    CHECK(show(todos.find_first("child")) == item("child"));
}

TEST_CASE_FIXTURE(LinkedCacheRig,
                  "a result that overlapped another thread's linked write is not kept") {
    const auto todos = open_linked({Hook::batch}, holding());
    SUBCASE("of a find") {
        todos.find_first("child");
    }
    SUBCASE("of a write") {
        todos.upsert(item("child"));
    }
    loop.run();
    on_another_thread([&] { todos.remove("parent"); });
    release(1);
    release();
    CHECK(text(todos.peek("child")) == "nothing");
}

TEST_CASE_FIXTURE(LinkedCacheRig,
                  "a watch on a linked key sees one thread's writes without a gap") {
    const auto todos = open_linked({Hook::batch}, holding());
    todos.prime(item("child"));
    std::string seen;
    const auto watching =
        todos.watch("child", [&](const std::optional<Item>& now) { seen += show(now); });
    todos.update("child", R"({"n":1})");
    todos.update("child", R"({"n":2})");
    release();
    release();
    CHECK(seen == item("child", 1) + item("child", 2));
    CHECK(show(todos.find_first("child")) == item("child", 2));
}

TEST_CASE_FIXTURE(LinkedCacheRig, "a keyless create hides a cached gap that it may fill") {
    const auto todos = open_holding();
    todos.find_first("gap");
    todos.find_first("child");
    release();
    todos.create("{}");
    CHECK(show(todos.find_first("child")) == item("child"));
    CHECK(show(todos.find_first("gap")) == "waiting");
}

}  // namespace sheaf::test
