// Several processes on one file. POSIX only.
#include "processes.hpp"

#include "file.hpp"

#include <csignal>

namespace sheaf::test {

CHILD_JOB("create and use a file") {
    const auto [index, arguments] = await_start();
    const auto store = Store::open(sqlite_config(arguments.at(0), R"("indexes":{"todos":["n"]})"));
    store.collection("todos").create(record(std::to_string(index), 1)).get();
    store.collection("notes").create(record(std::to_string(index), 1)).get();
    store.collection("notes").find_first(index).get().value();
}

TEST_CASE("processes that race to create a file all get to use it") {
    for (int round = 0; round < 10; ++round) {
        const Scratch folder;
        const auto endings = in_processes(6, "create and use a file", {folder / "a.db"});
        REQUIRE((endings == std::vector<int>(6, 0)));
        CHECK(Sql(folder / "a.db")(R"(SELECT * FROM "sheaf:format";)"
                                   R"(SELECT count("field:n") FROM "sheaf:todos:records";)"
                                   R"(SELECT count(*) FROM "sheaf:notes:records")") == "1 6 6");
    }
}

CHILD_JOB("write own and contested records") {
    const auto [index, arguments] = await_start();
    const auto store = Store::open(sqlite_config(arguments.at(0)));
    const auto todos = store.collection("todos");
    for (int n = 0; n < 100; ++n) {
        const auto name = quote(std::to_string(index) + "-" + std::to_string(n));
        auto tick = store.tick();
        const auto own = todos.create(R"({"id":)" + name + "}");
        const auto contested = todos.create(record("contested-" + std::to_string(n)));
        todos.update("shared", "{" + name + ":1}").get();
        own.get();
        if (outcome(contested) == "ok") {
            store.collection("wins").create("{}").get();
        }
    }
}

TEST_CASE("processes wait for each other, and lose no write") {
    const Scratch folder;
    const auto config = sqlite_config(folder / "a.db");
    Store::open(config).collection("todos").create(R"({"id":"shared"})").get();
    const auto endings = in_processes(4, "write own and contested records", {folder / "a.db"});
    REQUIRE((endings == std::vector<int>(4, 0)));
    CHECK(Sql(folder / "a.db")(R"(SELECT count(*) FROM "sheaf:todos:records";)"
                               R"(SELECT count(*) FROM "sheaf:wins:records";)"
                               R"(SELECT count(*) FROM "sheaf:todos:records" AS r, )"
                               "json_each(item) WHERE r.key = 'shared'") == "501 100 401");
}

CHILD_JOB("write and die") {
    const auto [index, arguments] = await_start();
    const auto store = Store::open(sqlite_config(arguments.at(0)));
    store.collection("todos").create(record(std::to_string(index))).get();
    std::raise(SIGKILL);
}

TEST_CASE("a write that was acknowledged outlives its process") {
    const Scratch folder;
    const auto config = sqlite_config(folder / "a.db");
    const auto endings = in_processes(3, "write and die", {folder / "a.db"});
    REQUIRE((endings == std::vector<int>(3, -SIGKILL)));
    CHECK(keys_of(Store::open(config).collection("todos").find_many(Query()).get()) == "0 1 2");
}

}  // namespace sheaf::test
