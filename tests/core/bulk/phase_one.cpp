// Building a bulk, refusing it, and what becomes of its writes when a backend lacks something or
// fails.
#include "bulk_rig.hpp"

#include <cmath>

namespace sheaf::test {
namespace {

using namespace std::chrono_literals;

TEST_CASE_FIXTURE(BulkRig, "an empty bulk is ok, all zeros, and calls no plugin") {
    add_database(landing(), landing());
    open();
    CHECK(result(store().bulk().execute({.durable = true})) == "ok committed 0/0/0/0");
    const auto session = store().session();
    CHECK(result(session.bulk().execute()) == "ok 0/0/0/0");
    CHECK(result(session.commit()) == "ok committed 0/0/0/0");
    CHECK(sent().empty());
}

TEST_CASE_FIXTURE(BulkRig, "size counts writes and effects, and a bulk is executed once") {
    add_database(landing(), landing());
    config.on(Hook::effect_hook, "notify", landing());
    open();
    auto bulk = inserting("a");
    CHECK(bulk.add_hook("notify").size() == 2);
    CHECK(result(bulk.execute()) == "ok committed 1/0/0/0 effects:ok");
    CHECK(bulk.size() == 0);
    CHECK(result(bulk.execute()) == "refused bad_request");
    CHECK_CONTAINS(thrown([&] { bulk.add_hook("notify"); }), "already executed");
}

TEST_CASE_FIXTURE(BulkRig, "a plugin gets the changes digit for digit, with group and flags") {
    config.on(Hook::execute_bulk, holding());
    const auto todos = open();
    auto bulk = store().bulk();
    bulk.add(todos.write(7)
                 .inc("n", Json("1.50"))
                 .set("a.b", "x\"y")
                 .unset("c")
                 .set_json("big", " [1e400] ")
                 .as_patch());
    bulk.add(todos.write(8).insert(R"({"n":1.0})"));
    bulk.execute({.group = "tenant"});
    CHECK(sent() == "@tenant(bulk_patch 7, bulk_insert 8)");
    CHECK(held[0].atomic());
    CHECK(held[0][0].key_is_integer());
    CHECK(held[0][0].item() ==
          R"({"set":{"a.b":"x\"y","big":[1e400]},"unset":["c"],"inc":{"n":1.50}})");
    CHECK(held[0][1].item() == R"({"id":8,"n":1.0})");
}

TEST_CASE_FIXTURE(BulkRig, "a malformed entry is refused at once, with its position") {
    config.limits.json_depth = 4;
    config.collections["notes"].kind = CollectionKind::list;
    const auto todos = open();
    auto bulk = inserting("a");
    const auto refuses = [&](BulkWrite write, std::string_view cause) {
        const auto error = thrown([&] { bulk.add(std::move(write)); });
        CHECK_CONTAINS(error, ": writes[1]: ");
        CHECK_CONTAINS(error, cause);
    };
    refuses(todos.write().insert("{"), "bad_request");
    refuses(todos.write().insert("[]"), "object");
    refuses(todos.write().insert(R"({"id":1.5})"), "key");
    refuses(todos.write("b").insert(item("c")), "another key");
    refuses(todos.write().set("n", 1).insert("{}"), "updates and patches");
    refuses(todos.write("a").unset("n").as_delete(), "updates and patches");
    refuses(todos.write().set("n", 1).as_update(), "needs a key");
    refuses(todos.write().as_delete(), "needs a key");
    refuses(todos.write(std::string(2000, 'k')).as_delete(), "too_large");
    refuses(todos.write("a").set("id", "b").as_update(), "change the key");
    refuses(todos.write("a").unset("id.x").as_update(), "change the key");
    refuses(todos.write("a").set("x..y", 1).as_update(), "empty part");
    refuses(todos.write("a").unset("").as_update(), "empty part");
    refuses(todos.write("a").unset("\xFF").as_update(), "UTF-8");
    refuses(todos.write("a").set("n", 1).inc("n", 1).as_update(), "twice");
    refuses(todos.write("a").set("x.y.z", 1).unset("x-").unset("x").as_update(), "inside");
    refuses(todos.write("a").inc("n", "1").as_update(), "not a number");
    refuses(todos.write("a").inc("n", std::nan("")).as_update(), "\"n\"");
    refuses(todos.write("a").set_json("n", R"(1,"id":2)").as_update(), "\"n\"");
    refuses(todos.write("a").set_json("a.b.c", "[[1]]").as_update(), "too_large");
    refuses(todos.write("a").set("a.b.c.d.e", 1).as_update(), "too_large");
    refuses(store().collection("notes").write().insert("{}"), "list");
    const auto other = Store::open(Config());
    refuses(other.collection("todos").write("a").as_delete(), "another store");

    CHECK_CONTAINS(thrown([&] { bulk.add_hook("notify", "{"); }), "bad_request: effects[0]: ");
    CHECK_CONTAINS(thrown([&] { bulk.add_action(""); }), "name");
    CHECK_CONTAINS(thrown([&] { bulk.add_hook("x", "1", {.timeout = 0ms}); }), "timeout");
    CHECK(bulk.size() == 1);
}

TEST_CASE_FIXTURE(BulkRig, "a bulk above its limit is refused at the entry that is too much") {
    config.limits.bulk_bytes = 2 * (256 + item("a").size() + 1);
    open();
    auto bulk = inserting(inserting("a"), "b");
    CHECK_CONTAINS(thrown([&] { bulk.add_hook("notify"); }), "too_large: effects[0]");
    CHECK_CONTAINS(thrown([&] { (void)inserting(std::move(bulk), "c"); }), "too_large: writes[2]");
}

TEST_CASE_FIXTURE(BulkRig, "an unknown effect name is refused before phase 1") {
    add_database(landing(), landing());
    config.on(Hook::effect_hook, "notify", landing());
    open();
    const auto misspelt = inserting("a").add_hook("notify").add_hook("notfy").execute();
    CHECK(result(misspelt) == "refused bad_request");
    CHECK_CONTAINS(message(misspelt), "effects[1]");
    CHECK_CONTAINS(message(misspelt), R"("notfy"; there are "notify")");
    CHECK(result(inserting("a").add_action("notify").execute()) == "refused bad_request");
    CHECK(sent().empty());
}

TEST_CASE_FIXTURE(BulkRig, "options that make no sense are refused before any write") {
    add_database(landing(), landing());
    open();
    for (const auto& options : std::vector<BulkOptions>{{.concurrency = 0},
                                                        {.atomic = false, .durable = true},
                                                        {.group = "\xFF"},
                                                        {.timeout = -1ms},
                                                        {.lease = 0ms}}) {
        CHECK(result(inserting("a").execute(options)) == "refused bad_request");
    }
    const auto session = store().session();
    CHECK(result(inserting(session.bulk(), "a").execute({.atomic = false})) ==
          "refused bad_request");
    const auto resume = store().effects().resume({.concurrency = 0});
    CHECK(sent().empty());
    CHECK(outcome(resume) == "bad_request");
}

TEST_CASE_FIXTURE(BulkRig, "a backend without transactions is refused, naming the remedy") {
    SUBCASE("it has no bulk hook") {
        config.on(Hook::batch, serving());
    }
    SUBCASE("its bulk hook says so") {
        config.on(Hook::execute_bulk,
                  [](plugin::Call& call) { call.fail(ErrorCode::unsupported, "standalone"); });
    }
    open();
    const auto bulk = inserting(inserting("a"), "b").execute();
    CHECK(result(bulk) == "refused unsupported");
    CHECK_CONTAINS(message(bulk), "atomic: false");
    CHECK(sent().empty());
}

TEST_CASE_FIXTURE(BulkRig, "what a plugin lacks the hooks for is refused before any write") {
    config.collections["bills"].sequence = "B{}";
    config.on(Hook::execute_bulk, landing()).on(Hook::effect_hook, "notify", landing());
    open();
    auto numbered = store().bulk();
    numbered.add(store().collection("bills").write().insert("{}"));
    CHECK(result(numbered.execute()) == "refused unsupported");
    CHECK(result(inserting("a").add_hook("notify").execute({.durable = true})) ==
          "refused unsupported");
    const auto session = store().session();
    CHECK(result(inserting(session.bulk(), "a").execute()) == "refused unsupported");
    CHECK(sent().empty());
}

TEST_CASE_FIXTURE(BulkRig, "with atomic false, a plugin without bulks gets plain operations") {
    const auto todos = open_serving();
    memory.put("todos", "old", item("old", 1));
    auto bulk = store().bulk();
    bulk.add(todos.write().insert(item("a"))).add(todos.write().insert(item("old")));
    bulk.add(todos.write().insert("{}"));
    bulk.add(todos.write("a").set("n", 2).as_update()).add(todos.write("x").as_update());
    bulk.add(todos.write("x").set("n", 2).as_patch());
    bulk.add(todos.write("old").as_delete()).add(todos.write("x").as_delete());
    bulk.add(todos.write("old").as_delete());
    const auto future = bulk.execute({.atomic = false});
    CHECK(result(future) == "failed 2/1/1/3 conflict@1 not_found@4");
    CHECK(sent() ==
          "(create a, create old, create)"
          " (update a, update x) (update x) (find old, find x) (remove old) (find old)");
    CHECK(future.get().keys.at(0).key.text() == "assigned-1");
    CHECK(memory.get("todos", "a") == item("a", 2));
    CHECK(memory.get("todos", "old") == "nothing");
}

TEST_CASE_FIXTURE(BulkRig, "changes that plain operations cannot make safely are refused") {
    const auto todos = open_serving();
    for (const auto& write :
         {todos.write("a").inc("n", 1).as_update(), todos.write("a").unset("n").as_patch(),
          todos.write("a").set("x.y", 1).as_update()}) {
        const auto bulk = inserting("a").add(write).execute({.atomic = false});
        CHECK(result(bulk) == "refused unsupported");
        CHECK_CONTAINS(message(bulk), "writes[1]");
    }
    CHECK(sent().empty());
}

TEST_CASE_FIXTURE(BulkRig, "errors of a bulk across plugins keep their writes' positions") {
    config.on(Hook::execute_bulk, [](plugin::Call& call) {
        call[0].set_number(1);
        call[1].set_error(ErrorCode::conflict, "taken");
    });
    config.plugins.back().collections = {"notes"};
    const auto todos = open_serving();
    const auto notes = store().collection("notes");
    auto bulk = store().bulk();
    bulk.add(notes.write().insert(item("a"))).add(todos.write("x").as_update());
    bulk.add(notes.write().insert(item("b"))).add(todos.write().insert(item("c")));
    bulk.add(notes.write().insert(item("d")));
    CHECK(result(bulk.execute({.atomic = false})) ==
          "failed 2/0/0/0 not_found@1 conflict@2 unhandled@4");
}

TEST_CASE_FIXTURE(BulkRig, "after a failed commit no effect runs, and no single write is blamed") {
    add_database(holding(), holding());
    config.on(Hook::effect_hook, "notify", landing());
    open();
    const auto bulk = inserting(inserting("a"), "b").add_hook("notify").execute();
    end_held(0, ErrorCode::backend);
    CHECK(result(bulk) == "failed 0/0/0/0 backend");

    const auto session = store().session();
    inserting(session.bulk(), "c").add_hook("notify").execute();
    const auto commit = session.commit();
    end_held(0);
    end_held(0, ErrorCode::backend);
    end_held(0);
    CHECK(result(commit) == "failed 0/0/0/0 backend");
    CHECK(sent() == "(bulk_insert a, bulk_insert b) (bulk_insert c) (commit) (rollback)");
}

TEST_CASE_FIXTURE(BulkRig, "an atomic bulk that is answered only in part is not called committed") {
    config.on(Hook::execute_bulk, [](plugin::Call& call) { call[0].set_number(1); });
    open();
    CHECK(result(inserting(inserting("a"), "b").execute()) == "failed 0/0/0/0 outcome_unknown");
}

TEST_CASE_FIXTURE(BulkRig, "a counter that fails stops the bulk before any write") {
    config.collections["todos"].sequence = "T{}";
    config.on(Hook::reserve, holding()).on(Hook::execute_bulk, landing());
    const auto todos = open();
    const auto bulk = store().bulk().add(todos.write().insert("{}")).execute();
    end_held(0, ErrorCode::unavailable);
    CHECK(result(bulk) == "failed 0/0/0/0 unavailable");
    CHECK(sent() == "(reserve)");
}

TEST_CASE_FIXTURE(BulkRig, "an unknown outcome drops the cached keys, and so does a late finish") {
    config.cache.emplace();
    config.timeout = 1s;
    bool in_session = false;
    SUBCASE("of a bulk") {
        add_database(holding(), landing());
    }
    SUBCASE("of a session's commit") {
        add_database(landing(), holding());
        in_session = true;
    }
    const auto todos = open();
    const auto session = store().session();
    todos.prime(item("a"));
    auto bulk = (in_session ? session.bulk() : store().bulk());
    auto future = bulk.add(todos.write("a").as_delete()).execute();
    if (in_session) {
        future = session.commit();
    }
    loop.advance(1s);
    CHECK_CONTAINS(result(future), "failed 0/0/0/0 outcome_unknown");
    CHECK_FALSE(todos.peek("a").has_value());

    todos.prime(item("a"));
    end_held(0);
    CHECK_FALSE(todos.peek("a").has_value());
}

TEST_CASE_FIXTURE(BulkRig, "a bulk of more keys than are tracked still drops them from the cache") {
    config.cache.emplace();
    config.on(Hook::execute_bulk, land);
    const auto todos = open();
    todos.prime(item("4999"));
    auto bulk = store().bulk();
    for (int key = 0; key < 5000; ++key) {
        bulk.add(todos.write(key).as_delete());
    }
    CHECK(result(bulk.execute()) == "ok committed 0/0/5000/0");
    CHECK_FALSE(todos.peek(4999).has_value());
}

TEST_CASE_FIXTURE(BulkRig, "a session's rollback waits for the end of a call that timed out") {
    add_database(holding(), landing());
    open();
    const auto session = store().session();
    const auto bulk = inserting(session.bulk(), "a").execute({.timeout = 1s});
    CHECK(sent_after(1s) == "(bulk_insert a)");
    CHECK(result(bulk) == "failed 0/0/0/0 outcome_unknown@0");
    CHECK(result(session.commit()) == "failed 0/0/0/0 outcome_unknown");
    CHECK(sent().empty());
    end_held(0);
    CHECK(sent() == "(rollback)");
}

TEST_CASE_FIXTURE(BulkRig, "a refused bulk rolls its session back") {
    add_database(landing(), landing());
    config.on(Hook::execute_bulk, landing());
    config.plugins.front().collections = {"todos"};
    open();
    const auto session = store().session();
    inserting(session.bulk(), "a").execute();
    const auto elsewhere =
        session.bulk().add(store().collection("notes").write("n").as_delete()).execute();
    CHECK(result(session.commit()) == "failed 0/0/0/0 unsupported");
    CHECK_CONTAINS(message(elsewhere), "cannot span plugins");
    CHECK(sent() == "(bulk_insert a) (rollback)");
}

TEST_CASE_FIXTURE(BulkRig, "a session does not commit without a bulk that the store turned away") {
    config.limits.pending = 1;
    add_database(landing(), landing());
    open();
    const auto session = store().session();
    inserting(session.bulk(), "a").execute();
    CHECK(result(inserting(session.bulk(), "b").execute()) == "refused overloaded");
    CHECK(result(session.commit()) == "failed 0/0/0/0 overloaded");
    CHECK(sent() == "(bulk_insert a) (rollback)");
}

TEST_CASE_FIXTURE(BulkRig, "a cancelled bulk is never sent, unless a plugin already holds it") {
    add_database(holding(), landing());
    open();
    const auto early = inserting("a").execute();
    early.cancel();
    CHECK(result(early) == "refused cancelled");
    const auto late = inserting("b").execute();
    CHECK(sent() == "(bulk_insert b)");
    late.cancel();
    CHECK(result(late) == "refused outcome_unknown");
    end_held(0);
}

}  // namespace
}  // namespace sheaf::test
