// The order of one thread's calls on linked records.
#include <support/linked_rig.hpp>

namespace sheaf::test {

using namespace std::chrono_literals;

TEST_CASE_FIXTURE(LinkedRig, "a mixed tick on linked records") {
    const auto play = [this](const Collection& todos) {
        const auto notes = store().collection("notes");
        todos.remove("a");
        todos.create(item("b"));
        todos.create(item("c"));
        notes.create(item("d"));
        notes.find_first("e");
        todos.find_first("f");
        todos.remove("g");
        return sent();
    };
    const std::string one_call =
        "(remove a, create b, create c, create notes/d, find notes/e, find f, remove g)";
    SUBCASE("is one call of a hook that keeps order") {
        CHECK(play(open_linked({Hook::batch}, serving(), {.ordered = true})) == one_call);
    }
    SUBCASE("is a call for each run otherwise") {
        CHECK(play(open_linked({Hook::batch}, serving())) ==
              "(remove a) (create b, create c) (create notes/d) (find notes/e, find f) (remove g)");
    }
    SUBCASE("keeps its order through tier 2") {
        CHECK(
            play(open_linked({Hook::batch_fetch, Hook::batch_mutate}, serving())) ==
            "(remove a) (create b, create c) (create notes/d) (find notes/e) (find f) (remove g)");
    }
    SUBCASE("is grouped freely if the config says that they are not linked") {
        configured = false;
        CHECK(play(open_linked({Hook::batch}, serving())) == one_call);
        CHECK(store().is_linked("todos") == false);
    }
    SUBCASE("is ordered if only the config says that they are") {
        config.on(Hook::batch, serving()).plugins.back().linked = true;
        CHECK(play(open()).starts_with("(remove a) (create b, create c) "));
    }
    SUBCASE("is grouped freely if nobody says anything") {
        CHECK(play(open_serving()) == one_call);
        CHECK_FALSE(store().is_linked("todos").has_value());
    }
}

TEST_CASE_FIXTURE(LinkedRig,
                  "a run of writes goes to individual hooks at once, and the next waits") {
    const auto todos = open_linked({Hook::create_item, Hook::delete_item}, holding());
    todos.remove("a");
    todos.create(item("b"));
    todos.create(item("c"));
    todos.remove("d");
    CHECK(sent() == "(remove a)");
    release();
    CHECK(sent() == "(create b) (create c)");
    release(1);
    CHECK(sent().empty());
    release();
    CHECK(sent() == "(remove d)");
}

TEST_CASE_FIXTURE(LinkedRig, "linked writes keep their order across batches and batching options") {
    SUBCASE("max_size") {
        rules().max_size = 1;
    }
    SUBCASE("mutations: false") {
        rules().mutations = false;
    }
    SUBCASE("no batching") {
        config.batching.reset();
    }
    const auto todos = open_linked({Hook::batch}, holding(), {.ordered = true});
    todos.create(item("a"));
    todos.create(item("b"));
    todos.find_first("c");
    CHECK(sent() == "(create a)");
    release();
    CHECK(sent() == "(create b)");
    release();
    CHECK(sent() == "(find c)");
}

TEST_CASE_FIXTURE(LinkedRig, "other threads, groups and independent records do not wait for one") {
    const auto todos = open_linked({Hook::batch}, holding());
    todos.create(item("a"));
    CHECK(sent() == "(create a)");
    todos.find_first("waits");
    on_another_thread([&] { todos.remove("b"); });
    store().collection("free").remove("c");
    todos.remove("d", {.group = "tenant"});
    CHECK(sent() == "(remove b, remove free/c) @tenant(remove d)");
}

TEST_CASE_FIXTURE(LinkedRig, "a linked write ends the sharing of finds") {
    const auto todos = open_linked({Hook::batch}, serving(), {.ordered = true});
    const auto free = store().collection("free");
    for (int round = 0; round < 2; ++round) {
        todos.find_first("child");
        todos.find_first("child");
        free.find_first("x");
        store().collection("parents").remove("p");
    }
    CHECK(sent() == "(find child, find free/x, remove parents/p, find child, remove parents/p)");
}

TEST_CASE_FIXTURE(LinkedRig, "a thread that shares another's find still keeps its own order") {
    const auto todos = open_linked({Hook::batch}, holding());
    on_another_thread([&] { todos.find_first("child"); });
    todos.find_first("child");
    todos.remove("parent");
    CHECK(sent() == "(find child)");
    release();
    CHECK(sent() == "(remove parent)");
}

TEST_CASE_FIXTURE(LinkedRig, "a find does not share one that waits for its own thread's write") {
    const auto todos = open_linked({Hook::batch}, holding());
    on_another_thread([&] {
        todos.remove("parent");
        todos.find_first("child");
    });
    CHECK(sent() == "(remove parent)");
    todos.find_first("child");
    CHECK(sent() == "(find child)");
}

TEST_CASE_FIXTURE(LinkedRig,
                  "after a linked write's time-out its thread goes on, but not on its key") {
    const auto todos = open_linked({Hook::batch}, holding());
    const auto stalled = todos.create(item("a"), {.timeout = 5ms});
    todos.find_first("b");
    todos.find_first("a");
    CHECK(sent() == "(create a)");
    CHECK(sent_after(5ms) == "(find b)");
    CHECK(show(stalled) == "outcome_unknown");
}

TEST_CASE_FIXTURE(LinkedRig, "the order of linked writes holds across a reload") {
    config.timeout = 1ms;  // How long the reload waits for the old plugin.
    const auto todos = open_linked({Hook::batch}, holding());
    todos.remove("a");
    CHECK(sent() == "(remove a)");
    store().reload(config);
    todos.create(item("b"));
    CHECK(sent().empty());
    release();
    CHECK(sent() == "(create b)");
}

TEST_CASE_FIXTURE(LinkedRig, "a later declaration holds for later calls") {
    std::optional<plugin::Links> links;
    config.plugins.push_back({.name = "db", .setup = [&](plugin::Setup& setup) {
                                  links = setup.links();
                                  setup.on(Hook::batch, serving());
                              }});
    const auto todos = open();
    for (const bool linked : {true, false, true}) {
        links.value().set_linked("todos", linked);
        todos.remove("a");
        todos.find_first("b");
        CHECK(sent() == (linked ? "(remove a) (find b)" : "(remove a, find b)"));
    }
}

}  // namespace sheaf::test
