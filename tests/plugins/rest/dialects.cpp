// What every dialect must do on its own server, counted there and checked in its database.
#include "real_server.hpp"

#include <algorithm>
#include <utility>

namespace sheaf::test {
namespace {

/// Feathers takes 20 keys a request, and 50 rows a page.
bool has_small_lists(const RealServer& api) {
    return api.name == "feathers";
}

bool writes_many(const RealServer& api) {
    return api.name == "pocketbase" || api.name == "odata" || api.name == "directus";
}

bool has_integer_tickets(const RealServer& api) {
    return api.name != "pocketbase" && api.name != "json-server";
}

/// Records with `n` from 1 in a scattered order, and without it for every 700th.
void seed_numbers(const RealServer& api, int count) {
    const auto keys = ascending_keys(count);
    std::string rows;
    for (int at = 0; at < count; ++at) {
        const auto n = at % 700 == 699 ? "" : R"(,"n":)" + std::to_string((at * 37 % count) + 1);
        rows += (rows.empty() ? "" : ",") + item_of(keys[static_cast<std::size_t>(at)], n);
    }
    api.server.seed("alphas", "[" + rows + "]");
}

Keys first(Keys keys, std::size_t count) {
    keys.resize(count);
    return keys;
}

}  // namespace

TEST_CASE_FIXTURE(RealServer, "310 finds take at most 10 requests") {
    auto keys = ascending_keys(310);
    auto expected = keys;
    SUBCASE("if 300 are found") {
        server.seed("alphas", items_of(first(keys, 300)));
        std::fill(expected.begin() + 300, expected.end(), "nothing");
    }
    SUBCASE("if none is") {
        server.seed("alphas", items_of({"x", "y", "z"}));
        expected.assign(310, "nothing");
    }
    CHECK(find_all(keys) == expected);
    CHECK(server.requests() <= (has_small_lists(*this) ? 22 : 10));
}

TEST_CASE_FIXTURE(RealServer, "300 writes of a kind take few requests where the server lets them") {
    const auto keys = ascending_keys(writes_many(*this) ? 300 : 30);
    const Keys ok(keys.size(), "ok");
    server.seed("alphas", items_of({"x", "y"}));
    const int creates = requests_of([&] { CHECK(create_all(keys, R"(,"n":1)") == ok); });
    CHECK(stored("n").at(keys.back()) == "1");
    CHECK(stored_keys().size() == keys.size() + 2);
    const int updates = requests_of([&] { CHECK(update_all(keys, R"({"n":2})") == ok); });
    CHECK(std::ranges::count_if(stored("n"), [](auto& row) { return row.second == "2"; }) ==
          std::ssize(keys));
    const int removes = requests_of([&] { CHECK(remove_all(keys) == ok); });
    CHECK(stored_keys() == Keys{"x", "y"});
    const int most = writes_many(*this) ? 10 : 35;
    CHECK(creates <= most);
    CHECK(updates <= most + 1);
    CHECK(removes <= most);
}

TEST_CASE_FIXTURE(RealServer, "a taken key among new ones conflicts alone, wherever it stands") {
    for (const auto* taken : {"a", "c", "e"}) {
        CAPTURE(taken);
        server.reset();
        server.seed("alphas", items_of({taken}, R"(,"n":1)"));
        const Keys keys{"a", "b", "c", "d", "e"};
        Keys expected;
        for (const auto& key : keys) {
            expected.emplace_back(key == taken ? "conflict" : "ok");
        }
        CHECK(create_all(keys, R"(,"n":1)") == expected);
        CHECK(stored_keys() == keys);
    }
}

TEST_CASE_FIXTURE(RealServer, "an upsert stores the item whole") {
    server.seed("alphas", items_of({"a", "b"}, R"(,"n":1,"tag":"old")"));
    const auto upsert = [&](auto& key) { return alphas().upsert(item_of(key, R"(,"n":2)")); };
    CHECK(outcome(upsert("a")) == "ok");
    CHECK(outcomes(together({"b", "c", "d"}, upsert)) == Keys(3, "ok"));
    CHECK(stored_keys() == Keys{"a", "b", "c", "d"});
    for (const auto& key : stored_keys()) {
        CHECK(stored("n").at(key) == "2");
        CHECK(stored("tag").at(key) == (name == "pocketbase" ? R"("")" : "null"));
    }
}

TEST_CASE_FIXTURE(RealServer, "a limit reads only the start of a long list") {
    seed_numbers(*this, 2500);
    const auto keys = ascending_keys(2500);
    CHECK(keys_of(alphas().find_many(Query().limit(10)).get()) == first(keys, 10));
    // Without `order.text: all`, the first such query also checks the end of the list.
    CHECK(server.requests() == (name == "json-server" || name == "feathers" ? 2 : 1));
    CHECK(keys_of(alphas().find_many(Query().after("k01999").offset(1).limit(2)).get()) ==
          Keys{"k02001", "k02002"});

    const auto all = alphas().find_many(Query().order_by("n", Order::descending)).get();
    REQUIRE(all.size() == 2500);
    const int requests = requests_of([&] {
        const auto top = alphas().find_many(Query().order_by("n", Order::descending).limit(10));
        CHECK(keys_of(top.get()) == first(keys_of(all), 10));
    });
    // PostgreSQL puts null last under Directus, so there the whole list is read.
    CHECK(requests <= (name == "directus" || name == "json-server" ? 6 : 2));
    CHECK(keys_of(alphas().find_many(Query().order_by("n").limit(5)).get()) ==
          first(keys_of(alphas().find_many(Query().order_by("n")).get()), 5));
}

TEST_CASE_FIXTURE(RealServer, "integer keys come in the order of their text, in a few requests") {
    if (!has_integer_tickets(*this)) {
        CHECK(find_all({"1", "007"}) == Keys(2, "nothing"));
        return;
    }
    std::string rows;
    for (int id = 1; id <= 1200; ++id) {
        rows += (id == 1 ? R"([{"title":"t","id":)" : R"(,{"title":"t","id":)") +
                std::to_string(id) + "}";
    }
    server.seed("tickets", rows + "]");
    const auto tickets = store->collection("tickets");
    CHECK(keys_of(tickets.find_many(Query().limit(6)).get()) ==
          Keys{"1", "10", "100", "1000", "1001", "1002"});
    CHECK(server.requests() <= (has_small_lists(*this) ? 60 : 8));
    CHECK(keys_of(tickets.find_many(Query().after("1199").limit(4)).get()) ==
          Keys{"12", "120", "1200", "121"});

    CHECK(find_all({"7", "007", "abc", "8", "9999"}, "tickets") ==
          Keys{"7", "nothing", "nothing", "8", "nothing"});
    CHECK(outcome(tickets.remove("007")) == "ok");
    CHECK(outcome(tickets.update("08", R"({"n":1})")) == "not_found");
    CHECK(stored("n", "tickets").at("7") == "null");
    CHECK(stored("n", "tickets").at("8") == "null");
}

TEST_CASE_FIXTURE(RealServer, "pages that carry their place list each record once") {
    seed_numbers(*this, 2500);
    Keys keys;
    std::string cursor;
    bool is_first = true;
    do {
        const auto page = alphas().find_page(cursor).get();
        std::ranges::copy(keys_of(page.items), std::back_inserter(keys));
        cursor = page.next;
        // Another client removes a record that has been read, which shifts all later ones. It also
        // adds one, so that the total stays.
        if (std::exchange(is_first, false)) {
            CHECK(outcome(alphas().remove(keys.front())) == "ok");
            server.seed("alphas", items_of({"k02500"}));
        }
    } while (!cursor.empty());
    CHECK(keys == ascending_keys(2501));
}

}  // namespace sheaf::test
