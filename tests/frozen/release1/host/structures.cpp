// Dicts, lists, logs, blobs and documents.
#include "../fixture.hpp"

#include <utility>

namespace frozen {
namespace {

std::string hit_keys(const sheaf::Future<std::vector<sheaf::Hit>>& future) {
    std::string joined;
    for (const sheaf::Hit& hit : future.get()) {
        CHECK(hit.item["id"].string() == hit.key);
        joined += hit.key;
    }
    return joined;
}

}  // namespace

static_assert(sheaf::default_page_size == 1000);

TEST_CASE_FIXTURE(SqliteStore, "a dict") {
    const sheaf::Dict dict = store.dict("sessions");
    const sheaf::Structure& structure = dict;
    const sheaf::Timestamp distant{std::chrono::sys_days{std::chrono::year{2200} / 1 / 1}};
    CHECK(structure.name() == "sessions");
    CHECK(thrown([&] { return store.dict("todos"); }) == "bad_request");

    dict.set("a", R"({"n": 1.50})").get();
    dict.set("b", "2", 24h).get();
    dict.set("c", "3", distant, {.group = "tenant"}).get();
    dict.set("d", "4", std::optional<sheaf::Timestamp>()).get();
    dict.set("expired", "5", sheaf::Expiry(sheaf::Timestamp(1s))).get();
    CHECK(structure.size().get() == 4);
    CHECK(text(dict.get("expired")) == "nothing");

    const sheaf::Value value = dict.get("a").get().value();
    const sheaf::Value null;
    CHECK(value.text() == R"({"n": 1.50})");
    CHECK(value["n"].text() == "1.50");
    CHECK(null.json().type() == sheaf::Json::Type::null);
    CHECK(value != null);

    std::vector<sheaf::DictEntry> entries;
    for (const sheaf::DictEntry& entry : dict.entries(3)) {
        entries.push_back(entry);
    }
    REQUIRE(entries.size() == 4);
    CHECK(entries[0].key == "a");
    CHECK(entries[0].value == value);
    CHECK_FALSE(entries[0].expires.has_value());
    CHECK(entries[1].expires.has_value());
    CHECK((entries[2].expires == distant));
    CHECK(dict.erase("a").get());
    CHECK_FALSE(dict.erase("a").get());
}

TEST_CASE_FIXTURE(SqliteStore, "a batch is stored at its commit, or not at all") {
    const auto dict = store.dict("sessions");
    sheaf::DictBatch begun = dict.batched();
    begun.set("a", "1");
    sheaf::DictBatch batch = std::move(begun);
    batch.set("b", "2", 24h);
    batch["c"] = "3";
    sheaf::DictBatch::Slot slot = batch["d"];
    slot = "4";
    batch.erase("a");
    CHECK(thrown([&] { batch.set("e", "not json"); }) == "bad_request");
    sheaf::StructureBatch& base = batch;
    CHECK(base.size() == 5);
    CHECK(base.bytes() >= 9);
    CHECK(dict.size().get() == 0);
    CHECK(outcome(base.commit({.timeout = 60s})) == "ok");
    CHECK(dict.size().get() == 3);
    CHECK(thrown([&] { batch.erase("b"); }) == "bad_request");

    dict.batched().set("dropped", "1");
    CHECK(outcome(dict.batched([](sheaf::DictBatch& more) { more["e"] = "5"; })) == "ok");
    CHECK(text(dict.get("dropped")) == "nothing");
    CHECK(text(dict.get("e")) == "5");
}

TEST_CASE_FIXTURE(SqliteStore, "a list, and a stream over it") {
    const sheaf::List list = store.list("jobs");
    CHECK(text(list.pop_back()) == "nothing");
    list.push("4").get();
    list.prepend("2").get();
    list.insert(1, "3").get();
    sheaf::ListBatch batch = list.batched();
    batch.push("5");
    batch.prepend("1");
    batch.commit().get();
    list.batched([](sheaf::ListBatch& more) { more.push("6"); }).get();

    CHECK(text(list.slice(0)) == "1 2 3 4 5 6");
    CHECK(text(list.slice(1, -3)) == "2 3");
    CHECK(text(list.at(-1)) == "6");
    CHECK(text(list.at(6)) == "nothing");
    CHECK(text(list.pop_front()) == "1");
    CHECK(text(list.pop_back()) == "6");

    sheaf::Stream<sheaf::Value> pages = list.values(3);
    CHECK(text(pages.next_page()) == "2 3 4");
    sheaf::Stream<sheaf::Value> rest = std::move(pages);
    CHECK(text(rest.next_page()) == "5");
    CHECK(rest.next_page().get().empty());

    auto stream = list.values();
    sheaf::Stream<sheaf::Value>::Iterator at = stream.begin();
    CHECK(text(*at) == "2");
    ++at;
    at++;
    CHECK(at->text() == "4");
    CHECK((at != stream.end()));
}

TEST_CASE_FIXTURE(SqliteStore, "a log") {
    const sheaf::Log log = store.log("metrics");
    const sheaf::Timestamp start(1'000'000s);
    CHECK((log.log("3", start).get() == start));
    CHECK((log.log("4", start).get() == start + 1us));
    CHECK((log.log("7").get() > start + 1h));

    sheaf::LogBatch backfill = log.batched(sheaf::LogBatchOptions{.keep_timestamps = true});
    backfill.log("2", start - 1s);
    backfill.log("1", start - 2s);
    backfill.commit().get();
    log.batched([&](sheaf::LogBatch& batch) {
           batch.log("5", start + 2s);
           batch.log("6", start + 1s);
       })
        .get();

    std::string all;
    for (const sheaf::LogEntry& entry : log.entries({}, 2)) {
        all += entry.value.text();
    }
    CHECK(all == "1234567");
    CHECK(log.range(sheaf::TimeRange{.from = start - 1s, .to = start + 1us}).get().size() == 2);
    const auto two = log.range({.from = start + 1s}, 2).get();
    REQUIRE(two.size() == 2);
    CHECK((two[1].time == start + 2s + 1us));
}

TEST_CASE_FIXTURE(SqliteStore, "blobs") {
    const sheaf::Blobs blobs = store.blobs("assets");
    const std::string bytes("\0\xFF\n", 3);
    blobs.put("a", bytes, R"({"type":"raw"})").get();
    sheaf::BlobsBatch batch = blobs.batched();
    batch.put("b", "");
    batch.commit().get();
    blobs.batched([](sheaf::BlobsBatch& more) { more.put("c", "x", R"({"n":1})"); }).get();

    const sheaf::Blob blob = blobs.get("a").get().value();
    CHECK(blob.bytes == bytes);
    CHECK(text(blob.metadata) == R"({"type":"raw"})");
    CHECK(blobs.erase("a").get());
    CHECK_FALSE(blobs.get("a").get().has_value());
    std::string listed;
    for (const sheaf::BlobInfo& info : blobs.entries()) {
        listed += info.key + std::to_string(info.size) + text(info.metadata);
    }
    CHECK(listed == R"(b0{}c1{"n":1})");
}

TEST_CASE_FIXTURE(SqliteStore, "documents") {
    const sheaf::Documents documents = store.documents("articles");
    documents.index(R"({"id":"a","title":"sourdough bread"})", std::vector{1.0F, 0.0F}).get();
    sheaf::DocumentsBatch batch = documents.batched();
    batch.index(R"({"id":"b","title":"rye bread"})", std::vector{3.0F, 4.0F});
    batch.commit().get();
    documents.batched([](sheaf::DocumentsBatch& more) { more.index(R"({"id":"c"})"); }).get();

    CHECK(hit_keys(documents.search("SOURDOUGH")) == "a");
    CHECK(hit_keys(documents.search("rye bread", {.syntax = sheaf::Syntax::plain})) == "ba");
    CHECK(hit_keys(documents.search("rye bread", sheaf::TextSearch{.limit = 1})) == "b");
    CHECK(hit_keys(documents.search("bread NOT rye", {.syntax = sheaf::Syntax::fts5})) == "a");
    CHECK(hit_keys(documents.search_fuzzy("sourdogh", sheaf::FuzzySearch{.limit = 1})) == "a");

    const std::vector east{1.0F, 0.0F};
    const auto best = [&](sheaf::Metric metric) {
        const sheaf::VectorSearch how{.limit = 1, .metric = metric};
        return documents.search_vector(east, how).get().at(0).score;
    };
    CHECK(hit_keys(documents.search_vector(east)) == "ab");
    CHECK(best(sheaf::Metric::cosine) == doctest::Approx(1));
    CHECK(best(sheaf::Metric::dot) == doctest::Approx(3));
    CHECK(best(sheaf::Metric::l2) == doctest::Approx(0));

    CHECK(text(documents.get("c")) == R"({"id":"c"})");
    CHECK(documents.drop("c").get());
    CHECK(keys(documents.items().next_page()) == "a b");
    CHECK(keys(store.collection("articles").find_all_by("title", "rye bread")) == "b");
}

}  // namespace frozen
