// Options that are plausible but wrong, and replies that say less than they seem to.
#include "fixtures.hpp"

#include <algorithm>

namespace sheaf::test {
namespace {

constexpr const char* feathers_list = "defaults: {rows: data, paging: {total: total}, ";

}  // namespace

TEST_CASE_FIXTURE(Faults,
                  "a filter that the server ignores is found out before it is written with") {
    const auto keys = numbered(60);
    Keys named{"k001", "k002"};
    SUBCASE("for two keys") {}
    SUBCASE("for just the keys of the first page") {
        named.assign(keys.begin(), keys.begin() + 25);
    }
    server.seed("alphas", items_of(keys));
    open("defaults: {remove: {param: ids}, update: {style: repeat, param: ids}}", "/capped");
    CHECK(remove_all(named) == Keys(named.size(), "config"));
    const auto updates = together(named, [&](auto& key) { return alphas().update(key, "{}"); });
    CHECK_CONTAINS(message(updates.front()), "`update`");
    CHECK(server.methods().find_first_of("DP") == std::string::npos);
}

TEST_CASE_FIXTURE(Feathers, "keys in a body that the server ignores remove no other record") {
    open(feathers_list + std::string("fetch: {style: brackets, param: 'id[$in]'},"
                                     " remove: {style: body, method: DELETE}}"));
    server.seed("alphas", items_of({"a", "b", "c"}));
    CHECK(remove_all({"a", "b"}) == Keys(2, "ok"));
    CHECK(server.rows() == items_of({"c"}));
}

TEST_CASE_FIXTURE(Feathers, "a create route that is wrongly called atomic stores nothing twice") {
    open(feathers_list + std::string("create: {atomic: true}}"));
    const auto creates = together({"a", "b", "poison", "c"}, [&](auto& tag) {
        return alphas().create(R"({"tag":)" + quote(tag) + "}");
    });
    CHECK(outcomes(creates) ==
          Keys{"outcome_unknown", "outcome_unknown", "bad_request", "outcome_unknown"});
    const auto rows = server.rows();
    CHECK(std::ranges::count(rows, '{') == 3);
}

TEST_CASE_FIXTURE(JsonServer, "a key field that paths do not go by reaches no other record") {
    const std::string rows = R"([{"id":1,"number":1},{"id":2,"number":3},{"id":3,"number":2}])";
    server.seed("alphas", rows);
    std::string options;
    SUBCASE("by paths alone") {}
    SUBCASE("with a filter that finds it") {
        options = "dialect: json-server";
    }
    auto config = rest_config(server.url(), options);
    config.collections["alphas"].key = "number";
    store = Store::open(config);
    CHECK(outcome(alphas().find_first(1)) == "ok");
    CHECK_CONTAINS(message(alphas().find_first(2)), "`item_path`");
    CHECK(outcome(alphas().remove(2)) != "ok");
    CHECK(std::ranges::count(update_all({"2", "3"}, R"({"n":1})"), "ok") == 0);
    CHECK(server.rows() == rows);
}

TEST_CASE_FIXTURE(JsonServer, "records that the list hides are found, changed and removed") {
    open(
        "dialect: json-server, defaults: {fetch: {path: '/alphas?tag=open'}, query: {path: "
        "'/alphas?tag=open'}}");
    const auto hidden = numbered(6);
    server.seed("alphas", items_of({"a", "b"}, R"(,"tag":"open")"));
    server.seed("alphas", items_of(hidden));
    SUBCASE("by finds") {
        CHECK(find_all(hidden) == hidden);
    }
    SUBCASE("by writes") {
        CHECK(remove_all(hidden) == Keys(6, "ok"));
        CHECK(server.rows() == items_of({"a", "b"}, R"(,"tag":"open")"));
    }
}

TEST_CASE_FIXTURE(JsonServer,
                  "a list that leaves out fields answers no find, and no query on them") {
    open("dialect: json-server, defaults: {path: /betas, item_path: '/alphas/{key}'}");
    server.seed("betas", items_of({"a", "b"}));
    server.seed("alphas", items_of({"a", "b"}, R"(,"tag":"t")"));
    CHECK(outcome(alphas().find_many(Query().where("tag", "t"))) == "unsupported");
    for (auto& find : together({"a", "b"}, [&](auto& key) { return alphas().find_first(key); })) {
        CHECK(find.get().value()["tag"].exists());
    }
}

TEST_CASE_FIXTURE(JsonServer, "a key_type that the records contradict is named") {
    open("defaults: {key_type: integer}");
    server.seed("alphas", items_of({"a"}));
    CHECK_CONTAINS(message(alphas().find_first("a")), "`key_type`");
    CHECK(remove_all({"a"}) == Keys{"config"});
}

TEST_CASE_FIXTURE(Feathers, "a filter that compares numbers with text is not believed") {
    open("dialect: feathers");
    server.seed("tickets", R"([{"id":1,"price":4.5},{"id":2,"price":7.5}])");
    const auto dear = Query().where("price", Compare::gte, 5);
    CHECK(keys_of(store->collection("tickets").find_many(dear).get()) == Keys{"2"});
}

TEST_CASE_FIXTURE(Faults, "absent keys with special characters are nothing on a plain API") {
    open("defaults: {path: '/alphas?ignored=1'}", "/capped");
    server.inject(R"({"match":"GET /capped/alphas?","status":200,"body":[{"id":"k"}],"times":99})");
    server.seed("alphas", items_of({"k"}));
    CHECK(find_all({"ann@example.com", "a b"}) == Keys(2, "nothing"));
}

TEST_CASE_FIXTURE(JsonServer, "a 404 is nothing only where the path is known to be right") {
    server.seed("alphas", items_of({"a"}));
    open();
    CHECK_CONTAINS(message(store->collection("alfas").find_first("a")), "`path`");
    CHECK(outcome(store->collection("alfas").remove("a")) == "config");
    open("defaults: {item_path: '/{collection}/one/{key}'}");
    CHECK_CONTAINS(message(alphas().find_first("a")), "`item_path`");
    CHECK(outcome(alphas().remove("a")) == "config");
    open("defaults: {path: /no-list, item_path: '/alphas/{key}', missing: [404]}");
    CHECK(find_all({"z", "a"}) == Keys{"nothing", "a"});
}

TEST_CASE_FIXTURE(Faults, "a wrong envelope or key field is named") {
    server.seed("alphas", items_of({"a"}));
    open("", "/styled");
    CHECK_CONTAINS(message(alphas().find_first("a")), R"(records are at "record")");
    auto config = rest_config(server.url());
    config.collections["alphas"].key = "ID";
    store = Store::open(config);
    CHECK_CONTAINS(message(alphas().find_first("a")), "`key`");
    open_styled();
    server.inject(R"({"status":200,"body":{"result":{"rows":[{"id":"a"},{"id":null}]}}})");
    CHECK_CONTAINS(message(alphas().find_many(Query())), "`key`");
}

TEST_CASE_FIXTURE(Faults, "an upsert is a PATCH where there is no PUT, and a POST for a new key") {
    open();
    server.seed("alphas", items_of({"a"}, R"(,"n":1,"tag":"t")"));
    server.inject(R"({"match":"PUT","status":405,"times":9})");
    CHECK(outcome(alphas().upsert(item_of("b"))) == "ok");
    CHECK(outcome(alphas().upsert(item_of("a", R"(,"n":2)"))) == "ok");
    CHECK(server.rows() == R"([{"id":"a","n":2,"tag":null},{"id":"b"}])");

    server.inject(R"({"match":"PATCH","status":400,"body":{"n":["may not be null"]}})");
    CHECK(outcome(alphas().upsert(item_of("a"))) == "unsupported");
}

TEST_CASE_FIXTURE(Faults, "the dialect postgrest writes what its documentation describes") {
    open("dialect: postgrest, defaults: {key_type: string}");
    const std::string key = R"(a,"b\)";
    const auto found = R"({"status":200,"headers":{"content-range":"0-0/1"},"body":)" +
                       items_of({key}, R"(,"n":1)");
    server.inject(found + R"(,"times":3})");
    CHECK(alphas().update(key, R"({"n":1})").get()["n"].integer() == 1);
    const auto seen = server.arrivals();
    REQUIRE(seen.size() == 3);
    // and=(id.in.("a,\"b\\"))
    CHECK(seen[2].line() == "PATCH /alphas?and=%28id.in.%28%22a%2C%5C%22b%5C%5C%22%29%29");
    CHECK(seen[2].header("prefer") == "return=representation");
    CHECK(seen[0].header("prefer") == "count=exact");
}

}  // namespace sheaf::test
