// Finds by key: their answers, and how many requests they take.
#include "fixtures.hpp"

namespace sheaf::test {
namespace {

void check_two_collections(const Api& api, int requests) {
    const auto keys = numbered(250);
    api.server.seed("alphas", items_of(keys, R"(,"tag":"alphas")"));
    api.server.seed("betas", items_of(keys, R"(,"tag":"betas")"));
    std::vector<Future<std::optional<Item>>> finds;
    auto tick = api.store->tick();
    for (const auto& key : keys) {
        finds.push_back(api.alphas().find_first(key));
        finds.push_back(api.store->collection("betas").find_first(key));
    }
    tick.end();
    for (std::size_t at = 0; at < finds.size(); ++at) {
        const auto item = finds[at].get().value();
        CHECK(item["id"].string() == keys[at / 2]);
        CHECK(item["tag"].string() == (at % 2 == 0 ? "alphas" : "betas"));
    }
    // Once for each collection, a listed record is compared with what its path gives.
    CHECK(api.server.requests() == requests + 2);
}

}  // namespace

TEST_CASE_FIXTURE(JsonServer, "500 finds over two collections are 2 lists from json-server") {
    check_two_collections(*this, 2);
}

TEST_CASE_FIXTURE(Feathers, "500 finds over two collections are 26 lists of up to 20 keys") {
    check_two_collections(*this, 26);
}

TEST_CASE_FIXTURE(JsonServer, "rows are matched by key, and a whole list proves a key absent") {
    server.seed("alphas", R"([{"id":1},{"id":3},{"id":5}])");
    CHECK(find_all({"3", "1", "9", "3"}) == Keys{"3", "1", "nothing", "3"});
    // The first time, the filter must show that it finds a key at the end of such a list.
    CHECK(server.lines() ==
          "GET /alphas?id=3&id=1&id=9&_limit=500 | GET /alphas/1 | GET /alphas?_limit=20 | "
          "GET /alphas?id=1&id=1&id=3&_limit=500 | GET /alphas/9");
    CHECK(find_all({"1", "3", "5"}) == Keys{"1", "3", "5"});
    CHECK(server.methods() == "GET");

    open("defaults: {fetch: {confirm_missing: false}, paging: {whole: true}}");
    CHECK(find_all({"1", "3", "5"}) == Keys{"1", "3", "5"});
    CHECK(server.methods() == "GET GET");
    CHECK(find_all({"7", "8", "9"}) == Keys(3, "nothing"));
    CHECK(server.methods() == "GET");
}

TEST_CASE_FIXTURE(JsonServer, "with base_url alone, each find is a request of its own") {
    open();
    server.seed("alphas", items_of({"a", "b"}));
    CHECK(find_all({"a", "z", "b"}) == Keys{"a", "nothing", "b"});
    CHECK(server.requests() == 3);
}

TEST_CASE_FIXTURE(JsonServer, "800 UUID keys are split by encoded length under a 2 KB limit") {
    open(
        "defaults: {fetch: {}, paging: {whole: true},"
        " limits: {max_keys: 1000, max_url_length: 2048}}");
    std::string prefix = "0190a3c2-7b1e-7c55-9d3a-6f2b8e4c1";
    std::size_t encoded = 36;
    SUBCASE("as they are") {}
    SUBCASE("with characters that grow") {
        prefix.replace(0, 2, "{ ");
        encoded += 4;
    }
    const auto keys = numbered(800, prefix);
    server.seed("alphas", items_of(keys));
    CHECK(find_all(keys) == keys);

    const auto each = (2048 - (server.url() + "/alphas").size()) / (encoded + 4);
    const bool is_plain = encoded == 36;
    const auto seen = server.arrivals();
    CHECK(seen.size() == ((800 + each - 1) / each) + (is_plain ? 1 : 0));
    for (const auto& arrival : seen) {
        CHECK(server.url().size() + arrival.line().size() - 4 <= 2048);
    }
}

TEST_CASE_FIXTURE(JsonServer, "limits that are set too high lose no key") {
    open(
        "defaults: {fetch: {}, paging: {whole: true},"
        " limits: {max_keys: 5000, max_url_length: 1MiB}}");
    // The server drops parameters past the 1,000th, and refuses a URL of 16 KiB.
    for (const auto& keys : {numbered(1100), numbered(400, std::string(60, 'x'))}) {
        server.reset();
        server.seed("alphas", items_of(keys));
        CHECK(find_all(keys) == keys);
        CHECK(server.requests() <= 3);
    }
}

TEST_CASE_FIXTURE(Faults, "99 keys in pages of 25 are all found") {
    auto keys = numbered(99);
    server.seed("alphas", items_of(keys));
    SUBCASE("with a total") {
        open("defaults: {fetch: {}, paging: {total_header: X-Total-Count}}", "/capped");
    }
    SUBCASE("with nothing said of pages") {
        open("defaults: {fetch: {}}", "/capped");
    }
    SUBCASE("with a page size that the server clamps") {
        open("defaults: {fetch: {}, paging: {size: 100, size_param: _limit}}", "/capped");
    }
    SUBCASE("with a cursor") {
        open_styled();
    }
    CHECK(find_all(keys) == keys);
    CHECK(server.requests() == 5);

    auto expected = keys;
    keys.insert(keys.begin(), "absent");
    expected.insert(expected.begin(), "nothing");
    CHECK(find_all(keys) == expected);
}

TEST_CASE_FIXTURE(Faults, "a server that ignores the list of keys yields no false nothing") {
    open("defaults: {fetch: {param: unknown}}", "/capped");
    server.seed("alphas", items_of(numbered(40)));
    CHECK(find_all({"k001", "k038", "k039", "z"}) == Keys{"k001", "k038", "k039", "nothing"});
}

TEST_CASE_FIXTURE(Feathers, "21 bracketed keys, which Feathers answers with no rows, are found") {
    open(
        "defaults: {rows: data, fetch: {style: brackets, param: 'id[$in]'},"
        " limits: {max_keys: 21}, paging: {total: total}}");
    const auto keys = numbered(21);
    server.seed("alphas", items_of(keys));
    CHECK(find_all(keys) == keys);
}

TEST_CASE_FIXTURE(Feathers, "numeric keys that no filter matches are found by their paths") {
    server.seed("tickets", R"([{"id":1},{"id":2}])");
    CHECK(find_all({"1", "2", "3"}, "tickets") == Keys{"1", "2", "nothing"});

    // One numeric key in the reply shows that the filter works, so only some keys are checked.
    server.reset();
    server.seed("alphas", items_of({"1"}));
    CHECK(find_all({"1", "2", "3", "4", "5"}) ==
          Keys{"1", "nothing", "nothing", "nothing", "nothing"});
    CHECK(server.lines().find("/alphas/5") == std::string::npos);
}

TEST_CASE_FIXTURE(JsonServer, "confirm_missing asks for each key that a list lacks") {
    open("defaults: {fetch: {confirm_missing: true}, paging: {whole: true}}");
    server.seed("alphas", items_of({"a"}));
    CHECK(find_all({"a", "z"}) == Keys{"a", "nothing"});
    CHECK_CONTAINS(server.lines(), "GET /alphas/z");
}

TEST_CASE_FIXTURE(Faults, "keys travel comma-separated, or in a body of bounded size") {
    const auto keys = numbered(20);
    server.seed("alphas", items_of(keys));
    open_styled();
    CHECK(find_all({"k001", "k002"}) == Keys{"k001", "k002"});
    CHECK(server.lines() == "GET /styled/alphas?ids=k001,k002 | GET /styled/alphas/k001");

    // {"filter":{"ids":[]}} and ten keys make 90 bytes.
    open_styled(
        "fetch: {style: body, path: /alphas/search, param: filter.ids},"
        " limits: {max_body_size: 90}");
    CHECK(find_all(keys) == keys);
    CHECK(writes() == "POST POST");
}

TEST_CASE_FIXTURE(Faults, "a key in a body keeps its type, unless the route says otherwise") {
    server.seed("alphas", R"([{"id":1},{"id":2}])");
    const std::string route = "fetch: {style: body, path: /alphas/search, param: filter.ids";
    open_styled(route + "}");
    for (auto& find :
         together({"1", "2"}, [&](auto& key) { return alphas().find_first(std::stoi(key)); })) {
        CHECK(find.get().has_value());
    }
    open_styled(route + ", key_type: integer}");
    CHECK(find_all({"1", "2", "01"}) == Keys{"1", "2", "nothing"});
}

TEST_CASE_FIXTURE(Faults, "records come back byte for byte") {
    const std::string row = R"({"id":9007199254740993, "x":1.10,"y":1e400,"s":"\u00e9"})";
    open("defaults: {fetch: {}, paging: {whole: true}}");
    server.inject(R"({"status":200,"body":)" + quote("[ " + row + " ,null]") + "}");
    const auto finds =
        together({"9007199254740993", "z"}, [&](auto& key) { return alphas().find_first(key); });
    CHECK(text(finds[0].get()) == row);
    CHECK(text(finds[1].get()) == "nothing");
}

TEST_CASE_FIXTURE(JsonServer, "finds share a request only with those of the same params") {
    server.seed("alphas", R"([{"id":"a"},{"id":"b"},{"id":"c"}])");
    server.seed("betas", R"([{"id":"x","alphaId":"a"}])");
    const auto finds = together({"a", "b", "c"}, [&](auto& key) {
        return alphas().find_first(key, {.params = key == "c" ? "" : R"({"_embed":"betas"})"});
    });
    CHECK(finds[0].get().value()["betas"].begin()->value["id"].string() == "x");
    CHECK(finds[1].get().value()["betas"].exists());
    CHECK(!finds[2].get().value()["betas"].exists());
    CHECK(server.requests() == 3);
    CHECK(outcome(alphas().find_first("a", {.params = R"({"a":{}})"})) == "bad_request");
}

TEST_CASE_FIXTURE(Faults, "one key in two groups is two requests, each with its credentials") {
    open(
        "headers: {Authorization: shared}, defaults: {fetch: {}},"
        " groups: {b: {headers: {Authorization: own}, base_url: '" +
        server.origin("other") + "'}}");
    server.seed("alphas", items_of({"k"}));
    const auto finds = together(
        {"a", "b"}, [&](auto& group) { return alphas().find_first("k", {.group = group}); });
    CHECK(outcomes(finds) == Keys{"ok", "ok"});
    const auto seen = server.arrivals();
    REQUIRE(seen.size() == 2);
    for (const auto& arrival : seen) {
        const bool own = "http://" + arrival.header("host") == server.origin("other");
        CHECK(arrival.header("authorization") == (own ? "own" : "shared"));
    }
    CHECK(server.requests() == 1);
}

TEST_CASE_FIXTURE(Faults, "a collection has its own paths and key field") {
    auto config = rest_config(server.url(),
                              "collections: {notes: {path: /betas, fetch: {},"
                              " item_path: '/todos/{key}'}}");
    config.collections["notes"].key = "tag";
    store = Store::open(config);
    server.seed("betas", R"([{"id":"1","tag":"a"},{"id":"2","tag":"b"}])");
    CHECK(find_all({"b", "a"}, "notes") == Keys{"2", "1"});
    server.seed("todos", R"([{"id":"z","tag":"z"}])");
    CHECK(find_all({"z"}, "notes") == Keys{"z"});
    CHECK(server.lines() == "GET /betas?tag=b&tag=a | GET /todos/a | GET /todos/z");
}

}  // namespace sheaf::test
