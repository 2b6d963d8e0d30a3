// Queries and find_all_by over each way of paging. The shared suite checks what they select.
#include "examples.hpp"

namespace sheaf::test::graphql {

TEST_CASE("99 rows in pages of 25 are all read") {
    const auto check = [](Yoga& api, const Collection& collection, int requests) {
        fill(collection, 99);
        api.requests();
        const auto items = collection.find_many(Query()).get();
        REQUIRE(items.size() == 99);
        CHECK(items.back()["id"].string() == "k098");
        CHECK(api.requests() == requests);
    };
    SUBCASE("by key") {
        Yoga api;
        check(api, api.alphas, 4);
    }
    SUBCASE("by key, in an order that may be the server's own") {
        Yoga api(Edits{{"key_order: true", ""}});
        check(api, api.alphas, 4);
        CHECK(keys_of(api.alphas.find_many(Query().after("k080").limit(1)).get()) == "k081 ");
        CHECK(api.requests() == 4);
    }
    SUBCASE("by cursor") {
        Yoga api;
        check(api, api.betas, 4);
    }
    SUBCASE("by offset, from a server that gives less than it is asked for") {
        Yoga api({{"above: $after", "offset: $offset"},
                  {"above: ID", "offset: Int"},
                  {"limit: 25", "limit: 1000"},
                  {"key_order: true", ""},
                  {"full_page: 25", ""}});
        // Each page repeats the last row, and one more shows the end.
        check(api, api.alphas, 6);
    }
}

TEST_CASE("a full_page above the server's cap cuts no list short") {
    const Yoga api({{"limit: 25", "limit: 100"}, {"full_page: 25", "full_page: 100"}});
    fill(api.alphas, 99);
    CHECK(api.alphas.find_all_by("tag", "odd").get().size() == 49);
    CHECK(api.alphas.find_many(Query()).get().size() == 99);
}

TEST_CASE_FIXTURE(Yoga, "a null entry does not make a page short") {
    fill(alphas, 30);
    CHECK(alphas.find_many(Query()).get().size() == 30);
    std::string page = "[null";
    for (int n = 1; n < 25; ++n) {
        page += R"(,{"id":")" + numbered_key(n) + "\"}";
    }
    inject(R"([{"status":200,"body":{"data":{"f0":)" + page + "]}}}]");
    CHECK(alphas.find_many(Query()).get().size() == 29);
}

TEST_CASE_FIXTURE(Yoga, "an empty `in` selects nothing, and asks nothing") {
    CHECK(alphas.find_many(Query().where_in("id", {})).get().empty());
    CHECK(requests() == 0);
}

TEST_CASE_TEMPLATE("a tick's find_all_by calls join its finds", Api, Yoga, Postgraphile) {
    Api api;
    fill(api.alphas, 20);
    fill(api.betas, 4);
    api.requests();
    std::vector<Future<std::vector<Item>>> lists;
    lists.reserve(21);
    auto tick = api.store.tick();
    for (int n = 0; n < 21; ++n) {
        lists.push_back(api.alphas.find_all_by("n", n));
    }
    const auto odd = api.betas.find_all_by("tag", "odd");
    const auto one = api.alphas.find_first("k001");
    tick.end();
    for (std::size_t n = 0; n < 20; ++n) {
        CHECK(keys_of(lists[n].get()) == numbered_key(static_cast<int>(n)) + ' ');
    }
    CHECK(lists.back().get().empty());
    CHECK(keys_of(odd.get()) == "k001 k003 ");
    CHECK(one.get());
    CHECK(api.requests() == 1);
}

TEST_CASE_FIXTURE(Yoga, "the later pages of several lists travel together") {
    fill(betas, 120);
    requests();
    auto tick = store.tick();
    const auto even = betas.find_all_by("tag", "even");
    const auto odd = betas.find_all_by("tag", "odd");
    tick.end();
    CHECK(even.get().size() == 60);
    CHECK(odd.get().size() == 60);
    CHECK(requests() == 3);
}

TEST_CASE_FIXTURE(Yoga, "the server narrows what it can, and a limit ends the reading early") {
    fill(alphas, 99);
    const auto check = [this](const Query& query, const char* keys, int count) {
        requests();
        CHECK(keys_of(alphas.find_many(query).get()) == keys);
        CHECK(requests() == count);
    };
    check(Query().where("n", 77), "k077 ", 1);
    check(Query().where("id", "k077"), "k077 ", 1);
    check(Query().where_in("id", {"k090", "k003"}), "k003 k090 ", 1);
    check(Query().where("n", Compare::lt, 4).where("tag", "odd"), "k001 k003 ", 1);
    check(Query().after("k080").limit(2), "k081 k082 ", 1);
    check(Query().where("n", Compare::gt, 29).limit(1), "k030 ", 2);
    check(Query().order_by("n", Order::descending).limit(1), "k098 ", 4);
    // The server would refuse these values, or take them for others.
    check(Query().where("n", "77"), "", 4);
    check(Query().where("n", std::int64_t{1} << 40), "", 4);
    check(Query().where("n", Json("77.0")), "k077 ", 4);
}

TEST_CASE_FIXTURE(Yoga, "list_by serves the field that it needs, and no other") {
    tickets.create(R"({"title":"leak","votes":1})").get();
    tickets.create(R"({"title":"noise","votes":1})").get();
    tickets.create(R"({"title":"leak","votes":2})").get();
    CHECK(keys_of(tickets.find_all_by("title", "leak").get()) == "1 3 ");
    CHECK(keys_of(tickets.find_many(Query().where("votes", 2).where("title", "leak")).get()) ==
          "3 ");
    CHECK(outcome(tickets.find_all_by("votes", 1)) == "unsupported");
}

TEST_CASE("a list of too many rows is an error, not a short answer") {
    const Yoga api(Edits{{"max_documents: 10", "max_rows: 40"}});
    fill(api.alphas, 60);
    CHECK(outcome(api.alphas.find_many(Query())) == "too_large");
    CHECK(api.alphas.find_all_by("tag", "odd").get().size() == 30);
}

TEST_CASE_FIXTURE(Yoga, "pages that contradict the options are errors") {
    const auto list = [this](const Collection& collection, const std::string& value, int times) {
        std::string faults;
        for (int time = 0; time < times; ++time) {
            faults += R"(,{"status":200,"body":{"data":{"f0":)" + value + "}}}";
        }
        inject('[' + faults.substr(1) + ']');
        return message(collection.find_many(Query()));
    };
    CHECK_CONTAINS(list(alphas, R"([{"id":"b"},{"id":"a"}])", 1), "key_order");
    CHECK_CONTAINS(list(alphas, "null", 1), "gave null");
    CHECK_CONTAINS(list(betas, "{}", 1), "nothing at `result`");
    CHECK_CONTAINS(list(betas, R"({"edges":[]})", 1), "cut short");
    CHECK_CONTAINS(
        list(betas, R"({"edges":[],"pageInfo":{"hasNextPage":true,"endCursor":"c"}})", 2),
        "cut short");
    std::string page = "[";
    for (int n = 0; n < 25; ++n) {
        page += R"({"id":")" + numbered_key(n) + (n < 24 ? "\"}," : "\"}]");
    }
    CHECK_CONTAINS(list(alphas, page, 2), "cut short after 25 rows");
}

}  // namespace sheaf::test::graphql
