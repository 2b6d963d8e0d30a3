// What a hook may answer, and what happens when it breaks the contract.
#include <support/rig.hpp>

#include <stdexcept>

namespace sheaf::test {

using plugin::Call;

TEST_CASE_FIXTURE(Rig, "results are matched by operation, the first wins, an error stays alone") {
    const auto todos = open_holding();
    const std::array found{todos.find_first(3), todos.find_first(1), todos.find_first(9),
                           todos.find_first(4)};
    loop.run();
    const auto& call = held.at(0);
    CHECK(call[1].set_result(item("1")));
    CHECK(call[0].set_result(item("3")));
    CHECK_FALSE(call[0].set_error(ErrorCode::backend, "second thoughts"));
    call[2].set_result(std::nullopt);
    call[3].set_error(ErrorCode::unauthorized, "not \xff yours");
    held.clear();
    CHECK(answer(found[0]) == item("3"));
    CHECK(show(found[1]) == item("1"));
    CHECK(show(found[2]) == "nothing");
    CHECK(message(found[3]) == R"(find "4" in "todos" (plugin "host:batch"): not ? yours)");
}

TEST_CASE_FIXTURE(Rig, "a hook that throws fails what it left, and the next batch works") {
    config.on(Hook::batch, [this](Call& call) {
        memory.serve(call[0]);
        if (call.size() > 1) {
            throw std::runtime_error("out of ink");
        }
    });
    config.on(Hook::batch, serving("fallback"));
    const auto todos = open();
    const auto served = todos.find_first(0);
    std::vector<Future<std::optional<Item>>> left;
    for (int key = 1; key <= 5; ++key) {
        left.push_back(todos.find_first(key));
    }
    CHECK(answer(served) == "nothing");
    CHECK(show(left) == "plugin plugin plugin plugin plugin");
    CHECK_CONTAINS(message(left[4]), "out of ink");
    CHECK(answer(todos.find_first(1)) == "nothing");
    CHECK(sent().empty());
}

TEST_CASE_FIXTURE(Rig, "a result that is no item fails its own operation") {
    const auto todos = open_holding();
    const std::array found{todos.find_first("a"), todos.find_first("b"), todos.find_first("c")};
    const auto created = todos.create(item("d"));
    loop.run();
    const auto& call = held.at(0);
    CHECK_FALSE(call[0].set_result(R"({"id":)"));
    CHECK_FALSE(call[1].set_result("[1]"));
    CHECK_FALSE(call[2].set_number(1));
    CHECK_FALSE(call[3].set_result(std::nullopt));
    held.clear();
    CHECK(answer(created) == "plugin");
    CHECK(show(found[0]) == "plugin");
    CHECK_CONTAINS(message(found[1]), "is no JSON object");
    CHECK_CONTAINS(message(found[2]), "wrong kind");
}

TEST_CASE_FIXTURE(Rig, "a handle is dead after the finish, even when its call is reused") {
    const auto todos = open_holding();
    todos.find_first("a");
    loop.run();
    const auto stale = held.at(0)[0];
    release();
    const auto next = todos.find_first("b");
    loop.run();
    CHECK(stale.key().empty());
    CHECK_FALSE(stale.set_result(item("a")));
    CHECK_FALSE(held.at(0)[1].set_result(item("a")));
    release();
    CHECK(show(next) == "nothing");
}

TEST_CASE_FIXTURE(Rig, "inputs live past the time-out and the close") {
    const auto write = open_holding().create(item("a"));
    loop.advance(std::chrono::seconds(30));
    store().close();
    CHECK(show(write) == "outcome_unknown");
    CHECK(held.at(0)[0].item() == item("a"));
    CHECK_FALSE(held.at(0)[0].set_result(item("a")));
}

TEST_CASE_FIXTURE(Rig, "a find from inside a hook, and one from a continuation, both complete") {
    std::optional<Collection> todos;
    std::vector<Future<std::optional<Item>>> inner;
    config.on(Hook::batch, [&](Call& call) {
        if (call[0].key() == "outer") {
            inner.push_back(todos->find_first("from-hook"));
        }
        memory.serve(call);
    });
    todos = open();
    todos->find_first("outer").then(
        [&](const auto&) { inner.push_back(todos->find_first("from-continuation")); });
    loop.run();
    CHECK(show(inner) == "nothing nothing");
}

}  // namespace sheaf::test
