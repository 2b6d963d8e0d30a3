// Bulks, which need `atomic: false` here.
#include "examples.hpp"

#include <sheaf/bulk.hpp>

namespace sheaf::test::graphql {
namespace {

/// Such as "1 2 0 1, 3 conflict": inserted, updated, deleted, skipped, and each error.
std::string run(Bulk& bulk) {
    const auto result = bulk.execute({.atomic = false}).get();
    const auto& counts = result.operations;
    auto out = std::to_string(counts.inserted) + ' ' + std::to_string(counts.updated) + ' ' +
               std::to_string(counts.deleted) + ' ' + std::to_string(counts.skipped);
    for (const auto& [index, error] : result.errors) {
        out += ", " + std::to_string(index.value()) + ' ' + std::string(to_string(error.code()));
    }
    CHECK(result.ok == result.errors.empty());
    return out;
}

}  // namespace

TEST_CASE_FIXTURE(Yoga, "an atomic bulk is refused before any write, with the remedy") {
    auto bulk = store.bulk();
    bulk.add(alphas.write().insert(R"({"id":"a"})"));
    const auto refusal = bulk.execute();
    CHECK(outcome(refusal) == "unsupported");
    CHECK_CONTAINS(message(refusal), "atomic: false");
    CHECK(requests() == 0);
}

TEST_CASE_TEMPLATE("a bulk's writes land in order, each by itself", Api, Yoga, Postgraphile) {
    Api api;
    for (const auto& collection : {api.alphas, api.betas}) {
        auto bulk = api.store.bulk();
        bulk.add(collection.write().insert(R"({"id":"a","n":1})"));
        bulk.add(collection.write().insert(R"({"id":"b"})"));
        bulk.add(collection.write().insert(R"({"id":"a","n":9})"));
        bulk.add(collection.write("a").set("tag", "red").as_update());
        bulk.add(collection.write("none").set("n", 1).as_patch());
        bulk.add(collection.write("none").set("n", 1).as_update());
        bulk.add(collection.write("b").as_delete());
        bulk.add(collection.write("b").as_delete());
        CHECK(run(bulk) == "2 1 1 2, 2 conflict, 5 not_found");
        CHECK(text(collection.find_first("a").get()) == R"({"id":"a","n":1,"tag":"red"})");
        CHECK(text(collection.find_first("b").get()) == "nothing");
    }
}

TEST_CASE_TEMPLATE("a bulk over two collections is one request", Api, Yoga, Postgraphile) {
    Api api;
    auto bulk = api.store.bulk();
    for (int n = 0; n < 100; ++n) {
        const auto& collection = n % 2 == 0 ? api.alphas : api.betas;
        bulk.add(collection.write(numbered_key(n)).insert("{}"));
    }
    CHECK(run(bulk) == "100 0 0 0");
    CHECK(api.requests() == 1);
}

TEST_CASE("a bulk keeps its order across documents") {
    Yoga api(Edits{{"max_documents: 10", "max_documents: 10\n        max_fields: 2"}});
    auto bulk = api.store.bulk();
    for (const auto* key : {"e", "d", "c", "b", "a"}) {
        bulk.add(api.alphas.write(key).insert("{}"));
    }
    CHECK(run(bulk) == "5 0 0 0");
    CHECK(api.writes() == R"(["e","d","c","b","a"])");
    CHECK(api.requests() == 3);
}

TEST_CASE_FIXTURE(Yoga, "inc, unset and dotted paths read their records together, then write") {
    fill(alphas, 3);
    alphas.create(R"({"id":"bare"})").get();
    tickets.create(R"({"title":"t","owner":{"name":"Ops"}})").get();
    requests();
    auto bulk = store.bulk();
    bulk.add(alphas.write("k001").inc("n", 10).unset("tag").as_update());
    bulk.add(alphas.write("bare").inc("n", 2).as_patch());
    bulk.add(alphas.write("none").inc("n", 2).as_patch());
    bulk.add(alphas.write("k002").inc("tag", 1).as_update());
    bulk.add(alphas.write("k000").inc("unselected", 1).as_update());
    bulk.add(tickets.write(1).set("owner.phone", "555").as_update());
    bulk.add(alphas.write("k001").inc("n", 100).as_update());
    CHECK(run(bulk) == "0 4 0 1, 3 bad_request, 4 bad_request");
    CHECK(requests() == 4);
    CHECK(text(alphas.find_first("k001").get()) == R"({"id":"k001","n":111,"tag":null})");
    CHECK(alphas.find_first("bare").get().value()["n"].integer() == 2);
    CHECK(tickets.find_first(1).get().value()["owner"].text() == R"({"name":"Ops","phone":"555"})");
}

TEST_CASE_FIXTURE(Yoga, "a bulk reports the keys that the server assigned") {
    auto bulk = store.bulk();
    bulk.add(tickets.write().insert(R"({"title":"one"})"));
    bulk.add(tickets.write().insert(R"({"title":""})"));
    bulk.add(tickets.write().insert(R"({"title":"two"})"));
    const auto result = bulk.execute({.atomic = false}).get();
    REQUIRE(result.keys.size() == 2);
    CHECK(result.keys[1].index == 2);
    CHECK(result.keys[1].key.text() == "2");
}

TEST_CASE("no write of a bulk overtakes one whose reply was lost") {
    const Yoga api(Edits{{"max_documents: 10", "max_fields: 1"}});
    api.inject(R"([{},{"drop":true}])");
    auto bulk = api.store.bulk();
    for (const auto* key : {"a", "b", "c"}) {
        bulk.add(api.alphas.write(key).insert("{}"));
    }
    CHECK(run(bulk) == "1 0 0 0, 1 outcome_unknown, 2 unavailable");
    CHECK(api.writes() == R"(["a","b"])");
}

}  // namespace sheaf::test::graphql
