// What a database behind the server adds: constraints, transactions and wide integers.
#include "examples.hpp"

namespace sheaf::test::graphql {

TEST_CASE_FIXTURE(Postgraphile,
                  "a tick on linked records keeps its order, with a request for each run") {
    const std::string book = R"({"title":"T","authorId":"1"})";
    auto tick = store.tick();
    const auto too_early = books.create(book);
    const auto author = authors.create(R"({"name":"A"})");
    const auto in_time = books.create(book);
    const auto another = books.create(book);
    const auto found = authors.find_first("1");
    tick.end();
    CHECK(outcomes(too_early, author, in_time, another) == "bad_request ok ok ok ");
    CHECK(found.get().has_value());
    CHECK(requests() == 4);
}

TEST_CASE_FIXTURE(Unlinked<Postgraphile>,
                  "a broken constraint fails one write, and its siblings commit") {
    fill(alphas, 1);
    requests();
    auto tick = store.tick();
    const auto taken = alphas.create(R"({"id":"k000"})");
    const auto empty = books.create(R"({"title":""})");
    const auto absent = alphas.update("none", R"({"n":1})");
    const auto gone = alphas.remove("gone");
    const auto good = books.create(R"({"title":"Kept"})");
    tick.end();
    CHECK(outcomes(taken, empty, absent, gone, good) == "conflict bad_request not_found ok ok ");
    CHECK(requests() == 2);  // The second checks the write that says it landed.
    CHECK(books.find_first(good.get()["id"]).get());
}

TEST_CASE_FIXTURE(Unlinked<Postgraphile>,
                  "a deferred constraint undoes the document, but fails one write") {
    const auto author = authors.create(R"({"name":"A"})").get()["id"].string();
    for (const bool in_array : {false, true}) {
        auto tick = store.tick();
        const auto first = books.create(R"({"title":"One","authorId":)" + quote(author) + "}");
        const auto orphan = books.create(R"({"title":"Two","authorId":"999"})");
        const auto last = books.create(R"({"title":"Three"})");
        if (in_array) {
            CHECK(!alphas.find_first("a").get());
        }
        tick.end();
        CHECK(outcomes(first, orphan, last) == "ok bad_request ok ");
    }
    CHECK(books.find_many(Query()).get().size() == 4);
    CHECK(books.find_all_by("authorId", author).get().size() == 2);
}

TEST_CASE_FIXTURE(Unlinked<Postgraphile>,
                  "a find that aborts the transaction costs no sibling its result") {
    fill(alphas, 2);
    auto tick = store.tick();
    const auto before = alphas.find_first("k000");
    const auto bad = alphas.find_first(std::string("a\0b", 3));
    const auto after = alphas.find_first("k001");
    const auto other = betas.find_first("none");
    tick.end();
    CHECK(outcomes(before, bad, after, other) == "ok bad_request ok ok ");
    CHECK((before.get() && after.get() && !other.get()));
}

TEST_CASE_FIXTURE(Postgraphile, "a bigint key keeps every digit") {
    const std::int64_t key = 9'007'199'254'740'993;
    CHECK(authors.create(R"({"id":9007199254740993,"name":"A"})").get()["id"].string() ==
          std::to_string(key));
    CHECK(authors.find_first(key).get());
    CHECK(!authors.find_first(key - 1).get());
    CHECK(!authors.find_first("a word").get());
}

TEST_CASE_FIXTURE(Postgraphile, "an update of no fields gives the record") {
    fill(alphas, 1);
    CHECK(alphas.update("k000", "{}").get()["tag"].string() == "even");
    CHECK(outcome(alphas.update("none", "{}")) == "not_found");
}

TEST_CASE("bodies stay under the server's limit") {
    const auto create = [](const Postgraphile& api) {
        std::vector<std::string> items(60, R"({"tag":")" + std::string(4000, 'x') + "\"}");
        items[7] = R"({"tag":")" + std::string(110'000, 'x') + "\"}";
        const auto results = api.alphas.create_many(items).get();
        CHECK(results[7].error().code() == ErrorCode::too_large);
        CHECK(api.alphas.find_many(Query()).get().size() == 59);
    };
    SUBCASE("as the options give it") {
        Postgraphile api;
        create(api);
        // Seven items, the large one, 52 items of which 24 fit in a request, and the query.
        CHECK(api.requests() == 1 + 1 + 3 + 1);
    }
    SUBCASE("or as 413 tells") {
        create(Postgraphile(Edits{{"max_body_size: 100KiB", ""}}));
    }
}

}  // namespace sheaf::test::graphql
