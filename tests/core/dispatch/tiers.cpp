// Which hook gets which operations.
#include <support/rig.hpp>

namespace sheaf::test {

using plugin::Call;

TEST_CASE_FIXTURE(Rig, "a flush goes through the tiers, and each tier through the plugins") {
    config.on(Hook::fetch_first, serving("first"));
    config.on(Hook::create_item, serving("create"));
    config.on(Hook::batch_fetch, passing("fetch"));
    config.on(Hook::batch_mutate, passing("mutate"));
    config.on(Hook::batch, passing("one"));
    config.on(Hook::batch, [this](Call& call) {
        record("two", call);
        memory.serve(call[0]);
    });
    const auto todos = open();
    todos.find_first("a");
    todos.find_first("b");
    store().collection("notes").find_first("c");
    todos.create(item("d"));
    const auto removed = todos.remove("e");
    CHECK(sent() ==
          "one(find a, find b, find notes/c, create d, remove e) "
          "two(find a, find b, find notes/c, create d, remove e) "
          "fetch(find b) fetch(find notes/c) mutate(create d) mutate(remove e) "
          "first(find b) first(find notes/c) create(create d)");
    CHECK(show(removed) == "unhandled");
    CHECK_CONTAINS(message(removed), "host:batch (batch), host:batch:2 (batch), host:batch_mutate");
}

TEST_CASE_FIXTURE(Rig, "what nobody resolves is unhandled, and never \"nothing\"") {
    const auto found = open().find_first("a");
    CHECK(answer(found) == "unhandled");
    CHECK(message(found) == R"(find "a" in "todos": no plugin has a hook for it)");
}

TEST_CASE_FIXTURE(Rig, "an unqueued operation tries tier 3, then goes as a batch of one") {
    config.on(Hook::batch, passing("batch"));
    config.on(Hook::batch_fetch, serving("fetch"));
    config.on(Hook::fetch_first, passing("first"));
    open().find_first("a", {.batch = false});
    CHECK(sent() == "first(find a) batch(find a) fetch(find a)");
    const auto route = store().route("todos", OpType::find, false);
    REQUIRE(route.size() == 3);
    CHECK(route[0].hook == Hook::fetch_first);
    CHECK(route[2].plugin == "host:batch_fetch");
}

TEST_CASE_FIXTURE(Rig, "a tick's find_all_by calls share one call per field") {
    config.on(Hook::batch_fetch_by, serving());
    const auto todos = open();
    todos.find_all_by("n", 1);
    todos.find_all_by("tag", "x");
    todos.find_all_by("n", 2);
    CHECK(sent() == R"((find_all_by n=1, find_all_by n=2) (find_all_by tag="x"))");
}

TEST_CASE_FIXTURE(Rig, "a many call has its own hook, falls back, and gives an outcome per item") {
    config.on(Hook::create_many, serving("many"));
    config.on(Hook::batch, serving("batch"));
    memory.put("todos", "b", item("b"));
    const auto todos = open();
    CHECK(answer(todos.create_many({item("a"), item("b"), "[]", item("c")})) ==
          item("a") + " conflict bad_request " + item("c"));
    CHECK(answer(todos.update_many({{"a", R"({"n":1})"}, {"z", "{}"}})) ==
          item("a", 1) + " not_found");
    CHECK(answer(todos.remove_many({"a", "z"})) == "ok ok");
    CHECK(sent() ==
          "many(create a, create b, create c) batch(update a, update z) batch(remove a, remove z)");
    CHECK(todos.create_many({}).get().empty());
}

TEST_CASE_FIXTURE(Rig, "a plugin that lists a collection keeps it, whatever tiers it has") {
    config.on(Hook::fetch_first, serving("listed"));
    config.plugins.back().collections = {"todos"};
    config.on(Hook::batch, serving("rest"));
    open().find_first("a");
    store().collection("notes").find_first("b");
    CHECK(sent() == "rest(find notes/b) listed(find a)");
}

TEST_CASE_FIXTURE(Rig, "a slow plugin delays no other plugin's results") {
    config.on(Hook::batch, holding());
    config.plugins.back().collections = {"slow"};
    config.on(Hook::batch, serving());
    const auto todos = open();
    const auto slow = store().collection("slow").find_first("a");
    CHECK(answer(todos.find_first("b")) == "nothing");
    CHECK(show(slow) == "waiting");
}

TEST_CASE_FIXTURE(Rig, "operations fall through only when the call finishes") {
    config.on(Hook::batch, holding("first"));
    config.on(Hook::batch, serving("second"));
    const auto todos = open();
    const auto taken = todos.find_first("a");
    todos.find_first("b");
    CHECK(sent() == "first(find a, find b)");
    held.at(0)[0].set_result(item("a"));
    CHECK(answer(taken) == "waiting");
    held.at(0).publish();
    CHECK(answer(taken) == item("a"));
    CHECK(sent().empty());
    held.clear();
    CHECK(sent() == "second(find b)");
}

TEST_CASE_FIXTURE(Rig, "a handle gives all that the caller said") {
    config.collections["airports"].key = "iata";
    open_holding();
    const auto airports = store().collection("airports");
    airports.update(7, R"({"n":1})", {.group = "g", .meta = {{"trace", "t1"}}});
    airports.find_first("OSL", {.group = "g", .params = R"({"lang":"no"})"});
    loop.run();
    const auto& call = held.at(0);
    CHECK(call.group() == "g");
    const auto write = call.mutations().at(0);
    CHECK(write.collection() == "airports");
    CHECK(write.key_field() == "iata");
    CHECK(write.key_is_integer());
    CHECK(write.item() == R"({"n":1})");
    CHECK(write.meta("trace") == "t1");
    CHECK(call.fetches().at(0).find_options()["lang"].string() == "no");
}

TEST_CASE_FIXTURE(Rig, "keyless creates in a sequence share one reservation") {
    config.collections["todos"].sequence = "T-{:03}";
    config.on(Hook::reserve, [](Call& call) { call[0].set_number(call[0].number() * 10); });
    const auto todos = open_serving();
    todos.create("{}");
    todos.create(item("own"));
    CHECK(answer(todos.create(R"({"n":1})")) == item("T-021", 1));
    CHECK(sent() == "(create T-020, create own, create T-021)");
}

}  // namespace sheaf::test
