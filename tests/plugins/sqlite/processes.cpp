// Several processes on one file. POSIX only.
#include "processes.hpp"

#include "file.hpp"

#include <sys/resource.h>

#include <csignal>

namespace sheaf::test {

CHILD_JOB("create and use a file") {
    const auto [index, arguments] = await_start();
    const auto store = Store::open(sqlite_config(arguments.at(0), R"("indexes":{"todos":["n"]})"));
    store.collection("todos").create(record(std::to_string(index), 1)).get();
    store.collection("notes").create(record(std::to_string(index), 1)).get();
    static_cast<void>(store.collection("notes").find_first(index).get().value());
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

namespace {

/// What release 1 stored, with 20,000 more records that its index misses.
void restore_large_format_1(const std::filesystem::path& file) {
    Sql{file}(read_file(source_dir() / "tests/plugins/sqlite/format-1-dotted.sql") + R"(
        PRAGMA writable_schema = RESET;
        WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 20000)
        INSERT INTO "sheaf:iris:records"
        SELECT NULL, i, '{"id":' || i || ',"sepal.length":' || (i + 10) || '}', x'00' FROM n;
        PRAGMA journal_mode = WAL)");
}

std::string upgrade_progress(const std::filesystem::path& file) {
    return Sql(file)(R"(PRAGMA integrity_check; SELECT * FROM "sheaf:format";
        SELECT count(*), sum("field:sepal.length" = x'00') FROM "sheaf:iris:records")");
}

}  // namespace

CHILD_JOB("upgrade a file") {
    const auto [index, arguments] = await_start();
    if (arguments.size() > 1) {
        // The kernel ends the process when a file reaches this size. A small cache spills early.
        const rlimit size{.rlim_cur = 300'000, .rlim_max = 300'000};
        const rlimit no_core{};
        REQUIRE(setrlimit(RLIMIT_CORE, &no_core) == 0);
        REQUIRE(setrlimit(RLIMIT_FSIZE, &size) == 0);
        std::signal(SIGXFSZ, SIG_DFL);
    }
    // Some upgrade as they open, and some with their first write.
    const std::string indexes = index % 2 == 0 ? R"(,"indexes":{"iris":["sepal.length"]})" : "";
    const auto store =
        Store::open(sqlite_config(arguments.at(0), R"("cache_size":65536)" + indexes));
    const auto iris = store.collection("iris");
    iris.upsert(R"({"id":"none"})").get();
    CHECK(keys_of(iris.find_all_by("sepal.length", 20'010).get()) == "20000");
}

TEST_CASE("a crash in the middle of an upgrade loses nothing, and processes may race to upgrade") {
    const Scratch folder;
    const auto file = folder / "a.db";
    restore_large_format_1(file);
    REQUIRE((in_processes(1, "upgrade a file", {file, "crash"}) == std::vector{-SIGXFSZ}));
    CHECK(std::filesystem::file_size(folder / "a.db-wal") > 100'000);
    CHECK(upgrade_progress(file) == "ok 1 20005|20003");

    REQUIRE((in_processes(4, "upgrade a file", {file}) == std::vector<int>(4, 0)));
    CHECK(upgrade_progress(file) == "ok 2 20005|1");
}

}  // namespace sheaf::test
