// A batch is one transaction, and one that fails leaves nothing.
#include "stored.hpp"

#include <algorithm>
#include <atomic>
#include <thread>

namespace sheaf::test::structures {
namespace {

using namespace std::chrono_literals;

/// Calls `test(structure, commit)` for each kind, where `commit(count, size)` writes that many new
/// entries of about that size in one batch.
template <class Test>
void with_each_kind(const Store& store, Test test) {
    int serial = 0;
    const auto with = [&](const auto& structure, auto write) {
        CAPTURE(structure.name());
        test(structure, [&](int count, std::size_t size, const CallOptions& options = {}) {
            auto batch = structure.batched();
            for (int i = 0; i < count; ++i) {
                write(batch, std::to_string(++serial), std::string(size, 'x'));
            }
            return batch.commit(options);
        });
    };
    using Text = const std::string&;
    with(store.dict("dict"), [](auto& batch, Text key, Text text) { batch[key] = quote(text); });
    with(store.list("list"), [](auto& batch, Text, Text text) { batch.push(quote(text)); });
    with(store.log("log"), [](auto& batch, Text, Text text) { batch.log(quote(text)); });
    with(store.blobs("blobs"), [](auto& batch, Text key, Text text) { batch.put(key, text); });
    with(store.documents("documents"),
         [](auto& batch, Text key, Text text) { batch.index(document(key, text), Vector{1, 2}); });
}

TEST_CASE_FIXTURE(Stored, "a batch is one hook call and one transaction, and an empty one none") {
    const auto store = open_on(path);
    with_each_kind(store, [&](const Structure& structure, auto commit) {
        new_commits();
        const auto calls = store.stats().backend_calls;
        commit(0, 0).get();
        commit(500, 20).get();
        CHECK(new_commits() == 1);
        CHECK(store.stats().backend_calls == calls + 1);
        CHECK(structure.size().get() == 500);
    });
}

TEST_CASE_FIXTURE(Stored, "the single calls of a tick on one structure share a transaction") {
    const auto store = open_on(path);
    const auto list = store.list("list");
    new_commits();
    auto tick = store.tick();
    for (int i = 0; i < 100; ++i) {
        list.push("1");
    }
    CHECK(list.size().get() == 100);
    CHECK(new_commits() == 1);
}

TEST_CASE_FIXTURE(Stored, "a disk that fills mid-batch gives its own error, and no partial rows") {
    const auto store = open_on(path, R"("max_size":1000000)");
    with_each_kind(store, [&](const Structure& structure, auto commit) {
        // The first one takes the new tables with it.
        for (const std::uint64_t stored : {0U, 2U}) {
            const auto failed = commit(200, 10'000);
            CHECK(outcome(failed) == "backend");
            CHECK_CONTAINS(message(failed), "database or disk is full");
            CHECK(structure.size().get() == stored);
            CHECK(message(commit(2, 10)) == "ok");
        }
    });
    CHECK(store.documents("documents").search_vector(Vector{1, 2}).get().size() == 4);
    CHECK(rows("documents:text") == 4);
    CHECK(sql("PRAGMA integrity_check") == "ok");
}

TEST_CASE_FIXTURE(Stored, "a batch that cannot get the lock in time leaves nothing") {
    const auto store = open_on(path);
    sql("BEGIN IMMEDIATE");
    with_each_kind(store, [&](const Structure& /*structure*/, auto commit) {
        // On a busy machine the host's own time-out may come first.
        const auto code = outcome(commit(3, 10, {.timeout = 50ms}));
        CHECK((code == "timeout" || code == "outcome_unknown"));
    });
    sql("COMMIT");
    with_each_kind(store, [&](const Structure& structure, auto commit) {
        commit(1, 10).get();
        CHECK(structure.size().get() == 1);
    });
}

TEST_CASE_FIXTURE(Stored, "a vector of the wrong size is refused by name, and undoes its batch") {
    const auto store = open_on(path);
    const auto documents = store.documents("documents");
    documents.index(document("a", "walrus"), Vector{1, 0}).get();
    CHECK(shown(documents.search_vector(Vector{0, 1})) == "a");

    const auto failed = documents.batched([](DocumentsBatch& batch) {
        batch.index(document("a", "seal"), Vector{-1, 0});
        batch.index(document("b", "penguin"), Vector{0, 1});
        batch.index(document("doc-3", "auk"), Vector{1, 2, 3});
    });
    CHECK(outcome(failed) == "bad_request");
    CHECK_CONTAINS(message(failed), "write 3 of 3");
    CHECK_CONTAINS(message(failed), "doc-3");
    CHECK_CONTAINS(message(failed), "has 3 components, but those of this collection have 2");

    CHECK(shown(documents.search("walrus seal penguin")) == "a");
    CHECK(shown(documents.search_fuzzy("pengvin")) == "");
    const auto hits = documents.search_vector(Vector{1, 0}).get();
    REQUIRE(hits.size() == 1);
    CHECK(hits[0].score == 1);
    CHECK_CONTAINS(message(documents.search_vector(Vector{1})), "has 1 components");
}

TEST_CASE_FIXTURE(Stored, "a vector of the wrong size fails alone among the calls of a tick") {
    const auto store = open_on(path);
    const auto documents = store.documents("documents");
    auto tick = store.tick();
    documents.index(document("a", "one"), Vector{1, 0});
    const auto refused = documents.index(document("b", "two"), Vector{1});
    documents.index(document("c", "three"), Vector{0, 1});
    CHECK(shown(documents.search_vector(Vector{1, 0})) == "a c");
    CHECK(outcome(refused) == "bad_request");
    CHECK(shown(documents.search("one two three")) == "a c");
}

TEST_CASE_FIXTURE(Stored, "a collection without vectors takes ones of a new size") {
    const auto store = open_on(path);
    const auto documents = store.documents("documents");
    documents.index(document("a", ""), Vector{1, 0}).get();
    CHECK(shown(documents.search_vector(Vector{1, 0})) == "a");
    documents.index(document("a", "")).get();
    documents.index(document("b", ""), Vector{1, 0, 0}).get();
    CHECK(shown(documents.search_vector(Vector{1, 0, 0})) == "b");
}

TEST_CASE_FIXTURE(Stored, "vectors that a search saw before a failed commit are forgotten") {
    const auto store = open_on(path);
    const auto documents = store.documents("documents");
    documents.index(document("a", "walrus"), Vector{1, 0}).get();
    // Words are indexed just before the commit.
    sql(R"(CREATE TRIGGER refuse BEFORE INSERT ON "sheaf:documents:words" )"
        "WHEN new.word = 'penguin' BEGIN SELECT RAISE(ABORT, 'no penguins'); END");

    auto tick = store.tick();
    const auto write = documents.index(document("a", "penguin"), Vector{0, 1});
    documents.search_vector(Vector{0, 1}).wait();
    CHECK_CONTAINS(message(write), "no penguins");

    // It gets the number in the log that the undone change had.
    documents.index(document("b", "seal"), Vector{1, 1}).get();
    CHECK(shown(documents.search_vector(Vector{0, 1})) == "b a");
}

TEST_CASE_FIXTURE(Stored, "readers see whole batches, and the write-ahead log stays bounded") {
    const auto store = open_on(path);
    const auto list = store.list("list");
    std::atomic<bool> done = false;
    std::atomic<int> torn = 0;
    std::vector<std::jthread> readers;
    for (int i = 0; i < 2; ++i) {
        readers.emplace_back([&] {
            while (!done) {
                torn += list.size().get() % 8 != 0 ? 1 : 0;
            }
        });
    }
    // 128 MB in all.
    const auto value = quote(std::string(16'000, 'x'));
    std::uintmax_t largest = 0;
    for (int round = 0; round < 1000; ++round) {
        auto batch = list.batched();
        while (batch.size() < 8) {
            batch.push(value);
        }
        CHECK(message(batch.commit()) == "ok");
        largest = std::max(largest, std::filesystem::file_size(path.string() + "-wal"));
    }
    done = true;
    CHECK(torn == 0);
    CHECK(list.size().get() == 8000);
    CHECK(largest < 64'000'000);
}

TEST_CASE_FIXTURE(Stored, "searches beside a writer see each batch whole") {
    const auto store = open_on(path);
    const auto documents = store.documents("documents");
    const auto write = [&](int version) {
        auto batch = documents.batched();
        for (const auto* key : {"a", "b", "c"}) {
            batch.index(document(key, std::to_string(version)),
                        Vector{static_cast<float>(version)});
        }
        batch.commit().get();
    };
    write(0);
    std::atomic<bool> done = false;
    std::atomic<int> mismatches = 0;
    const auto search = [&] {
        while (!done) {
            const auto hits = documents.search_vector(Vector{1}, {.metric = Metric::dot}).get();
            const auto agrees = [&](const Hit& hit) {
                return hit.score == hits[0].score &&
                       hit.score == std::stod(hit.item["text"].string());
            };
            mismatches += std::ranges::count_if(hits, agrees) == 3 ? 0 : 1;
        }
    };
    {
        const std::jthread one(search);
        const std::jthread other(search);
        for (int version = 1; version <= 200; ++version) {
            write(version);
        }
        done = true;
    }
    CHECK(mismatches == 0);
}

}  // namespace
}  // namespace sheaf::test::structures
