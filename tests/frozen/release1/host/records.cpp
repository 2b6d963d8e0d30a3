// Collections, queries, typed collections and the cache.
#include "../fixture.hpp"

#include <atomic>
#include <cstdint>
#include <future>
#include <utility>

namespace frozen {

struct Visits {
    std::string page;
    std::int64_t count = 0;
};

}  // namespace frozen

template <>
struct sheaf::Codec<frozen::Visits> {
    static std::string encode(const frozen::Visits& visits) {
        if (visits.count < 0) {
            throw sheaf::FieldError("count", "it is negative");
        }
        return R"({"id":)" + sheaf::quote(visits.page) + R"(,"count":)" +
               std::to_string(visits.count) + "}";
    }
    static frozen::Visits decode(const sheaf::Item& item) {
        if (!item["count"].is_integer()) {
            throw sheaf::FieldError("count", "expected an integer");
        }
        return {item["id"].string(), item["count"].integer()};
    }
};

namespace frozen {

static_assert(sheaf::HasCodec<Visits>);

TEST_CASE_FIXTURE(SqliteStore, "a collection knows its name, key and kind") {
    CHECK(todos.name() == "todos");
    CHECK(todos.key_field() == "id");
    CHECK(todos.kind() == sheaf::CollectionKind::records);
    CHECK(store.collection("airports").key_field() == "iata");
    CHECK(store.collection("articles").kind() == sheaf::CollectionKind::documents);
    CHECK(thrown([&] { return store.collection(""); }) == "bad_request");
}

TEST_CASE_FIXTURE(SqliteStore, "single calls on records") {
    CHECK(text(todos.create(R"({"id":"a","n":1.50})")) == R"({"id":"a","n":1.50})");
    CHECK(outcome(todos.create(R"({"id":"a"})")) == "conflict");
    CHECK(outcome(todos.create("not json")) == "bad_request");
    CHECK(text(todos.update("a", R"({"tag":"x"})")) == R"({"id":"a","n":1.50,"tag":"x"})");
    CHECK(outcome(todos.update("absent", "{}")) == "not_found");
    CHECK(text(todos.upsert(R"({"id":"a","tag":"y"})")) == R"({"id":"a","tag":"y"})");
    CHECK(text(todos.find_first("a")) == R"({"id":"a","tag":"y"})");

    CHECK(text(todos.create(sheaf::Item(R"({"id":7})"))) == R"({"id":7})");
    CHECK(text(todos.update("7", sheaf::Item(R"({"n":2})"))) == R"({"id":7,"n":2})");
    CHECK(text(todos.upsert(sheaf::Item(R"({"id":7,"tag":"y"})"))) == R"({"id":7,"tag":"y"})");
    CHECK(keys(todos.find_all_by("tag", "y")) == "7 a");

    CHECK(outcome(todos.remove(7)) == "ok");
    CHECK(outcome(todos.remove(7)) == "ok");
    CHECK(text(todos.find_first(7)) == "nothing");

    const sheaf::Item assigned = todos.create(R"({"n":3})").get();
    CHECK(text(todos.find_first(assigned["id"])) == text(assigned));
    const sheaf::Item invoice = store.collection("invoices").create("{}").get();
    CHECK(invoice["id"].string() == "INV-000001");
}

TEST_CASE_FIXTURE(SqliteStore, "calls on one key in a tick take effect in order") {
    sheaf::Tick tick = store.tick();
    const auto before = todos.find_first("a");
    const auto created = todos.create(R"({"id":"a","n":1})");
    const auto updated = todos.update("a", R"({"n":2})", {.batch = false});
    const auto between = todos.find_first("a");
    const auto removed = todos.remove("a");
    const auto after = todos.find_first("a");
    tick.end();
    CHECK(text(before) == "nothing");
    CHECK(text(created) == R"({"id":"a","n":1})");
    CHECK(text(updated) == R"({"id":"a","n":2})");
    CHECK(text(between) == R"({"id":"a","n":2})");
    CHECK(outcome(removed) == "ok");
    CHECK(text(after) == "nothing");
}

TEST_CASE_FIXTURE(SqliteStore, "calls on many records give an outcome for each") {
    const std::vector<sheaf::Result<sheaf::Item>> created =
        todos.create_many({R"({"id":"a"})", R"({"id":"a"})", R"({"id":"b"})"}).get();
    REQUIRE(created.size() == 3);
    CHECK(text(created[0].value()) == R"({"id":"a"})");
    CHECK(outcome(created[1]) == "conflict");
    CHECK(outcome(created[2]) == "ok");

    const auto updated = todos.update_many({{"a", R"({"n":1})"}, {"z", "{}"}}).get();
    REQUIRE(updated.size() == 2);
    CHECK(text(updated[0].value()) == R"({"id":"a","n":1})");
    CHECK(outcome(updated[1]) == "not_found");

    const std::vector<sheaf::Key> doomed{"a", "z", 7};
    const std::vector<sheaf::Result<void>> removed = todos.remove_many(doomed).get();
    REQUIRE(removed.size() == 3);
    CHECK((removed[0].ok() && removed[1].ok() && removed[2].ok()));
    CHECK(keys(todos.find_many(sheaf::Query())) == "b");
}

TEST_CASE_FIXTURE(SqliteStore, "queries") {
    using sheaf::Compare;
    using sheaf::Query;
    todos
        .create_many({R"({"id":"a","n":3,"owner":{"name":"x"}})", R"({"id":"b","n":1})",
                      R"({"id":"c","n":2,"owner":{"name":"x"}})"})
        .get();
    const auto selected = [&](const Query& query) { return keys(todos.find_many(query)); };
    CHECK(selected(Query().where("owner.name", "x")) == "a c");
    CHECK(selected(Query().where("owner", nullptr)) == "b");
    CHECK(selected(Query().where("n", "2")).empty());
    CHECK(selected(Query().where("n", Compare::eq, 2)) == "c");
    CHECK(selected(Query().where("n", Compare::ne, 2)) == "a b");
    CHECK(selected(Query().where("n", Compare::lt, 2)) == "b");
    CHECK(selected(Query().where("n", Compare::lte, 2)) == "b c");
    CHECK(selected(Query().where("n", Compare::gt, 2)) == "a");
    CHECK(selected(Query().where("n", Compare::gte, 2)) == "a c");
    CHECK(selected(Query().where_in("n", {1, 3, "2"})) == "a b");
    CHECK(selected(Query().order_by("n")) == "b c a");
    CHECK(selected(Query()
                       .order_by("owner.name", sheaf::Order::ascending)
                       .order_by("n", sheaf::Order::descending)) == "b a c");
    CHECK(selected(Query().offset(1).limit(1)) == "b");
    CHECK(selected(Query().after("a")) == "b c");
    CHECK(text(todos.find_first(Query().order_by("n"))) == R"({"id":"b","n":1})");
    CHECK(text(todos.find_first(Query().where("n", 9))) == "nothing");
}

TEST_CASE("a typed collection converts through its Codec") {
    const Scratch folder;
    auto config = sqlite_config(folder);
    config.cache = sheaf::CacheConfig{};
    const auto store = sheaf::Store::open(config);
    const sheaf::TypedCollection<Visits> visits = store.collection<Visits>("visits");
    CHECK(sheaf::TypedCollection<Visits>(store.collection("other")).untyped().name() == "other");
    CHECK(visits.encode({"a", 1}) == R"({"id":"a","count":1})");
    CHECK(visits.decode(sheaf::Item(R"({"id":"a","count":1})")).count == 1);

    CHECK(visits.create({"a", 1}).get().page == "a");
    CHECK(visits.upsert({"a", 2}).get().count == 2);
    CHECK(visits.update("a", R"({"count":3})").get().count == 3);
    CHECK(visits.find_first("a").get().value().count == 3);
    CHECK(visits.peek("a").value().count == 3);
    CHECK(visits.find_first(sheaf::Query().where("count", 3)).get().value().page == "a");

    const auto created = visits.create_many({{"b", -1}, {"c", 3}}).get();
    CHECK(outcome(created.at(0)) == "bad_request");
    CHECK(created.at(1).value().page == "c");
    CHECK(visits.find_all_by("count", 3).get().size() == 2);
    const auto updated = visits.update_many({{"c", R"({"count":4})"}}).get();
    CHECK(updated.at(0).value().count == 4);
    CHECK(outcome(visits.remove("a")) == "ok");
    CHECK(visits.find_many(sheaf::Query()).get().size() == 1);

    const sheaf::CallOptions options{.group = "tenant"};
    CHECK(visits.create({"d", 5}, options).get().count == 5);
    CHECK(visits.upsert({"d", 6}, options).get().count == 6);
    CHECK(visits.update("d", R"({"count":7})", options).get().count == 7);
    CHECK(visits.find_first("d", options).get().has_value());
    CHECK(visits.peek("d", options).has_value());
    CHECK(visits.find_first(sheaf::Query(), options).get().has_value());
    CHECK(visits.find_all_by("count", 7, options).get().size() == 1);
    CHECK(visits.find_many(sheaf::Query(), options).get().size() == 2);
    CHECK(visits.create_many({{"e", 1}}, options).get().at(0).ok());
    CHECK(visits.update_many({{"e", R"({"count":2})"}}, options).get().at(0).ok());
    CHECK(outcome(visits.remove("e", options)) == "ok");

    visits.untyped().create(R"({"id":"odd"})").get();
    CHECK(outcome(visits.find_first("odd")) == "backend");
    const sheaf::FieldError error("owner.phones[2]", "too short");
    CHECK(error.code() == ErrorCode::bad_request);
    CHECK(contains(error.what(), "owner.phones[2]"));
}

namespace {

/// A cache over a backend whose every answer is new, and carries the marker "page".
struct CachedStore {
    sheaf::Config config() {
        sheaf::Config made;
        made.cache = sheaf::CacheConfig{.max_entries = 100, .max_bytes = 1'000'000, .ttl = 24h};
        made.on(Hook::fetch_first, [this](Call& call) {
            call[0].set_result(R"({"id":"a","v":)" + std::to_string(++fetches) + "}", "page");
        });
        return made;
    }
    [[nodiscard]] std::int64_t version(sheaf::FetchPolicy policy) const {
        const auto item = todos.find_first("a", {.fetch_policy = policy}).get();
        return item ? (*item)["v"].integer() : 0;
    }

    std::atomic<int> fetches = 0;
    sheaf::Store store = sheaf::Store::open(config());
    sheaf::Collection todos = store.collection("todos");
};

}  // namespace

TEST_CASE_FIXTURE(CachedStore, "fetch policies") {
    using enum sheaf::FetchPolicy;
    CHECK(version(cache_only) == 0);
    CHECK(version(cache_first) == 1);
    CHECK(version(cache_first) == 1);
    CHECK(version(no_cache) == 2);
    CHECK(version(cache_only) == 1);
    CHECK(version(fetch_only) == 3);
    CHECK(version(cache_first) == 3);

    const sheaf::Stats stats = store.stats();
    CHECK(stats.cache_hits >= 2);
    CHECK(stats.cache_misses >= 1);
    CHECK(stats.cache_entries == 1);
    CHECK(stats.cache_bytes > 0);

    CHECK(version(cache_and_fetch) == 3);
}

TEST_CASE_FIXTURE(CachedStore, "the cache can be read, filled and emptied") {
    todos.prime(R"({"id":"p"})");
    CHECK(text(todos.peek("p")) == R"({"id":"p"})");
    CHECK(text(todos.peek("p", {.group = "other"})) == "nothing");
    CHECK(text(todos.find_first("p")) == R"({"id":"p"})");
    todos.invalidate("p");
    CHECK(text(todos.peek("p")) == "nothing");

    todos.find_first("a").get();
    CHECK(todos.has_marker("page"));
    CHECK_FALSE(todos.has_marker("page", {.group = "other"}));
    todos.invalidate_marker("page");
    CHECK_FALSE(todos.has_marker("page"));
    CHECK(text(todos.peek("a")) == "nothing");

    todos.prime(R"({"id":"p"})", {.group = "other"});
    todos.invalidate();
    CHECK(text(todos.peek("p", {.group = "other"})) == "nothing");
}

TEST_CASE_FIXTURE(CachedStore, "a watch hears of a fetch") {
    std::promise<std::string> heard;
    auto news = heard.get_future();
    sheaf::Subscription subscription;
    subscription = todos.watch("a", [&](const std::optional<sheaf::Item>& now) {
        if (now) {
            heard.set_value(text(now));
        }
    });
    const auto ignored =
        todos.watch("a", [](const auto& now) { CHECK_FALSE(now.has_value()); }, {.group = "other"});
    todos.find_first("a").get();
    REQUIRE(news.wait_for(deadline) == std::future_status::ready);
    CHECK(news.get() == R"({"id":"a","v":1})");
    sheaf::Subscription moved = std::move(subscription);
    moved.stop();
}

}  // namespace frozen
