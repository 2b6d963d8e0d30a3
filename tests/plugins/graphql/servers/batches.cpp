// How many requests and fields a tick costs, counted at the server.
#include "live_api.hpp"

namespace sheaf::test::graphql {
namespace {

using Place = std::pair<std::string, std::string>;

std::string keyless_item(const std::string& table, int number) {
    return R"({"n":)" + std::to_string(number) +
           (table == "tickets" ? R"(,"title":"t"})" : R"(,"tag":"t"})");
}

TEST_CASE("1,000 creates take at most 10 requests") {
    for (const auto& place : {Place{"apollo", "alphas"}, Place{"apollo", "betas"},
                              Place{"apollo", "tickets"}, Place{"graphene", "alphas"}}) {
        const auto& table = place.second;
        for (const bool keyed : {true, false}) {
            // Tickets take no key, and Graphene takes seconds for each run.
            if (keyed ? table == "tickets" : place.first == "graphene") {
                continue;
            }
            INFO(place.first, " ", table, ", keyed ", keyed);
            LiveApi api(place.first);
            const auto records = api.store.collection(table);
            const auto creates = api.in_one_tick(1000, [&](int n) {
                return records.create(keyed ? record_at(n, std::to_string(n))
                                            : keyless_item(table, n));
            });
            const int requests = api.requests();
            MESSAGE(requests, " requests, with the one for the schema");
            CHECK(requests <= 10);
            REQUIRE(tally(creates) == "ok: 1000");
            CHECK((answers_of(creates) == api.rows(table)));
            int misplaced = 0;
            for (int n = 0; const auto& create : creates) {
                misplaced += create.get()["n"].integer() == n++ ? 0 : 1;
            }
            CHECK(misplaced == 0);
        }
    }
}

// Apollo's list of alphas is atomic. That of betas keeps the items before a bad one.
TEST_CASE("one bad item among 1,000 creates fails alone") {
    for (const auto& table : Names{"alphas", "betas"}) {
        for (const auto& code : Names{"conflict", "bad_request"}) {
            INFO(table, ", ", code);
            LiveApi api("apollo");
            const bool is_taken = code == "conflict";
            api.seed(table, is_taken ? 1 : 0, [](int) { return record_at(617, "-1"); });
            auto expected = api.rows(table);
            const auto records = api.store.collection(table);
            const auto creates = api.in_one_tick(1000, [&](int n) {
                return records.create(
                    record_at(n, n == 617 && !is_taken ? R"("x")" : std::to_string(n)));
            });
            const int requests = api.requests();
            MESSAGE(requests, " requests, with the one for the schema");
            CHECK(requests <= 10);
            CHECK(tally(creates) == code + ": 1, ok: 999");
            CHECK(outcome(creates[617]) == code);
            expected.merge(answers_of(creates));
            CHECK((api.rows(table) == expected));
        }
    }
}

TEST_CASE("one bad item among 1,000 creates without keys fails alone") {
    LiveApi api("apollo");
    const auto tickets = api.store.collection("tickets");
    const auto creates = api.in_one_tick(1000, [&](int n) {
        return tickets.create(n == 617 ? R"({"title":""})" : keyless_item("tickets", n));
    });
    const int requests = api.requests();
    MESSAGE(requests, " requests, with the one for the schema");
    CHECK(requests <= 10);
    CHECK(tally(creates) == "bad_request: 1, ok: 999");
    CHECK_CONTAINS(message(creates[617]), "The title must not be empty");
    CHECK((answers_of(creates) == api.rows("tickets")));
}

TEST_CASE("a tick's updates take one field, and so do its removes") {
    for (const auto& table : Names{"alphas", "betas"}) {
        INFO(table);
        LiveApi api("apollo");
        api.seed(table, 1000);
        api.warm_up();
        const auto records = api.store.collection(table);
        const auto updates = api.in_one_tick(1000, [&](int n) {
            return records.update(key_at(n), R"({"n":)" + std::to_string(n + 5000) + '}');
        });
        auto traffic = api.traffic();
        CHECK(traffic.requests == 1);
        CHECK(traffic.calls_of(table == "alphas" ? "updateAlphas" : "update_betas_many") == 1);
        CHECK(tally(updates) == "ok: 1000");
        Table expected;
        for (int n = 0; n < 1000; ++n) {
            expected[key_at(n)] = keyless_item(table, n + 5000);
        }
        CHECK((api.rows(table) == expected));
        CHECK((answers_of(updates) == expected));

        const auto removes = api.in_one_tick(900, [&](int n) { return records.remove(key_at(n)); });
        traffic = api.traffic();
        CHECK(traffic.requests == 1);
        CHECK(traffic.calls_of(table == "alphas" ? "deleteAlphas" : "delete_betas") == 1);
        CHECK(tally(removes) == "ok: 900");
        expected.erase(expected.begin(), expected.find(key_at(900)));
        CHECK((api.rows(table) == expected));
    }
}

TEST_CASE("among many updates and removes, a missing record affects only its own call") {
    for (const auto& table : Names{"alphas", "betas"}) {
        INFO(table);
        LiveApi api("apollo");
        api.seed(table, 200);
        api.warm_up();
        const auto records = api.store.collection(table);
        const auto key = [](int n) { return n == 77 ? "absent" : key_at(n); };
        const auto updates =
            api.in_one_tick(200, [&](int n) { return records.update(key(n), R"({"tag":"new"})"); });
        CHECK(api.requests() <= 10);
        CHECK(tally(updates) == "not_found: 1, ok: 199");
        CHECK(outcome(updates[77]) == "not_found");
        const Table untouched{{key_at(77), keyless_item(table, 77)}};
        auto expected = answers_of(updates);
        expected.insert(*untouched.begin());
        CHECK((api.rows(table) == expected));
        CHECK(expected[key_at(199)] == R"({"n":199,"tag":"new"})");

        const auto removes = api.in_one_tick(200, [&](int n) { return records.remove(key(n)); });
        CHECK(api.requests() <= 2);
        CHECK(tally(removes) == "ok: 200");
        CHECK((api.rows(table) == untouched));
    }
}

/// Finds 1,000 keys, of which the table has every `step`th, and checks the answers.
Traffic find_thousand(LiveApi& api, const std::string& table, int step) {
    api.seed(table, 1000 / step, [step](int n) { return record_at(n * step, std::to_string(n)); });
    api.warm_up();
    const auto records = api.store.collection(table);
    const auto finds = api.in_one_tick(1000, [&](int n) { return records.find_first(key_at(n)); });
    int misplaced = 0;
    for (int n = 0; const auto& find : finds) {
        const auto item = find.get();
        misplaced += item && !(*item)["id"].is_string(key_at(n)) ? 1 : 0;
        ++n;
    }
    CHECK(misplaced == 0);
    CHECK((answers_of(finds) == api.rows(table)));
    return api.traffic();
}

TEST_CASE("1,000 finds take one field") {
    for (const auto& place : {Place{"alphas", "alphasByIds"}, Place{"betas", "betas"}}) {
        const auto& table = place.first;
        for (const int step : {1, 2}) {
            INFO(table, ", step ", step);
            LiveApi api("apollo");
            const auto traffic = find_thousand(api, table, step);
            // A filter gives no null for an absent key, so a second field rules out a cap.
            const int fields = table == "betas" && step == 2 ? 2 : 1;
            CHECK(traffic.requests == fields);
            CHECK(traffic.calls_of(place.second) == fields);
        }
    }
}

TEST_CASE("finds are all answered where the server caps a page") {
    SUBCASE("at a size that it does not tell") {
        LiveApi api("apollo", {{"{field: alphasByIds, arguments: {ids: $keys}}",
                                "{field: alphas, arguments: {where: {id: {in: $keys}}}}"}});
        const auto traffic = find_thousand(api, "alphas", 1);
        CHECK(traffic.calls_of("alphas") == 2);
        CHECK(traffic.requests == 2);
    }
    SUBCASE("at the size that init expects of a connection") {
        LiveApi api("graphene");
        const auto traffic = find_thousand(api, "alphas", 1);
        CHECK(traffic.calls_of("allAlphas") == 10);
        CHECK(traffic.requests == 1);
    }
}

TEST_CASE("a tick's find_all_by calls share one field") {
    for (const auto& place : {Place{"apollo", "alphas"}, Place{"graphene", "allAlphas"}}) {
        INFO(place.first);
        LiveApi api(place.first);
        const auto tag = [](int n) { return "tag" + std::to_string(n); };
        api.seed("alphas", 120, [&](int n) { return record_at(n, "0", tag(n % 60)); });
        api.warm_up();
        const auto alphas = api.store.collection("alphas");
        const auto finds =
            api.in_one_tick(40, [&](int n) { return alphas.find_all_by("tag", tag(n + 25)); });
        for (int n = 25; const auto& find : finds) {
            CHECK(keys_of(find.get()) == (n < 60 ? key_at(n) + ' ' + key_at(n + 60) + ' ' : ""));
            ++n;
        }
        // A list by offset ends at an empty page.
        const int pages = place.first == "apollo" ? 2 : 1;
        const auto traffic = api.traffic();
        CHECK(traffic.requests == pages);
        CHECK(traffic.calls_of(place.second) == pages);
    }
}

// A document that is refused is sent again, so without a refusal each call has just one field.
TEST_CASE("graphql-armor's limits are learnt, and the next tick meets no refusal") {
    std::string selection = "selection: id title n mail";
    SUBCASE("aliases") {}
    SUBCASE("tokens") {
        for (int copy = 0; copy < 150; ++copy) {
            selection += " title";
        }
    }
    LiveApi api("apollo", {{"selection: id title n mail", selection}});
    api.seed("tickets", 100);
    api.warm_up();
    const auto tickets = api.store.collection("tickets");
    for (const bool has_learnt : {false, true}) {
        const auto finds = api.in_one_tick(100, [&](int n) { return tickets.find_first(n + 1); });
        CHECK((answers_of(finds) == api.rows("tickets")));
        const auto traffic = api.traffic();
        MESSAGE(traffic.requests, " requests");
        CHECK((traffic.calls_of("ticket") == 100) == has_learnt);
        CHECK((!has_learnt || traffic.requests <= 34));
    }
}

TEST_CASE("graphql-armor's limits are learnt for mutations too") {
    LiveApi api("apollo", {{"create_many: {field: insert_betas", "# {"}});
    api.warm_up();
    const auto betas = api.store.collection("betas");
    Table expected;
    for (const bool has_learnt : {false, true}) {
        const auto creates =
            api.in_one_tick(100, [&](int n) { return betas.create(keyless_item("betas", n)); });
        CHECK(tally(creates) == "ok: 100");
        expected.merge(answers_of(creates));
        const auto traffic = api.traffic();
        MESSAGE(traffic.requests, " requests");
        CHECK((traffic.calls_of("insert_betas_one") == 100) == has_learnt);
        CHECK((!has_learnt || traffic.requests <= 15));
    }
    CHECK(expected.size() == 200);
    CHECK((api.rows("betas") == expected));
}

TEST_CASE("a throttled store slows down, and all its writes land") {
    LiveApi api("apollo",
                {use_endpoint("throttled"), {"create_many: {field: insert_betas", "# {"}});
    api.warm_up();
    // Each create costs 10, so the bucket holds five, and regains ten in a second.
    api.server.control("throttle", R"({"maximumAvailable":50,"restoreRate":100})");
    const auto betas = api.store.collection("betas");
    const auto creates =
        api.in_one_tick(25, [&](int n) { return betas.create(keyless_item("betas", n)); });
    CHECK(tally(creates) == "ok: 25");
    CHECK((answers_of(creates) == api.rows("betas")));
    const int refusals = std::stoi(api.server.control("throttled"));
    MESSAGE(refusals, " refusals in ", api.requests(), " requests");
    CHECK(refusals > 0);
    // Without pauses there would be hundreds.
    CHECK(refusals <= 25);
}

}  // namespace
}  // namespace sheaf::test::graphql
