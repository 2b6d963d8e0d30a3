// A file that release 1 wrote. Every later version must open it, and this file's checks must stay.
#include "file.hpp"

#include <sheaf/bulk.hpp>
#include <sheaf/plugin.hpp>
#include <sheaf/structures.hpp>

#include <array>
#include <chrono>

namespace sheaf::test {
namespace {

using namespace std::string_literals;

constexpr const char* milk = R"({"id":"milk", "n":1.50,"owner":{"name":"Zoë"}})";
constexpr const char* apples = R"({"id":"apples","text":"Crème brûlée with apples"})";
constexpr Timestamp noon{std::chrono::seconds(1'700'000'000)};
constexpr Timestamp far_future{std::chrono::seconds(100'000'000'000)};
constexpr std::array<float, 3> east{1, 0, 0};
constexpr std::array<float, 3> north{0, 1, 0.25F};

struct Frozen : SqliteFile {
    /// Its effect "notify" fails until `deliveries` is set.
    Store start(const std::string& options = "") {
        auto all = config(options);
        all.collections = {{"invoices", {.sequence = "INV-{:03}"}},
                           {"settings", {.kind = CollectionKind::dict}},
                           {"jobs", {.kind = CollectionKind::list}},
                           {"events", {.kind = CollectionKind::log}},
                           {"files", {.kind = CollectionKind::blobs}},
                           {"articles", {.kind = CollectionKind::documents}}};
        all.on(Hook::effect_hook, "notify", [this](plugin::Call& call) {
            if (!deliveries) {
                throw Error(ErrorCode::unavailable, "nobody is home");
            }
            *deliveries += call[0].item();
            call[0].set_result(std::nullopt);
        });
        return Store::open(all);
    }

    /// Without the option `indexes`, since the file itself must tell of them.
    Store thaw() {
        sql(read_file(source_dir() / "tests/plugins/sqlite/format-1.sql"));
        sql("PRAGMA writable_schema = RESET");
        return start(R"("explain":true)");
    }

    /// Writes what the frozen file holds.
    void fill() {
        const auto store = start(R"("indexes":{"Todos":["n","owner.name"]})");
        store.collection("Todos").create(milk).get();
        store.collection("Todos").create(R"({"id":7,"n":-9007199254740993})").get();
        store.collection("Todos").create(R"({"id":"eggs","n":true,"owner":[]})").get();

        auto bulk = store.bulk();
        bulk.add(store.collection("invoices").write().insert("{}"));
        bulk.add(store.collection("invoices").write().insert("{}"));
        bulk.add_hook("notify", R"({"to":"billing"})");
        REQUIRE(bulk.execute({.durable = true}).get().committed);
        const ResumeOptions twice{.max_attempts = 2, .backoff = std::chrono::milliseconds(1)};
        REQUIRE(store.effects().resume(twice).get().parked == 1);

        store.dict("settings").set("theme", R"("dark")").get();
        store.dict("settings").set("token", "[1, 2]", far_future).get();
        store.list("jobs").push("2").get();
        store.list("jobs").push("4").get();
        store.list("jobs").prepend("1").get();
        store.list("jobs").insert(2, "3").get();
        store.log("events").log(R"("first")", noon).get();
        store.log("events").log(R"("second")", noon).get();
        store.blobs("files").put("logo", "\x89PNG\0\xFF"s, R"({"type":"image/png"})").get();
        store.blobs("files").put("empty", "").get();

        const auto articles = store.documents("articles");
        articles.index(apples, east).get();
        articles.index(R"({"id":"pears","text":"Poached pears"})", north).get();
        articles.index(R"({"id":"gone","text":"Withdrawn apples"})", east).get();
        articles.drop("gone").get();
    }

    [[nodiscard]] std::string schema() const {
        return sql("SELECT type, name, sql FROM sqlite_schema ORDER BY name");
    }

    std::optional<std::string> deliveries;
};

std::string keys_of_hits(const Future<std::vector<Hit>>& hits) {
    std::string keys;
    for (const auto& hit : hits.get()) {
        keys += (keys.empty() ? "" : " ") + hit.key;
    }
    return keys;
}

}  // namespace

TEST_CASE_FIXTURE(Frozen, "format 1: records, their indexes, and sequences") {
    const auto store = thaw();
    const auto todos = store.collection("Todos");
    CHECK(text(todos.find_first("milk").get()) == milk);
    todos.create(record("tea", 1)).get();
    CHECK(keys_of(todos.find_many(Query().order_by("n")).get()) == "eggs 7 tea milk");
    CHECK(keys_of(todos.find_all_by("n", -9'007'199'254'740'993).get()) == "7");
    CHECK(keys_of(todos.find_all_by("owner.name", "Zoë").get()) == "milk");
    CHECK_CONTAINS(new_plans().back(), "INDEX sheaf:%54odos:field:owner.name");

    const auto invoices = store.collection("invoices");
    invoices.remove("INV-002").get();
    auto bulk = store.bulk();
    bulk.add(invoices.write().insert("{}")).execute().get();
    CHECK(keys_of(invoices.find_many(Query()).get()) == "INV-001 INV-003");
    CHECK(sql("PRAGMA integrity_check") == "ok");
}

TEST_CASE_FIXTURE(Frozen, "format 1: a parked effect") {
    const auto store = thaw();
    const auto parked = store.effects().parked().get();
    REQUIRE(parked.size() == 1);
    CHECK(parked[0].name == "notify");
    CHECK(parked[0].attempts == 2);
    CHECK_CONTAINS(parked[0].last_error, "nobody is home");

    deliveries.emplace();
    store.effects().retry(parked[0].id).get();
    CHECK(store.effects().resume().get().ok);
    CHECK(*deliveries == R"({"to":"billing"})");
    CHECK(store.effects().list().get().empty());
}

TEST_CASE_FIXTURE(Frozen, "format 1: a dict, a list, a log and blobs") {
    const auto store = thaw();
    const auto settings = store.dict("settings").entries().next_page().get();
    REQUIRE(settings.size() == 2);
    CHECK(settings[0].value.text() == R"("dark")");
    CHECK_FALSE(settings[0].expires);
    CHECK(settings[1].value.text() == "[1, 2]");
    CHECK((settings[1].expires == far_future));

    const auto jobs = store.list("jobs");
    jobs.push("5").get();
    jobs.insert(1, "9").get();
    std::string order;
    for (const auto& job : jobs.values()) {
        order += job.text();
    }
    CHECK(order == "192345");

    const auto events = store.log("events");
    CHECK((events.log("3", noon).get() - noon).count() == 2);
    const auto entries = events.range({.from = noon}).get();
    REQUIRE(entries.size() == 3);
    CHECK((entries[0].time == noon));
    CHECK(entries[1].value.text() == R"("second")");

    const auto logo = store.blobs("files").get("logo").get().value();
    CHECK(logo.bytes == "\x89PNG\0\xFF"s);
    CHECK(logo.metadata.text() == R"({"type":"image/png"})");
    CHECK(store.blobs("files").get("empty").get().value().bytes.empty());
}

TEST_CASE_FIXTURE(Frozen, "format 1: documents, and all three ways to search them") {
    const auto store = thaw();
    const auto articles = store.documents("articles");
    CHECK(text(articles.get("apples").get()) == apples);
    CHECK(keys_of_hits(articles.search("CREME")) == "apples");
    CHECK(keys_of_hits(articles.search("withdrawn")).empty());
    CHECK(keys_of_hits(articles.search_fuzzy("poachd")) == "pears");
    CHECK(keys_of_hits(articles.search_vector(north)) == "pears apples");

    articles.index(R"({"id":"apples","text":"Baked quinces"})", north).get();
    articles.drop("pears").get();
    CHECK(keys_of_hits(articles.search("creme poached")).empty());
    CHECK(keys_of_hits(articles.search_fuzzy("quinses")) == "apples");
    CHECK(keys_of_hits(articles.search_vector(east)) == "apples");
}

TEST_CASE("a new file has the frozen file's schema, or else a new format") {
    Frozen fresh;
    fresh.fill();
    Frozen frozen;
    frozen.thaw();
    CHECK(fresh.sql(R"(SELECT version FROM "sheaf:format")") == "1");
    CHECK(fresh.schema() == frozen.schema());
}

}  // namespace sheaf::test
