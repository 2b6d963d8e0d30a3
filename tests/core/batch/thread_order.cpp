// The place of queries, `*_many` calls and numbered creates among one thread's calls.
#include <support/linked_rig.hpp>

namespace sheaf::test {

using namespace std::chrono_literals;

TEST_CASE_FIXTURE(LinkedRig,
                  "a query keeps its place among its thread's writes to the collection") {
    rules().delay = 1h;
    const auto todos = open_holding();
    todos.create(item("a"));
    const auto found = todos.find_many(Query());
    todos.create(item("b"), {.batch = false});
    CHECK(sent() == "(create a)");
    on_another_thread([&] { todos.find_many(Query()); });
    store().collection("notes").find_many(Query());
    CHECK(sent() == "(query) (query notes/)");
    release();
    CHECK(sent() == "(query)");
    release(2);
    CHECK(sent() == "(create b)");
    CHECK(show(found) == item("a"));
}

struct NumberedRig : Rig {
    NumberedRig() {
        config.collections["todos"].sequence = "T-{}";
        config.on(Hook::reserve,
                  [this](plugin::Call& call) { reserving.push_back(std::move(call)); });
    }
    NumberedRig(const NumberedRig&) = delete;
    NumberedRig& operator=(const NumberedRig&) = delete;
    ~NumberedRig() { reserve_all(); }

    /// Answers the latest reservation first, until none is left.
    void reserve_all() {
        for (loop.run(); !reserving.empty(); loop.run()) {
            const auto op = reserving.back()[0];
            op.set_number(std::exchange(next, next + op.number()));
            reserving.pop_back();
        }
    }

    std::vector<plugin::Call> reserving;
    std::int64_t next = 1;
};

TEST_CASE_FIXTURE(NumberedRig, "one thread's creates get their numbers in the order of the calls") {
    rules().delay = 1h;
    const auto todos = open_serving();
    const auto queued = todos.create("{}");
    const auto many = todos.create_many({"{}", "{}"});
    const auto alone = todos.create("{}", {.batch = false});
    reserve_all();
    CHECK(show(queued) == item("T-1"));
    CHECK(show(many) == item("T-2") + " " + item("T-3"));
    CHECK(show(alone) == item("T-4"));
}

TEST_CASE_FIXTURE(NumberedRig, "only a find of a key that a create may get waits for its number") {
    const auto todos = open_serving();
    const auto before = todos.find_first("T-1");
    todos.create("{}");
    SUBCASE("in its batch") {}
    SUBCASE("in a later one") {
        loop.run();
    }
    const auto other = todos.find_first("other");
    const auto after = todos.find_first("T-1");
    CHECK(answer(other) == "nothing");
    CHECK(show(after) == "waiting");
    reserve_all();
    CHECK(show(before) == "nothing");
    CHECK(show(after) == item("T-1"));
}

TEST_CASE_FIXTURE(NumberedRig, "a numbered create takes its place among the calls on its key") {
    const auto todos = open_holding();
    todos.remove("T-1");
    todos.create("{}");
    todos.update("T-1", R"({"n":2})");
    reserve_all();
    for (const auto* call : {"(remove T-1)", "(create T-1)", "(update T-1)"}) {
        CHECK(sent() == call);
        release();
    }
    CHECK(memory.get("todos", "T-1") == item("T-1", 2));
}

}  // namespace sheaf::test
