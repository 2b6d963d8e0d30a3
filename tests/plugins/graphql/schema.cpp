// Argument types from introspection.
#include "examples.hpp"

namespace sheaf::test::graphql {
namespace {

Store open_untyped(const std::string& path, const std::string& more = "") {
    return Store::open(parse_config(R"(
batching: true
plugins:
  - name: api
    library: graphql
    options:
      url: ${YOGA_URL})" + path + R"(
      collections:
        alphas:
          selection: id n
          find: {field: alpha, arguments: {id: $key}}
          create: {field: createAlpha, arguments: {input: $item}}
          remove: {field: deleteAlpha, arguments: {id: $key}}
        betas:
          selection: id
          find: {field: beta, arguments: {id: $key}, types: {id: ID!}}
          create: {field: createBeta, arguments: {input: $item}}
          remove: {field: deleteBeta, arguments: {id: $key}}
)" + more));
}

}  // namespace

TEST_CASE_FIXTURE(Yoga, "the schema is read once, by the first calls that need it") {
    const auto untyped = open_untyped("/graphql");
    CHECK(requests() == 0);
    const auto first = untyped.collection("alphas").create(R"({"id":"a"})", {.batch = false});
    const auto second = untyped.collection("betas").create(R"({"id":"b"})", {.batch = false});
    CHECK(outcomes(first, second) == "ok ok ");
    CHECK(requests() == 3);

    // One gives a scalar, and one an object that needs a selection.
    CHECK(outcome(untyped.collection("alphas").remove("a")) == "ok");
    CHECK(outcome(untyped.collection("betas").remove("b")) == "ok");
    CHECK(requests() == 2);
    CHECK((!alphas.find_first("a").get() && !betas.find_first("b").get()));
}

TEST_CASE_FIXTURE(Yoga, "introspection tells which writes can share a document") {
    const auto untyped = open_untyped("/graphql");
    untyped.collection("alphas").create_many({R"({"id":"a"})", R"({"id":"b"})"}).get();
    CHECK(requests() == 2);
    untyped.collection("betas").create_many({R"({"id":"a"})", R"({"id":"b"})"}).get();
    CHECK(requests() == 2);
}

TEST_CASE_FIXTURE(Yoga, "a failed introspection is tried again by the next call") {
    const auto untyped = open_untyped("/graphql");
    inject(R"([{"status":401}])");
    CHECK(outcome(untyped.collection("alphas").create(R"({"id":"a"})")) == "unauthorized");
    CHECK(outcome(untyped.collection("alphas").create(R"({"id":"a"})")) == "ok");
}

TEST_CASE_FIXTURE(Yoga, "a call with little time does not cut short another's introspection") {
    using std::chrono::milliseconds;
    const auto untyped = open_untyped("/graphql");
    const auto collection = untyped.collection("alphas");
    server.control("hold");
    const auto hasty = collection.find_first("a", {.batch = false, .timeout = milliseconds(300)});
    const auto patient = collection.find_first("b", {.batch = false});
    CHECK(outcome(hasty) == "timeout");
    // Gives the first request time to be abandoned, and a second one to arrive.
    for (int round = 0; round < 100 && server.requests() < 2; ++round) {
        CHECK(!patient.wait_for(milliseconds(20)));
    }
    server.control("release");
    CHECK(outcome(patient) == "ok");
}

TEST_CASE_FIXTURE(Yoga, "where introspection is off, only routes without types fail") {
    const auto untyped = open_untyped("/closed/graphql");
    auto tick = untyped.tick();
    const auto typed = untyped.collection("betas").find_first("a");
    const auto unknown = untyped.collection("alphas").find_first("a");
    tick.end();
    CHECK(outcomes(typed, unknown) == "ok config ");
    CHECK_CONTAINS(message(unknown), "under `types`");
}

TEST_CASE_FIXTURE(Yoga, "a route that the schema does not have fails alone") {
    const auto untyped = open_untyped("/graphql", R"(
        gammas:
          selection: id
          find: {field: gamma, arguments: {id: $key}}
          remove: {field: deleteAlpha, arguments: {key: $key}}
        deltas:
          selection: id colour
          find: {field: alpha, arguments: {id: $key}}
)");
    auto tick = untyped.tick();
    const auto field = untyped.collection("gammas").find_first("a");
    const auto argument = untyped.collection("gammas").remove("b");
    const auto selection = untyped.collection("deltas").find_first("a");
    const auto good = untyped.collection("alphas").find_first("a");
    tick.end();
    CHECK(outcomes(field, argument, selection, good) == "config config bad_request ok ");
    CHECK_CONTAINS(message(field), "/collections/gammas/find does not fit");
    CHECK_CONTAINS(message(argument), "deleteAlpha has no argument key");
    CHECK_CONTAINS(message(selection), "colour");
}

}  // namespace sheaf::test::graphql
