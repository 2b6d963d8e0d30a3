// Endpoints that differ on arrays and on errors all give the answers of calls made one by one.
#include "live_api.hpp"

namespace sheaf::test::graphql {
namespace {

Edits::value_type send_arrays() {
    return add_option("limits: {max_documents: 10}");
}

/// One tick with every kind of call, of which three must fail.
void check_mixed_tick(const LiveApi& api, const std::string& table, bool first_may_be_unknown) {
    api.seed(table, 5);
    const auto records = api.store.collection(table);
    auto tick = api.store.tick();
    const auto found = records.find_first(key_at(0));
    const auto absent = records.find_first("absent");
    const auto first = records.create(R"({"id":"a","n":10})");
    const auto taken = records.create(record_at(1, "11"));
    const auto second = records.create(R"({"id":"b","n":12})");
    const auto mistyped = records.create(R"({"id":"c","n":"x"})");
    const auto updated = records.update(key_at(2), R"({"n":13})");
    const auto missing = records.update("missing", R"({"n":14})");
    const auto removed = records.remove(key_at(3));
    const auto gone = records.remove("gone");
    const auto last = records.remove(key_at(4));
    tick.end();
    CHECK_MESSAGE(
        (outcome(first) == "ok" || (first_may_be_unknown && outcome(first) == "outcome_unknown")),
        message(first));
    CHECK(outcomes(taken, second, mistyped) == "conflict ok bad_request ");
    CHECK(outcomes(updated, missing, removed, gone, last) == "ok not_found ok ok ok ");
    CHECK(fields_of(found.get().value().json()) == R"({"n":0,"tag":"t"})");
    CHECK(text(absent.get()) == "nothing");
    CHECK((api.rows(table) == Table{{"a", R"({"n":10})"},
                                    {"b", R"({"n":12})"},
                                    {key_at(0), R"({"n":0,"tag":"t"})"},
                                    {key_at(1), R"({"n":1,"tag":"t"})"},
                                    {key_at(2), R"({"n":13,"tag":"t"})"}}));
}

void check_endpoint(const std::string& server, const Edits& edits,
                    bool first_may_be_unknown = false) {
    for (const auto& table : Names{"alphas", "betas"}) {
        INFO(server, " ", table);
        check_mixed_tick(LiveApi(server, with_unlinked(edits)), table, first_may_be_unknown);
    }
}

TEST_CASE("an endpoint that takes only arrays serves a config that does not ask for them") {
    for (const auto& server : graphene_servers) {
        check_endpoint(server, {use_endpoint("batch")});
    }
}

TEST_CASE("endpoints that take arrays give each call its own answer") {
    check_endpoint("apollo", {use_endpoint("arrays"), send_arrays()});
    for (const auto& server : graphene_servers) {
        check_endpoint(server, {use_endpoint("batch"), send_arrays()});
    }
}

TEST_CASE("an endpoint that refuses arrays serves a config that asks for them") {
    for (const auto* server : {"apollo", "graphene", "strawberry"}) {
        check_endpoint(server, {send_arrays()});
    }
}

TEST_CASE("a refusal of arrays is remembered") {
    LiveApi api("strawberry", {send_arrays()});
    api.warm_up();
    const auto alphas = api.store.collection("alphas");
    for (const int start : {0, 5}) {
        const auto creates =
            api.in_one_tick(5, [&](int n) { return alphas.create(record_at(start + n, "0")); });
        CHECK(tally(creates) == "ok: 5");
        CHECK((api.traffic().calls_of("createAlpha") == 5) == (start > 0));
    }
    CHECK(api.rows("alphas").size() == 10);
}

TEST_CASE("errors without a path reach the calls that caused them") {
    for (const auto& setting : error_settings) {
        INFO(setting);
        Edits edits{use_endpoint("masked"), add_option(setting)};
        check_endpoint("apollo", edits);
        INFO("with an alias for each write");
        for (const auto* route : {"create_many", "create_many", "update_many", "remove_many"}) {
            edits.push_back(drop_route(route));
        }
        // A setting lets non-null creates share a document. If a conflict without a path then wipes
        // out its data, an equal record may have been there before the first create.
        check_endpoint("apollo", edits, !setting.empty());
    }
}

TEST_CASE("a server that caches for each request gives the new record after a write") {
    const LiveApi api("apollo", with_unlinked({use_endpoint("arrays"), send_arrays()}));
    api.seed("alphas", 1);
    const auto alphas = api.store.collection("alphas");
    auto tick = api.store.tick();
    const auto before = alphas.find_first(key_at(0));
    const auto update = alphas.update(key_at(0), R"({"n":7})");
    const auto after = alphas.find_first(key_at(0));
    tick.end();
    CHECK(before.get().value()["n"].integer() == 0);
    CHECK(outcome(update) == "ok");
    CHECK(after.get().value()["n"].integer() == 7);
    CHECK(api.rows("alphas").at(key_at(0)) == R"({"n":7,"tag":"t"})");
}

TEST_CASE("under ATOMIC_REQUESTS, a failure in an array neither hides nor invents a write") {
    LiveApi api("graphene-atomic-requests", with_unlinked({use_endpoint("batch"), send_arrays()}));
    api.seed("alphas", 2);
    api.warm_up();
    const auto alphas = api.store.collection("alphas");
    const auto tickets = api.store.collection("tickets");
    auto expected = api.rows("alphas");
    expected["a"] = R"({"tag":"new"})";

    SUBCASE("a read fails, as that of a missing ticket does") {
        auto tick = api.store.tick();
        const auto created = alphas.create(R"({"id":"a","tag":"new"})");
        const auto missing = tickets.find_first(404);
        tick.end();
        CHECK(outcome(created) == "ok");
        CHECK(text(missing.get()) == "nothing");
    }
    SUBCASE("a write fails") {
        auto tick = api.store.tick();
        const auto found = alphas.find_first(key_at(0));
        const auto created = alphas.create(R"({"id":"a","tag":"new"})");
        const auto taken = alphas.create(record_at(1, "9", "new"));
        const auto tagged = alphas.find_all_by("tag", "new");
        tick.end();
        CHECK(outcomes(created, taken) == "ok conflict ");
        CHECK(found.get().has_value());
        CHECK(keys_of(tagged.get()) == "a ");
    }
    const auto traffic = api.traffic();
    CHECK_MESSAGE(std::ssize(traffic.documents) > traffic.requests, "no array had two documents");
    CHECK((api.rows("alphas") == expected));
}

}  // namespace
}  // namespace sheaf::test::graphql
