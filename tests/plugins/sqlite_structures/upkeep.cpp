// What the plugin tidies by itself: expired entries, the vector log, and the search indexes.
#include "stored.hpp"

#include <thread>

namespace sheaf::test::structures {
namespace {

using namespace std::chrono_literals;

template <class Condition>
bool in_time(Condition holds) {
    const auto deadline = std::chrono::steady_clock::now() + 120s;
    while (!holds() && std::chrono::steady_clock::now() < deadline) {
        std::this_thread::sleep_for(20ms);
    }
    return holds();
}

TEST_CASE_FIXTURE(Stored, "expired entries are purged without any further call") {
    const auto store = open_on(path);
    auto batch = store.dict("dict").batched();
    batch.set("kept", "1", 1h);
    batch.set("for good", "1");
    for (int i = 0; i < 5000; ++i) {
        batch.set(i, "1", 500ms);
    }
    batch.commit().get();
    CHECK(in_time([&] { return rows("dict:dict") == 2; }));
}

TEST_CASE_FIXTURE(Stored, "what expired while no store was open is purged by the next") {
    open_on(path).dict("dict").set("a", "1", 1h).get();
    sql(R"(UPDATE "sheaf:dict:dict" SET expires = 1)");
    const auto store = open_on(path);
    CHECK(in_time([&] { return rows("dict:dict") == 0; }));
}

TEST_CASE_FIXTURE(Stored, "the vector log is compacted, and a store that lags behind it is right") {
    const auto writer = open_on(path);
    const auto lagging = open_on(path);
    const auto documents = writer.documents("documents");
    const auto index = [&](int from, int to, float x) {
        auto batch = documents.batched();
        for (int key = from; key < to; ++key) {
            batch.index(document(std::to_string(key), ""), x != 0 ? Vector{x} : Vector());
        }
        batch.commit().get();
    };
    const auto nearest = [&] {
        return shown(lagging.documents("documents").search_vector(Vector{1}, {2, Metric::l2}));
    };
    index(0, 3000, 1);
    CHECK(nearest() == "0 1");

    // The documents stay, so only the log can tell that their vectors are gone.
    index(0, 2900, 0);
    for (int round = 2; round < 20; ++round) {
        index(2900, 3000, static_cast<float>(round));
    }
    CHECK(rows("documents:vectors") == 100);
    CHECK(nearest() == "2900 2901");
}

TEST_CASE_FIXTURE(Stored, "dropping every document leaves no word, trigram or text") {
    const auto store = open_on(path);
    const auto documents = store.documents("documents");
    for (const auto* text : {"walrus walrus", "seal walrus", "東京 crème"}) {
        documents.index(document("a", text)).get();
        documents.index(document("b", text)).get();
    }
    sql(R"(CREATE VIRTUAL TABLE temp.seen USING fts5vocab(main, "sheaf:documents:trigrams", row))");
    CHECK(sql(R"(SELECT word, uses FROM "sheaf:documents:words")") == "creme|2");
    CHECK(sql("SELECT count(*) FROM seen") == "7");
    documents.drop("a").get();
    documents.drop("b").get();
    CHECK(rows("documents:text") + rows("documents:words") == 0);
    CHECK(sql("SELECT count(*) FROM seen") == "0");
}

TEST_CASE_FIXTURE(Stored, "records that are declared as documents later are indexed") {
    open().collection("documents").create(document("a", "walrus")).get();
    CHECK(shown(open_on(path).documents("documents").search("walrus")) == "a");
}

TEST_CASE_FIXTURE(Stored, "a store that takes documents for records keeps their indexes right") {
    const auto store = open_on(path);
    const auto documents = store.documents("documents");
    documents.index(document("a", "walrus"), Vector{1}).get();

    const auto other = open();
    other.collection("documents").remove("a").get();
    other.collection("documents").create(document("b", "seal")).get();
    CHECK(shown(documents.search("walrus")) == "");
    CHECK(shown(documents.search("seal")) == "b");
    CHECK(shown(documents.search_vector(Vector{1})) == "");
}

}  // namespace
}  // namespace sheaf::test::structures
