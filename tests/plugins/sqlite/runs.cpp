// Long runs of inserts and upserts share statements, and must give what they give one by one.
#include "file.hpp"

#include <sheaf/bulk.hpp>

#include <map>
#include <random>

namespace sheaf::test {
namespace {

constexpr const char* two_indexes = R"("indexes":{"todos":["n","pad"]})";

std::string errors_of_inserts(const Store& store, const std::vector<std::string>& items,
                              bool atomic) {
    auto bulk = store.bulk();
    for (const auto& item : items) {
        bulk.add(store.collection("todos").write().insert(item));
    }
    std::string all;
    for (const auto& failure : bulk.execute({.atomic = atomic}).get().errors) {
        all += std::to_string(failure.index.value()) + " ";
        all += std::string(to_string(failure.error.code())) + ";";
    }
    return all;
}

}  // namespace

TEST_CASE_FIXTURE(SqliteFile,
                  "long runs of creates and upserts agree with a map, and its indexes") {
    const auto store = open(two_indexes);
    std::map<std::string, std::map<std::string, int>> model;
    std::vector<std::pair<Future<Item>, std::string>> writes;
    std::mt19937 random(1);
    int conflicts = 0;
    new_commits();

    auto tick = store.tick();
    for (int run = 0; run < 60; ++run) {
        const std::string name = random() % 4 == 0 ? "notes" : "todos";
        const bool upserts = random() % 3 == 0;
        for (auto left = random() % 150; left > 0; --left) {
            const auto key = std::to_string(random() % (random() % 4 == 0 ? 300 : 1'000'000));
            const auto n = static_cast<int>(random() % 5);
            const auto item = record(key, n, random() % 40);
            const bool is_taken = !upserts && model[name].contains(key);
            conflicts += is_taken ? 1 : 0;
            if (!is_taken) {
                model[name][key] = n;
            }
            const auto collection = store.collection(name);
            writes.emplace_back(upserts ? collection.upsert(item) : collection.create(item),
                                is_taken ? "conflict" : item);
        }
    }
    tick.end();

    for (const auto& [write, expected] : writes) {
        REQUIRE((outcome(write) == "ok" ? text(write.get()) : outcome(write)) == expected);
    }
    CHECK(conflicts > 100);
    CHECK(new_commits() == 1);
    for (const auto& [name, records] : model) {
        std::map<std::string, int> stored;
        for (int n = 0; n < 5; ++n) {
            for (const auto& item : store.collection(name).find_all_by("n", n).get()) {
                REQUIRE(item["n"].integer() == n);
                stored[item["id"].string()] = n;
            }
        }
        CHECK((stored == records));
    }
    CHECK(sql("PRAGMA integrity_check") == "ok");
}

TEST_CASE_FIXTURE(SqliteFile, "a failure anywhere in a long bulk is blamed on its own entry") {
    const auto store = open(R"("max_size":500000)");
    const auto* count = R"(SELECT count(*) FROM "sheaf:todos:records")";
    store.collection("todos").create(record("taken")).get();
    for (const auto& [bad, code] :
         {std::pair{record("taken"), " conflict;"}, {record("huge", 0, 600'000), " backend;"}}) {
        for (const std::size_t culprit : {0U, 1U, 31U, 32U, 45U, 63U, 64U, 99U}) {
            std::vector<std::string> items;
            while (items.size() < 100) {
                items.push_back(record(std::to_string(items.size())));
            }
            items[culprit] = bad;
            CHECK(errors_of_inserts(store, items, true) == std::to_string(culprit) + code);
            CHECK(sql(count) == "1");
            CHECK(errors_of_inserts(store, items, false) == std::to_string(culprit) + code);
            CHECK(sql(count) == "100");
            sql(R"(DELETE FROM "sheaf:todos:records" WHERE key <> 'taken')");
        }
    }
}

}  // namespace sheaf::test
