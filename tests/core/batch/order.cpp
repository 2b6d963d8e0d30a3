// Key order, and the sharing of identical finds.
#include <support/rig.hpp>

namespace sheaf::test {

using namespace std::chrono_literals;

TEST_CASE_FIXTURE(Rig, "create, find, delete, find in one tick answers as one by one") {
    const auto play = [this](plugin::HookTraits traits) {
        const auto todos = open_serving(traits);
        todos.create(item("a"));
        const auto before = todos.find_first("a");
        todos.remove("a");
        const auto after = todos.find_first("a");
        todos.find_first("z");
        CHECK(answer(before) == item("a"));
        CHECK(answer(after) == "nothing");
        return sent();
    };
    SUBCASE("in waves") {
        CHECK(play({}) == "(create a, find z) (find a) (remove a) (find a)");
    }
    SUBCASE("in one call of a hook that keeps order") {
        CHECK(play({.ordered = true}) == "(create a, find a, remove a, find a, find z)");
    }
}

TEST_CASE_FIXTURE(Rig, "delete z, create b, delete b leaves no b, though types share calls") {
    config.on(Hook::batch_mutate, serving());
    const auto todos = open();
    todos.remove("z");
    todos.create(item("b"));
    todos.remove("b");
    CHECK(sent() == "(remove z) (create b) (remove b)");
    CHECK(memory.get("todos", "b") == "nothing");
}

TEST_CASE_FIXTURE(Rig, "order holds across flushes, and holds up no other key") {
    const auto todos = open_holding({.ordered = true});
    todos.upsert(item("a", 1));
    CHECK(sent() == "(upsert a)");
    todos.upsert(item("a", 2));
    const auto found = todos.find_first("a");
    todos.find_first("b");
    CHECK(sent() == "(find b)");
    release();
    CHECK(sent() == "(upsert a, find a)");
    release(1);
    CHECK(show(found) == item("a", 2));
}

TEST_CASE_FIXTURE(Rig, "7 and \"7\" are one key") {
    const auto todos = open_serving();
    todos.create(R"({"id":7})");
    CHECK(answer(todos.find_first("7")) == R"({"id":7})");
    CHECK(answer(todos.create(R"({"id":"7"})")) == "conflict");
}

TEST_CASE_FIXTURE(Rig, "an unqueued call flushes the queued write that it must follow") {
    rules().delay = 1h;
    const auto todos = open_serving();
    todos.create(item("a"));
    CHECK(answer(todos.find_first("a", {.batch = false})) == item("a"));
}

TEST_CASE_FIXTURE(Rig, "find_all_by keeps its place among the collection's writes") {
    const auto todos = open_serving();
    const auto before = todos.find_all_by("n", 1);
    todos.create(item("a", 1));
    const auto after = todos.find_all_by("n", 1);
    CHECK(answer(before).empty());
    CHECK(answer(after) == item("a", 1));
}

TEST_CASE_FIXTURE(Rig, "identical finds reach the plugin once") {
    memory.put("todos", "a", item("a", 1));
    const auto todos = open_serving();
    const auto first = todos.find_first("a");
    const auto second = todos.find_first("a", {.meta = {{"trace", "2"}}});
    todos.find_all_by("n", 1);
    const auto all = todos.find_all_by("n", 1);
    CHECK(sent() == "(find a, find_all_by n=1)");
    CHECK(show(first) == item("a", 1));
    CHECK(show(second) == item("a", 1));
    CHECK(show(all) == item("a", 1));
}

TEST_CASE_FIXTURE(Rig, "finds are not shared across params, collections, groups or a write") {
    const auto todos = open_serving({.ordered = true});
    todos.find_first("a");
    todos.find_first("a", {.params = R"({"fields":["id"]})"});
    store().collection("notes").find_first("a");
    todos.find_first("a", {.group = "other"});
    todos.remove("a");
    todos.find_first("a");
    CHECK(sent() == "(find a, find a, find notes/a, remove a, find a) @other(find a)");
}

TEST_CASE_FIXTURE(Rig, "a find does not share the answer of one that has left") {
    const auto todos = open_holding();
    const auto early = todos.find_first("a");
    CHECK(sent() == "(find a)");
    todos.create(item("a"));
    const auto late = todos.find_first("a");
    release();
    release();
    release();
    CHECK(show(early) == "nothing");
    CHECK(show(late) == item("a"));
}

TEST_CASE_FIXTURE(Rig, "a fetch that failed is made afresh") {
    const auto todos = open_holding();
    const auto first = todos.find_first("a");
    refuse(ErrorCode::unavailable);
    const auto second = todos.find_first("a");
    release();
    CHECK(show(first) == "unavailable");
    CHECK(show(second) == "nothing");
}

}  // namespace sheaf::test
