// What every backend must answer to queries and to the *_many calls.
#include "play.hpp"

#include <suite/backend.hpp>
#include <support/checks.hpp>

#include <memory>
#include <string>
#include <vector>

namespace sheaf::test::model {
namespace {

struct Database {
    /// Five items, stored out of key order. "B" sorts before "a" only by bytes.
    void fill() const {
        const auto results = alphas
                                 .create_many({R"({"id":"d","n":10,"tag":"apple"})",
                                               R"({"id":"b","n":2,"tag":"Pear"})", R"({"id":"e"})",
                                               R"({"id":"a","n":2,"tag":"10"})",
                                               R"({"id":"c","n":-1,"tag":"apple"})"})
                                 .get();
        REQUIRE(outcomes(results) == "ok ok ok ok ok ");
    }

    [[nodiscard]] std::string found(const Query& query) const {
        return keys(alphas.find_many(query).get());
    }
    [[nodiscard]] std::string stored(const Key& key) const {
        const auto item = alphas.find_first(key).get();
        return item ? canonical(*item, false) : "nothing";
    }

    static std::string keys(const std::vector<Item>& items) {
        std::string all;
        for (const auto& item : items) {
            all += Key(item["id"]).text();
        }
        return all;
    }
    template <class T>
    static std::string outcomes(const std::vector<Result<T>>& results) {
        std::string all;
        for (const auto& result : results) {
            all += result ? "ok" : to_string(result.error().code());
            all += ' ';
        }
        return all;
    }

    std::unique_ptr<Backend> backend = new_backend();
    Backend::Abilities can = backend->abilities();
    Store store = Store::open(Config{.batching = BatchingConfig{}, .plugins = {backend->plugin()}});
    Collection alphas = store.collection("alphas");
};

}  // namespace

TEST_CASE_FIXTURE(Database, "queries select, order and page, or are refused") {
    fill();
    if (!can.queries) {
        const auto refusal = outcome(alphas.find_many(Query().where("n", Compare::gt, 1)));
        CHECK((refusal == "unsupported" || refusal == "unhandled"));
        return;
    }
    CHECK(found(Query()) == "abcde");
    CHECK(store.collection("betas").find_many(Query()).get().empty());

    CHECK(found(Query().where("n", 2)) == "ab");
    CHECK(found(Query().where("tag", "apple").where("n", 10)) == "d");
    CHECK(found(Query().where("tag", "pear")).empty());
    CHECK(found(Query().where("tag", "' OR 1=1 --%_")).empty());
    CHECK(found(Query().where("id", "c")) == "c");
    CHECK(found(Query().where_in("n", {10, -1, 77})) == "cd");
    CHECK(found(Query().where_in("id", {"e", "a", "z"})) == "ae");
    CHECK(found(Query().where_in("n", {})).empty());

    CHECK(found(Query().where("n", Compare::gt, 2)) == "d");
    CHECK(found(Query().where("n", Compare::gte, 2).where("n", Compare::lt, 10)) == "ab");

    // A missing field equals null, differs from any value, and is in no range.
    const auto with_nulls = [&](const char* so, const char* otherwise) {
        return std::string(can.has_nulls ? so : otherwise);
    };
    CHECK(found(Query().where("n", Compare::lt, 2)) == with_nulls("c", "ce"));
    CHECK(found(Query().where("n", Compare::lte, 2)) == with_nulls("abc", "abce"));
    CHECK(found(Query().where("tag", Compare::lt, "a")) == with_nulls("ab", "abe"));
    CHECK(found(Query().where("n", nullptr)) == with_nulls("e", ""));
    CHECK(found(Query().where("n", Compare::ne, nullptr)) == with_nulls("abcd", "abcde"));
    CHECK(found(Query().where("n", Compare::ne, 2)) == "cde");

    CHECK(found(Query().order_by("n")) == with_nulls("ecabd", "ceabd"));
    CHECK(found(Query().order_by("n", Order::descending)) == with_nulls("dabce", "dabec"));
    CHECK(found(Query().order_by("tag").order_by("n", Order::descending)) == "eabdc");

    CHECK(found(Query().limit(2)) == "ab");
    CHECK(found(Query().limit(0)).empty());
    CHECK(found(Query().offset(3)) == "de");
    CHECK(found(Query().order_by("n").offset(1).limit(2)) == with_nulls("ca", "ea"));
    CHECK(found(Query().after("b").limit(2)) == "cd");
    CHECK(found(Query().after("bb").where("tag", "apple")) == "cd");
    CHECK(found(Query().after("e")).empty());

    CHECK(
        alphas.find_first(Query().order_by("n", Order::descending)).get().value()["id"].string() ==
        "d");
    CHECK(text(alphas.find_first(Query().where("n", 3)).get()) == "nothing");

    if (can.keeps_text) {
        CHECK(found(Query().where("n", "2")).empty());
        CHECK(found(Query().where("tag", 10)).empty());
        CHECK(found(Query().where("tag", Compare::gt, 0)).empty());
        CHECK(found(Query().where("n", Json("2.0"))) == "ab");
        alphas.create(R"({"id":7,"at":{"floor":3,"lift":true}})").get();
        CHECK(found(Query().where("at.floor", Compare::gte, 2.5)) == "7");
        CHECK(found(Query().where("at.lift", true)) == "7");
        CHECK(found(Query().where("at.lift", 1)).empty());
        CHECK(found(Query().where("id", "7")) == "7");
    }
}

TEST_CASE_FIXTURE(Database, "each find_all_by of a tick gets its own items, in key order") {
    fill();
    auto tick = store.tick();
    const auto apples = alphas.find_all_by("tag", "apple");
    const auto plums = alphas.find_all_by("tag", "plum");
    const auto pears = alphas.find_all_by("tag", "Pear");
    const auto twos = alphas.find_all_by("n", 2);
    tick.end();
    if (!can.find_all_by) {
        CHECK((outcome(apples) == "unsupported" || outcome(apples) == "unhandled"));
        return;
    }
    CHECK(keys(apples.get()) == "cd");
    CHECK(keys(plums.get()).empty());
    CHECK(keys(pears.get()) == "b");
    CHECK(keys(twos.get()) == "ab");
}

TEST_CASE_FIXTURE(Database, "the *_many calls give an outcome per item, and are not atomic") {
    const auto created = alphas
                             .create_many({R"({"id":"a","n":1})", R"({"id":"a","n":2})", "[]",
                                           R"({"id":"b","n":3,"tag":"kept"})"})
                             .get();
    REQUIRE(outcomes(created) == "ok conflict bad_request ok ");
    CHECK(canonical(created[0].value(), false) == R"({"id":"a","n":1})");
    CHECK(stored("a") == R"({"id":"a","n":1})");

    const auto updated =
        alphas.update_many({{"b", R"({"n":4})"}, {"z", R"({"n":5})"}, {"b", R"({"n":6})"}}).get();
    REQUIRE(outcomes(updated) == "ok not_found ok ");
    CHECK(canonical(updated[0].value(), false) == R"({"id":"b","n":4,"tag":"kept"})");
    CHECK(stored("b") == R"({"id":"b","n":6,"tag":"kept"})");
    CHECK(stored("z") == "nothing");

    CHECK(outcomes(alphas.remove_many({"a", "z", "a"}).get()) == "ok ok ok ");
    CHECK(stored("a") == "nothing");
    CHECK(stored("b") != "nothing");

    CHECK(alphas.create_many({}).get().empty());
    CHECK(alphas.update_many({}).get().empty());
    CHECK(alphas.remove_many({}).get().empty());
}

TEST_CASE_FIXTURE(Database, "items without a key each get one of their own") {
    auto tick = store.tick();
    const auto first = alphas.create(R"({"n":1})");
    const auto second = alphas.create(R"({"n":2})");
    tick.end();
    if (!can.assigns_keys) {
        CHECK(outcome(first) != "ok");
        CHECK(outcome(second) != "ok");
        CHECK(found(Query()).empty());
        return;
    }
    const auto one = first.get();
    const auto two = second.get();
    CHECK(one["n"].integer() == 1);
    CHECK(two["n"].integer() == 2);
    CHECK(stored(one["id"]) == canonical(one, false));
    CHECK(stored(two["id"]) == canonical(two, false));
}

}  // namespace sheaf::test::model
