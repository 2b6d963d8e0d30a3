// What callers hand in: kept byte for byte, or refused at once with the cause.
#include <support/rig.hpp>

#include <cmath>

namespace sheaf::test {

TEST_CASE_FIXTURE(Rig, "an item comes back byte for byte, and an update touches only its fields") {
    const std::string fields = R"( "x": 0.1000000000000000055511, "big":1e400, "s":"\u00e9" )";
    const auto todos = open_serving();
    todos.create(R"({"id":"a","n":1,)" + fields + "}");
    CHECK(answer(todos.update("a", R"({"n":2})")) == R"({"id":"a","n":2,)" + fields + "}");
}

TEST_CASE_FIXTURE(Rig, "bad input fails its own call at once, and names the cause") {
    config.collections["queue"].kind = CollectionKind::list;
    const auto todos = open_serving();
    const auto refusal = [](const auto& future) {
        return show(future) == "bad_request" ? message(future) : show(future);
    };
    CHECK_CONTAINS(refusal(todos.create("{")), "JSON");
    CHECK_CONTAINS(refusal(todos.create("7")), "must be a JSON object");
    CHECK_CONTAINS(refusal(todos.create(R"({"id":1.5})")), "a string or a 64-bit integer");
    CHECK_CONTAINS(refusal(todos.upsert("{}")), R"(the key field "id" is missing)");
    CHECK_CONTAINS(refusal(todos.update("a", item("b"))), "cannot be changed");
    CHECK_CONTAINS(refusal(todos.find_first("\xff")), "not UTF-8");
    CHECK_CONTAINS(refusal(todos.find_first("a", {.params = "[]"})), "params");
    CHECK_CONTAINS(refusal(todos.find_all_by("n", std::nan(""))), "query");
    CHECK_CONTAINS(refusal(store().collection("queue").find_first("a")), "use Store::list");
    CHECK_CONTAINS(thrown([this] { static_cast<void>(store().collection("")); }), "bad_request");
    CHECK(sent().empty());
}

TEST_CASE_FIXTURE(Rig, "each limit lets through what meets it, and names itself") {
    config.limits = {.item_bytes = 40, .json_depth = 3, .key_bytes = 4};
    const auto todos = open_serving();
    const auto sized = [](std::size_t size) { return "{" + std::string(size - 2, ' ') + "}"; };
    CHECK(answer(todos.update("abcd", sized(40))) == "not_found");
    CHECK(answer(todos.update("abcd", R"({"a":[[]]})")) == "not_found");
    CHECK_CONTAINS(message(todos.create(sized(41))), "limits.item_bytes is 40");
    CHECK_CONTAINS(message(todos.create(Item(sized(41)))), "limits.item_bytes is 40");
    CHECK_CONTAINS(message(todos.remove("abcde")), "limits.key_bytes is 4");
    CHECK_CONTAINS(message(todos.create(item("abcde"))), "limits.key_bytes is 4");
    CHECK(show(todos.create(R"({"a":[[[]]]})")) == "too_large");
    CHECK(show(todos.create(Item(R"({"a":[[[]]]})"))) == "too_large");

    todos.create(R"({"id":"a","text":"twenty characters"})");
    CHECK(answer(todos.update("a", R"({"more":"text"})")) == "too_large");
}

TEST_CASE_FIXTURE(Rig, "find_first of a query gives its first item") {
    memory.put("todos", "a", item("a", 1));
    memory.put("todos", "b", item("b", 2));
    const auto todos = open_serving();
    CHECK(answer(todos.find_first(Query().order_by("n", Order::descending))) == item("b", 2));
    CHECK(answer(todos.find_first(Query().where("n", 3))) == "nothing");
    CHECK(answer(todos.find_first(Query().limit(0))) == "nothing");
}

}  // namespace sheaf::test
