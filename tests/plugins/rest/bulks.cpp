// Bulks with `atomic: false`, and webhooks as their effects.
#include "fixtures.hpp"

#include <sheaf/bulk.hpp>

namespace sheaf::test {
namespace {

/// The four counts, then the position and the code of each error.
std::string tally(const BulkResult& result) {
    const auto& counts = result.operations;
    auto all = std::to_string(counts.inserted) + " " + std::to_string(counts.updated) + " " +
               std::to_string(counts.deleted) + " " + std::to_string(counts.skipped);
    for (const auto& error : result.errors) {
        all += ", " + (error.index ? std::to_string(*error.index) : "all") + " ";
        all += to_string(error.error.code());
    }
    return all;
}

void check_every_write(const Api& api) {
    api.server.seed("alphas", R"([{"id":"a","n":1,"at":{"floor":1},"tag":"t"},{"id":"b"}])");
    const auto alphas = api.alphas();
    auto bulk = api.store->bulk();
    bulk.add(alphas.write().insert(item_of("c")))
        .add(alphas.write().insert(item_of("a")))
        .add(alphas.write("c").set("n", 5).as_update())
        .add(alphas.write("a").inc("n", 2).set("at.room", 7).as_patch())
        .add(alphas.write("a").unset("tag").as_update())
        .add(alphas.write("z").set("n", 1).as_update())
        .add(alphas.write("z").inc("n", 1).as_patch())
        .add(alphas.write("b").as_delete())
        .add(alphas.write("b").as_delete())
        .add(api.store->collection("betas").write().insert("{}"));
    const auto result = bulk.execute({.atomic = false}).get();
    CHECK(!result.ok);
    CHECK(tally(result) == "2 3 1 2, 1 conflict, 5 not_found");
    CHECK(api.server.rows() == R"([{"id":"a","n":3,"at":{"floor":1,"room":7}},{"id":"c","n":5}])");
    REQUIRE(result.keys.size() == 1);
    const auto key = result.keys.front().key.text();
    CHECK(api.find_all({key}, "betas") == Keys{key});
}

}  // namespace

TEST_CASE_FIXTURE(JsonServer, "a bulk on json-server tells what landed, write by write") {
    check_every_write(*this);
}

TEST_CASE_FIXTURE(Feathers, "a bulk on Feathers tells what landed, write by write") {
    check_every_write(*this);
}

TEST_CASE_FIXTURE(JsonServer, "an atomic bulk is refused before any write, naming the remedy") {
    auto bulk = store->bulk();
    const auto refused = bulk.add(alphas().write().insert(item_of("a"))).execute();
    CHECK(outcome(refused) == "unsupported");
    CHECK_CONTAINS(message(refused), "atomic: false");
    CHECK(server.requests() == 0);
}

TEST_CASE_FIXTURE(Faults, "a bulk's inserts share the create route, in their order") {
    open_styled();
    const auto keys = numbered(250);
    auto bulk = store->bulk();
    for (const auto& key : keys) {
        bulk.add(alphas().write().insert(item_of(key)));
    }
    CHECK(tally(bulk.execute({.atomic = false}).get()) == "250 0 0 0");
    CHECK(writes() == "POST POST POST");
    CHECK(server.rows() == items_of(keys));
}

TEST_CASE_FIXTURE(Faults, "webhooks run after the writes, with the effect's id as their key") {
    open(
        "headers: {X-Token: for-the-api}, retries: {delay: 1ms},"
        " hooks: {notify: {path: /hooks/notify}},"
        " actions: {reindex: {method: PUT, headers: {X-Own: its-own}, url: '" +
        server.origin("other") + "/hooks/reindex'}}");
    server.inject(R"({"match":"notify","commit":true,"drop":true})");
    auto bulk = store->bulk();
    bulk.add_hook("notify", R"({"n":1})").add_action("reindex", "[2]");
    bulk.add(alphas().write().insert(item_of("a")));
    const auto result = bulk.execute({.concurrency = 1, .atomic = false}).get();
    REQUIRE(result.ok);
    const auto& reports = result.side_effects.value();
    CHECK(Json(reports[0].data.value()).at_path("received.n").integer() == 1);

    const auto seen = server.arrivals();
    REQUIRE(seen.size() == 4);
    CHECK(seen[0].line() == "POST /alphas");
    CHECK(seen[1].header("idempotency-key") == reports[0].id);
    CHECK(seen[2].header("idempotency-key") == reports[0].id);
    CHECK(seen[2].header("x-token") == "for-the-api");
    CHECK(seen[3].line() == "PUT /hooks/reindex");
    CHECK(seen[3].header("idempotency-key") == reports[1].id);
    CHECK(seen[3].header("x-own") == "its-own");
    CHECK(seen[3].header("x-token").empty());
}

TEST_CASE_FIXTURE(Faults, "a webhook that fails is reported without its secret path") {
    open("hooks: {chat: {url: '" + server.url() + "/hooks/T0-secret'}}");
    server.inject(R"({"status":404,"body":"no /hooks/T0-secret"},{"status":200,"body":"ok"})");
    auto bulk = store->bulk();
    const auto result = bulk.add_hook("chat").add_hook("chat").execute({.concurrency = 1}).get();
    const auto& reports = result.side_effects.value();
    REQUIRE(reports[0].errors.size() == 1);
    const std::string words = reports[0].errors.front().what();
    CHECK_CONTAINS(words, "HTTP 404");
    CHECK(words.find("T0-secret") == std::string::npos);
    CHECK(reports[1].data == R"("ok")");
}

}  // namespace sheaf::test
