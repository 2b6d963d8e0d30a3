// Transactions, the write lock, a full disk, and the log.
#include "file.hpp"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <future>
#include <thread>

namespace sheaf::test {

using namespace std::chrono_literals;

TEST_CASE_FIXTURE(SqliteFile, "one flush is one transaction, with an outcome per operation") {
    const auto store = open();
    const auto todos = store.collection("todos");
    new_commits();

    auto tick = store.tick();
    todos.create(record("a"));
    const auto again = todos.create(record("a"));
    const auto absent = todos.update("z", "{}");
    std::vector<Future<Item>> updates;
    for (int n = 1; n <= 1000; ++n) {
        updates.push_back(todos.update("a", record("a", n)));
    }
    const auto found = todos.find_first("a");
    store.collection("notes").upsert(record("b"));
    todos.remove("a");
    const auto gone = todos.find_first("a");
    tick.end();

    CHECK(text(gone.get()) == "nothing");
    CHECK(text(found.get()) == record("a", 1000));
    CHECK(updates[499].get().text() == record("a", 500));
    CHECK(outcome(again) == "conflict");
    CHECK(outcome(absent) == "not_found");
    CHECK(new_commits() == 1);
}

TEST_CASE_FIXTURE(SqliteFile, "writers that wait share a commit, and learn nothing before it") {
    const auto store = open();
    const auto todos = store.collection("todos");
    new_commits();

    sql("BEGIN IMMEDIATE");
    std::vector<Future<Item>> creates;
    for (int n = 0; n < 64; ++n) {
        creates.push_back(todos.create(record(std::to_string(n)), {.batch = false}));
    }
    CHECK(text(todos.find_first("other", {.batch = false}).get()) == "nothing");
    CHECK(std::ranges::none_of(creates, &Future<Item>::ready));
    sql("ROLLBACK");

    for (const auto& create : creates) {
        const auto key = create.get()["id"].string();
        CHECK(sql(R"(SELECT count(*) FROM "sheaf:todos:records" WHERE key = )" + key) == "1");
    }
    // The writer may have been on its way to the lock while the last of them arrived.
    CHECK(new_commits() <= 2);
}

TEST_CASE_FIXTURE(SqliteFile, "commits wait for the disk unless the option says otherwise") {
    // A trigger runs on the writer's connection, and so can tell its setting.
    sql("CREATE TABLE t (id INTEGER PRIMARY KEY, n INT);"
        "CREATE TRIGGER tell AFTER INSERT ON t BEGIN"
        "  UPDATE t SET n = (SELECT * FROM pragma_synchronous) WHERE id = new.id; END");
    const auto setting = [this](const std::string& option) {
        auto own = config();
        own.plugins[0].options =
            "{" + option + R"("tables":{"ts":"t"},"path":)" + quote(path.string()) + "}";
        return Store::open(own).collection("ts").create("{}").get()["n"].integer();
    };
    CHECK(setting("") == 2);
    CHECK(setting(R"("synchronous":"normal",)") == 1);
}

TEST_CASE_FIXTURE(SqliteFile, "reads do not wait for the writer, even in a batch with writes") {
    const auto store = open();
    const auto todos = store.collection("todos");
    todos.create(record("a", 1)).get();

    sql("BEGIN IMMEDIATE");
    auto tick = store.tick();
    const auto ones = todos.find_all_by("n", 1);
    const auto create = todos.create(record("b", 1));
    const auto other = todos.find_first("a");
    const auto same = todos.find_first("b");
    tick.end();
    CHECK(keys_of(ones.get()) == "a");
    CHECK(text(other.get()) == record("a", 1));
    // This thread's own query would have to see its create.
    CHECK(keys_of(std::async(std::launch::async, [&] {
                      return todos.find_many(Query()).get();
                  }).get()) == "a");
    CHECK(text(open().collection("todos").find_first("a").get()) == record("a", 1));
    CHECK_FALSE(create.ready());
    CHECK_FALSE(same.ready());

    sql("ROLLBACK");
    CHECK(text(same.get()) == record("b", 1));
}

TEST_CASE_FIXTURE(SqliteFile, "a write that cannot have the lock in time is never made") {
    const auto store = open();
    const auto todos = store.collection("todos");
    sql("BEGIN IMMEDIATE");
    const auto patient = todos.create(record("a"), {.batch = false});
    const auto hasty = todos.create(record("b"), {.batch = false, .timeout = 1500ms});
    CHECK(outcome(hasty) == "timeout");
    CHECK_CONTAINS(message(hasty), "locked by another connection");
    CHECK_FALSE(patient.ready());

    sql("ROLLBACK");
    CHECK(outcome(patient) == "ok");
    CHECK(text(todos.find_first("b").get()) == "nothing");
}

TEST_CASE_FIXTURE(SqliteFile, "a query that nobody waits for is stopped") {
    sql("CREATE TABLE slow (id INTEGER PRIMARY KEY); INSERT INTO slow VALUES (1)");
    const auto store = open(R"("readers":1,"tables":{"slow":"slow"})");
    // Each row takes a while, and all of them together far longer than a test may.
    sql("WITH RECURSIVE n(i) AS (SELECT 2 UNION ALL SELECT i + 1 FROM n LIMIT 300000) "
        "INSERT INTO slow SELECT i FROM n;"
        "ALTER TABLE slow ADD n AS (length(hex(zeroblob(200000 + id))))");
    const auto slow = store.collection("slow");
    CHECK(outcome(slow.find_many(Query().where("n", 0), {.timeout = 50ms})) == "timeout");
    CHECK(outcome(slow.find_first(1)) == "ok");
}

TEST_CASE("a disk that fills mid-batch fails what does not fit, as it would one by one") {
    const auto fill = [](bool batch) {
        SqliteFile file;
        const auto store = file.open(R"("max_size":262144,"indexes":{"todos":["n"]})");
        const auto todos = store.collection("todos");
        std::vector<Future<Item>> creates;
        auto tick = store.tick();
        for (int n = 100; n < 300; ++n) {
            creates.push_back(todos.create(record(std::to_string(n), n, n % 7 == 0 ? 10 : 3000)));
            if (!batch) {
                outcome(creates.back());
            }
        }
        tick.end();

        std::vector<Item> stored;
        for (const auto& create : creates) {
            if (outcome(create) == "ok") {
                stored.push_back(create.get());
            } else {
                CHECK(outcome(create) == "backend");
                CHECK_CONTAINS(message(create), "database or disk is full");
            }
        }
        CHECK(stored.size() > 20);
        CHECK(stored.size() < 150);
        CHECK((todos.find_many(Query()).get() == stored));
        CHECK(file.sql("PRAGMA integrity_check") == "ok");

        todos.remove_many({"100", "101", "102", "103"}).get();
        CHECK(outcome(todos.create(record("100", 100, 3000))) == "ok");
        return keys_of(stored);
    };
    CHECK(fill(true) == fill(false));
}

TEST_CASE_FIXTURE(SqliteFile, "a table whose creation was rolled back is created again") {
    const auto store = open(R"("max_size":65536)");
    const auto todos = store.collection("todos");
    CHECK_CONTAINS(message(todos.create(record("a", 0, 100'000))), "full");
    CHECK(text(todos.find_first("a").get()) == "nothing");
    CHECK(outcome(todos.create(record("a"))) == "ok");
}

TEST_CASE_FIXTURE(SqliteFile, "the log stays bounded through 1,000 batches beside short readers") {
    const auto store = open();
    const auto todos = store.collection("todos");
    todos.create(record("a")).get();

    // One of the two always has a snapshot, which is what defeats SQLite's own checkpoints.
    std::atomic<bool> done = false;
    std::thread readers([&] {
        Sql older(path);
        Sql newer(path);
        const auto* begin = R"(BEGIN; SELECT count(*) FROM "sheaf:todos:records")";
        older(begin);
        while (!done) {
            newer(begin);
            older("COMMIT");
            std::swap(older, newer);
            std::this_thread::sleep_for(2ms);
        }
    });
    std::uintmax_t longest = 0;
    int failures = 0;
    for (int batch = 0; batch < 1000; ++batch) {
        auto tick = store.tick();
        todos.upsert(record("a", batch, 60'000 + static_cast<std::size_t>(batch)));
        const auto last =
            todos.upsert(record("b", batch, 60'000 + static_cast<std::size_t>(batch)));
        failures += outcome(last) == "ok" ? 0 : 1;
        longest = std::max(longest, std::filesystem::file_size(path.string() + "-wal"));
    }
    done = true;
    readers.join();
    CHECK(failures == 0);
    // Left alone it would pass 130 MB. It takes 16 MB, and twice that for each stalled reader.
    CHECK(longest < 70'000'000);
}

}  // namespace sheaf::test
