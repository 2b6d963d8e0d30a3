// The examples of docs/structures.md.
#include <support/checks.hpp>
#include <support/files.hpp>

#include <sheaf/structures.hpp>

#include <string>
#include <vector>

using namespace std::chrono_literals;

namespace {

struct Declared {
    sheaf::test::Scratch folder;
    sheaf::Store store = sheaf::Store::open(folder.write("app.yaml", R"(
batching: true
collections:
  sessions: {kind: dict}
  jobs: {kind: list}
  metrics: {kind: log}
  assets: {kind: blobs}
  articles: {kind: documents}
plugins:
  - library: sqlite
    options: {path: app.db}
)"));
};

}  // namespace

TEST_CASE_FIXTURE(Declared, "docs: single calls take effect in order") {
    auto jobs = store.list("jobs");
    jobs.push(R"({"send":"invoice"})");
    auto next = jobs.pop_front().get();  // {"send":"invoice"}

    CHECK(next.value().text() == R"({"send":"invoice"})");
    CHECK(jobs.size().get() == 0);
}

TEST_CASE_FIXTURE(Declared, "docs: a field of a temporary value stays valid") {
    auto jobs = store.list("jobs");
    jobs.push(R"({"send":"invoice"})");
    jobs.push(R"({"send":"receipt"})");
    const auto first = jobs.pop_front().get().value()["send"];
    const auto second = jobs.pop_front().get().value()["send"];
    CHECK(first.string() + " " + second.string() == "invoice receipt");
}

TEST_CASE_FIXTURE(Declared, "docs: a dict") {
    auto sessions = store.dict("sessions");
    sessions.set("ada", R"({"theme":"dark"})", 30min).get();

    auto stored = sessions.batched([](sheaf::DictBatch& batch) {
        batch["bob"] = "42";
        batch.set("cy", sheaf::quote("a string"), 1h);
        batch.erase("ada");
    });
    stored.get();

    std::string keys;
    for (const sheaf::DictEntry& entry : sessions.entries()) {
        keys += entry.key + ' ';  // bob cy
    }
    CHECK(keys == "bob cy ");
}

TEST_CASE_FIXTURE(Declared, "docs: a list") {
    auto jobs = store.list("jobs");
    auto batch = jobs.batched();
    batch.push("3");
    batch.prepend("2");
    batch.prepend("1");
    batch.commit().get();

    auto first = jobs.pop_front().get();  // 1
    auto last = jobs.at(-1).get();        // 3
    CHECK(first->text() == "1");
    CHECK(last->text() == "3");
}

TEST_CASE_FIXTURE(Declared, "docs: a log") {
    auto metrics = store.log("metrics");
    sheaf::Timestamp start = metrics.log(R"({"event":"start"})").get();

    auto backfill = metrics.batched({.keep_timestamps = true});
    backfill.log(R"({"load":0.7})", start - 1h);
    backfill.log(R"({"load":0.4})", start - 2h);
    backfill.commit().get();

    auto earlier = metrics.range({.to = start}).get();  // 0.4, then 0.7
    REQUIRE(earlier.size() == 2);
    CHECK(earlier[0].value["load"].text() == "0.4");
}

TEST_CASE_FIXTURE(Declared, "docs: blobs") {
    const std::string png("\x89PNG\0", 5);
    auto assets = store.blobs("assets");
    auto batch = assets.batched();
    batch.put("logo.png", png, R"({"type":"image/png"})");
    batch.put("empty.txt", "");
    batch.commit().get();

    std::optional<sheaf::Blob> logo = assets.get("logo.png").get();
    CHECK(logo->bytes == png);
}

TEST_CASE_FIXTURE(Declared, "docs: documents") {
    auto articles = store.documents("articles");
    auto batch = articles.batched();
    batch.index(R"({"id":"a","title":"Crème brûlée"})", std::vector{0.9F, 0.1F});
    batch.index(R"({"id":"b","tags":["sourdough","bread"]})", std::vector{0.2F, 0.8F});
    batch.commit().get();

    auto by_word = articles.search("creme").get();                         // a
    auto by_typo = articles.search_fuzzy("sourdogh").get();                // b
    auto nearest = articles.search_vector(std::vector{0.0F, 1.0F}).get();  // b, then a
    CHECK(by_word.at(0).key == "a");
    CHECK(by_typo.at(0).key == "b");
    CHECK(nearest.at(0).key + nearest.at(1).key == "ba");
}
