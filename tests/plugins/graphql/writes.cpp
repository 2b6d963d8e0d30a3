// Writes, and what each is told when a sibling fails.
#include "examples.hpp"

namespace sheaf::test::graphql {
namespace {

/// Creates the betas a, b and c in one tick, of which the server refuses b.
struct Trio {
    explicit Trio(const Yoga& api)
        : tick(api.store.tick()),
          a(api.betas.create(R"({"id":"a","n":1})")),
          b(api.betas.create(R"({"id":"b","tag":"poison"})")),
          c(api.betas.create(R"({"id":"c","n":3})")) {
        tick.end();
    }

    Tick tick;
    Future<Item> a;
    Future<Item> b;
    Future<Item> c;
};

}  // namespace

TEST_CASE_FIXTURE(Unlinked<Yoga>, "each write of a document has its own outcome") {
    fill(alphas, 2);
    requests();
    auto tick = store.tick();
    const auto taken = alphas.create(R"({"id":"k000"})");
    const auto absent = alphas.update("none", R"({"n":1})");
    const auto refused = alphas.upsert(R"({"id":"p","tag":"poison"})");
    const auto gone = alphas.remove("gone");
    const auto whole = alphas.upsert(R"({"id":"k001","n":5})");
    tick.end();
    CHECK(outcomes(taken, absent, refused, gone) == "conflict not_found bad_request ok ");
    CHECK_CONTAINS(message(taken), "k000 is taken");
    CHECK(whole.get().text() == R"({"id":"k001","n":5,"tag":null})");
    CHECK(requests() == 2);  // The writes, and a read that checks them.
}

TEST_CASE("a non-null error wipes out the data, and each write still gets its result") {
    const auto check = [](const Yoga& api) {
        const Trio trio(api);
        CHECK(trio.a.get().text() == R"({"id":"a","n":1,"tag":null})");
        CHECK(outcome(trio.b) == "bad_request");
        CHECK(trio.c.get().text() == R"({"id":"c","n":3,"tag":null})");
    };
    SUBCASE("the one before is read back, and the one after is sent again") {
        Yoga api;
        check(api);
        CHECK(api.writes() == R"(["a","c"])");
    }
    SUBCASE("nothing follows such a field unless the options say what the server does") {
        Yoga api(Edits{{"on_mutation_error: stop", ""}});
        check(api);
        const auto documents = api.server.control("documents");
        CHECK(documents.find("f1:createBeta") == std::string::npos);
        CHECK(api.writes() == R"(["a","c"])");
    }
}

TEST_CASE("no value of on_mutation_error, right or wrong, changes an answer") {
    for (const std::string claim : {"unknown", "stop", "continue", "rollback"}) {
        CAPTURE(claim);
        // `non_null` is wrong too, so the writes always share a document.
        const Yoga api({{"on_mutation_error: stop", "on_mutation_error: " + claim},
                        {"non_null: true", "non_null: false"}});
        const Trio trio(api);
        CHECK(outcomes(trio.a, trio.b, trio.c) == "ok bad_request ok ");
        CHECK(api.writes() == R"(["a","c"])");
    }
}

TEST_CASE_FIXTURE(Yoga, "a create after a failed non-null field finds its very item stored") {
    betas.create(R"({"id":"a","n":1})").get();
    betas.create(R"({"id":"c","n":3})").get();
    const auto create_both = [this] {
        auto tick = store.tick();
        const auto first = betas.create(R"({"id":"a","n":1})");
        const auto second = betas.create(R"({"id":"c","n":3})");
        tick.end();
        return outcomes(first, second);
    };
    SUBCASE("on a server that stops there, it was stored before") {
        CHECK(create_both() == "conflict conflict ");
    }
    SUBCASE("on a server that goes on, it has landed, whatever the options say") {
        const auto taken = [](const std::string& alias) {
            return R"({"message":"taken","extensions":{"code":"CONFLICT"},"path":[")" + alias +
                   "\"]}";
        };
        const std::string start = R"({"status":200,"body":{"data":null,"errors":[)" + taken("f0");
        inject('[' + start + "]}},{}," + start + ',' + taken("f1") + "]}}]");
        CHECK(create_both() == "conflict ok ");
    }
    CHECK(writes() == R"(["a","c"])");
}

TEST_CASE("writes that a sibling's error rolled back are sent again") {
    for (const std::string claim : {"unknown", "stop", "continue", "rollback"}) {
        CAPTURE(claim);
        const Yoga api({{"}/graphql", "}/atomic/graphql"},
                        {"max_documents: 10", "max_documents: 1"},
                        {"on_mutation_error: stop", "on_mutation_error: " + claim}});
        const auto results =
            api.alphas
                .create_many({R"({"id":"a"})", R"({"id":"b","tag":"poison"})", R"({"id":"c"})"})
                .get();
        CHECK((results[0] && !results[1] && results[2]));
        CHECK(keys_of(api.alphas.find_many(Query()).get()) == "a c ");
    }
}

TEST_CASE_FIXTURE(Yoga, "a key that the server assigns is never lost to a sibling's error") {
    auto tick = store.tick();
    const auto first = tickets.create(R"({"title":"one"})");
    const auto bad = tickets.create(R"({"title":""})");
    const auto last = tickets.create(R"({"id":null,"title":"two","owner":{"name":"Ops"}})");
    tick.end();
    CHECK(outcomes(first, bad, last) == "ok bad_request ok ");
    CHECK(text(tickets.find_first(first.get()["id"]).get()) == first.get().text());
    CHECK(last.get()["owner"].text() == R"({"name":"Ops","phone":null})");
    CHECK(requests() == 3);
}

TEST_CASE("with assign_keys, keyless creates share a document") {
    Yoga api(Edits{{"        betas:\n", "        betas:\n          assign_keys: true\n"}});
    const auto results = api.betas.create_many({R"({"n":1})", R"({"n":2})"}).get();
    CHECK(results[0].value()["id"].string() < results[1].value()["id"].string());
    CHECK_CONTAINS(api.server.control("documents"), "f1:createBeta");
}

TEST_CASE_FIXTURE(Yoga, "a value of the wrong type fails its own write alone") {
    auto tick = store.tick();
    const auto good = alphas.create(R"({"id":"a"})");
    const auto typed = alphas.create(R"({"id":"b","n":"Variable \"$v0_0\""})");
    const auto extra = alphas.create(R"({"id":"c","colour":"red"})");
    const auto last = alphas.create(R"({"id":"d"})");
    tick.end();
    CHECK(outcomes(good, typed, extra, last) == "ok bad_request bad_request ok ");
    CHECK_CONTAINS(message(extra), "colour");
    CHECK(writes() == R"(["a","d"])");
    CHECK(requests() == 2);
}

TEST_CASE_FIXTURE(Yoga, "a status that a resolver sets does not repeat the writes before it") {
    auto tick = store.tick();
    const auto first = alphas.upsert(R"({"id":"a"})");
    const auto busy = alphas.upsert(R"({"id":"b","tag":"busy"})");
    tick.end();
    CHECK(outcomes(first, busy) == "ok overloaded ");
    CHECK(writes() == R"(["a"])");
}

TEST_CASE_FIXTURE(Yoga, "what a route cannot carry is refused, never dropped") {
    CHECK_CONTAINS(message(tickets.create(R"({"title":"t","colour":"red"})")),
                   R"(no place for the field "colour")");
    CHECK_CONTAINS(message(tickets.create(R"({"id":4,"title":"t"})")), "no place for a key");
    CHECK(outcome(tickets.create(R"({"id":"four","title":"t"})")) == "bad_request");
    CHECK(outcomes(tickets.remove(1), tickets.upsert(R"({"id":1})")) == "unsupported unsupported ");
    CHECK(outcome(store.collection("others").find_first(1)) == "unhandled");
    CHECK(requests() == 0);
}

TEST_CASE_FIXTURE(Yoga, "an update sends only its fields") {
    tickets.create(R"({"title":"t","votes":1})").get();
    CHECK(tickets.update(1, R"({"id":1,"votes":null})").get().text() ==
          R"({"id":1,"title":"t","votes":null,"owner":null})");
}

TEST_CASE("a payload's user errors fail the write") {
    const Yoga api(Edits{{"field: createAlpha",
                          "field: submitAlpha\n            result: alpha\n"
                          "            user_errors: userErrors"}});
    CHECK(api.alphas.create(R"({"id":"a","n":1})").get()["n"].integer() == 1);
    const auto refused = api.alphas.create(R"({"id":"b","n":-1})");
    CHECK(outcome(refused) == "bad_request");
    CHECK_CONTAINS(message(refused), "n must not be negative");
}

TEST_CASE("a write that does not return its record is read back") {
    Yoga api(Edits{{"field: updateAlpha",
                    "field: updateAlpha\n            read_back: true\n"
                    "            selection: __typename"}});
    fill(api.alphas, 2);
    api.requests();
    const auto results =
        api.alphas
            .update_many({{"k000", R"({"n":8})"}, {"k001", R"({"n":9})"}, {"z", R"({"n":1})"}})
            .get();
    CHECK(results[0].value().text() == R"({"id":"k000","n":8,"tag":"even"})");
    CHECK(results[1].value()["n"].integer() == 9);
    CHECK(results[2].error().code() == ErrorCode::not_found);
    CHECK(api.requests() == 2);
}

}  // namespace sheaf::test::graphql
