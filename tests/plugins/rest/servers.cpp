// The ways of one server each: with its dialect, and with plausible options that lack one.
#include "real_server.hpp"

#include <algorithm>
#include <iterator>

namespace sheaf::test {
namespace {

constexpr const char* odata_root = "/odata/v4/records";
constexpr const char* directus_token = "headers: {Authorization: Bearer sheaf-token}, ";

/// Creates tickets or articles without keys in one tick, and checks that each caller gets its own.
void check_keyless_creates(const RealServer& api, const std::string& table) {
    const auto titles = numbered(100, "title ");
    const auto collection = api.store->collection(table);
    const auto creates = api.together(titles, [&](auto& title) {
        return collection.create(R"({"title":)" + quote(title) + "}");
    });
    REQUIRE(Api::outcomes(creates) == Keys(100, "ok"));
    CHECK(api.server.requests() <= 3);
    const auto stored = api.stored("title", table);
    CHECK(stored.size() == 100);
    for (std::size_t at = 0; at < titles.size(); ++at) {
        CHECK(stored.at(Key(creates[at].get()["id"]).text()) == quote(titles[at]));
    }
}

void check_one_bad_create(const RealServer& api, const std::string& table) {
    const auto collection = api.store->collection(table);
    const auto creates = api.together({"a", "b", "", "d", "e"}, [&](const std::string& title) {
        return collection.create(title.empty() ? R"({"n":1})"
                                               : R"({"title":)" + quote(title) + "}");
    });
    CHECK(Api::outcomes(creates) == Keys{"ok", "ok", "bad_request", "ok", "ok"});
    CHECK(api.stored("title", table).size() == 4);
}

}  // namespace

TEST_SUITE("django") {
    TEST_CASE_FIXTURE(RealServer, "a path that the router reads otherwise is not written to") {
        SUBCASE("with the dialect") {}
        SUBCASE("with only the path") {
            open("defaults: {path: '/{collection}/'}");
        }
        server.seed("alphas", items_of({"a", "v1.2"}));
        server.seed("tickets", R"([{"id":7,"title":"t"}])");
        CHECK(outcome(alphas().remove("a.json")) == "ok");
        CHECK(outcome(store->collection("tickets").remove("007")) == "ok");
        CHECK(outcome(alphas().remove("v1.2")) == "unsupported");
        CHECK(outcome(alphas().remove("v1.3")) == "ok");
        CHECK(find_all({"v1.2"}) == Keys{"v1.2"});
        CHECK(stored_keys() == Keys{"a", "v1.2"});
        CHECK(stored_keys("tickets") == Keys{"7"});
    }

    TEST_CASE_FIXTURE(RealServer, "keys are found where a filter takes the last one, or none") {
        SUBCASE("the last") {
            open(
                "defaults: {path: '/{collection}/', rows: results, fetch: {style: repeat},"
                " paging: {next: next}, query: {fields: {id: {}}, in: {style: repeat}}}");
        }
        SUBCASE("none") {}
        const auto keys = numbered(150);
        server.seed("notes", items_of(keys));
        CHECK(find_all({"k149", "k001", "z", "k120"}, "notes") ==
              Keys{"k149", "k001", "nothing", "k120"});
        CHECK(find_all({"k149", "k001", "z"}, "notes") == Keys{"k149", "k001", "nothing"});
        const auto query = Query().where_in("id", {"k001", "k140", "z"});
        CHECK(keys_of(store->collection("notes").find_many(query).get()) == Keys{"k001", "k140"});
    }

    TEST_CASE_FIXTURE(RealServer, "an order that the server ignores is noticed") {
        std::string rows;
        for (const auto& key : ascending_keys(300)) {
            rows += item_of(key, R"(,"n":1)" + key.substr(1)) + ",";
        }
        server.seed("notes", "[" + rows + R"({"id":"last","n":0}])");
        const auto least = store->collection("notes").find_many(Query().order_by("n").limit(2));
        CHECK(keys_of(least.get()) == Keys{"last", "k00000"});

        open("dialect: django");
        server.seed("notes", items_of({"a"}));
        CHECK(keys_of(store->collection("notes").find_many(Query().limit(1)).get()) == Keys{"a"});
    }

    TEST_CASE_FIXTURE(RealServer,
                      "numbered pages without an order keep their place after a removal") {
        const auto keys = ascending_keys(1500);
        server.seed("notes", items_of(keys));
        const auto notes = store->collection("notes");
        const auto first = notes.find_page().get();
        CHECK(outcome(notes.remove("k00005")) == "ok");
        auto read = keys_of(first.items);
        for (auto page = first; !page.next.empty();) {
            page = notes.find_page(page.next).get();
            std::ranges::copy(keys_of(page.items), std::back_inserter(read));
        }
        CHECK(read == keys);
    }

    TEST_CASE_FIXTURE(RealServer, "a PUT that merges is found out") {
        open("defaults: {path: '/{collection}/'}");
        server.seed("alphas", items_of({"a", "b"}, R"(,"n":1,"tag":"old")"));
        for (const auto* key : {"a", "b", "c"}) {
            CHECK(alphas().upsert(item_of(key, R"(,"n":2)")).get()["tag"].text() == "null");
            CHECK(stored("tag").at(key) == "null");
        }
    }

    TEST_CASE_FIXTURE(RealServer, "options that a reply shows to be wrong are named") {
        server.seed("alphas", items_of(numbered(150)));
        open();
        CHECK_CONTAINS(thrown([&] { alphas().create(item_of("a")).get(); }), "config");
        open("defaults: {path: '/{collection}/', query: {}, paging: {next: next}}");
        CHECK_CONTAINS(message(alphas().find_many(Query())),
                       R"(`rows` of the collection "alphas")");
        open("defaults: {path: '/{collection}/', rows: results, query: {}, paging: {whole: true}}");
        CHECK_CONTAINS(message(alphas().find_many(Query())), "`paging.whole`");
        reopen();
        CHECK_CONTAINS(message(store->collection("alfas").find_first("a")), "`path`");
    }

    TEST_CASE_FIXTURE(RealServer, "a key that the server replaces is no success") {
        const auto create = store->collection("tickets").create(R"({"id":77,"title":"t"})");
        CHECK(outcome(create) == "outcome_unknown");
        CHECK_CONTAINS(message(create), R"(the record "1")");

        server.reset();
        reopen();
        const auto upserts = together({"1", "2", "3"}, [&](auto& key) {
            return store->collection("tickets").upsert(R"({"title":"t","id":)" + key + "}");
        });
        CHECK(outcomes(upserts) == Keys{"unsupported", "unsupported", "outcome_unknown"});
        CHECK(stored_keys("tickets").size() == 1);
    }

    TEST_CASE_FIXTURE(RealServer, "creates against the server's own rate limit are all stored") {
        const auto keys = numbered(60);
        const auto throttled = store->collection("throttled");
        CHECK(outcomes(together(keys, [&](auto& key) { return throttled.create(item_of(key)); })) ==
              Keys(60, "ok"));
        CHECK(stored_keys() == keys);
    }
}

TEST_SUITE("jsonapi") {
    TEST_CASE_FIXTURE(RealServer, "a type is taken from a record, or else the option is named") {
        const auto todos = store->collection("todos");
        CHECK_CONTAINS(message(todos.create(item_of("a"))), "`envelope.type`");
        server.seed("todos", items_of({"x"}));
        CHECK(text(todos.create(item_of("a", R"(,"n":1)")).get()) ==
              R"({"id":"a","n":1,"tag":null,"done":null,"mail":null})");
        CHECK(stored("n", "todos").at("a") == "1");
    }

    TEST_CASE_FIXTURE(RealServer, "a filter that the server refuses is applied here") {
        server.seed("todos", R"([{"id":"a","n":1,"done":true},{"id":"b","n":1,"done":false}])");
        const auto query = Query().where("done", true).where("n", 1);
        CHECK(keys_of(store->collection("todos").find_many(query).get()) == Keys{"a"});
    }
}

TEST_SUITE("pocketbase") {
    TEST_CASE_FIXTURE(RealServer, "keyless creates share batches") {
        check_keyless_creates(*this, "tickets");
    }

    TEST_CASE_FIXTURE(RealServer,
                      "a batch that is rolled back for one bad item stores the others") {
        check_one_bad_create(*this, "tickets");
    }

    TEST_CASE_FIXTURE(RealServer, "a login gives the token that a collection needs") {
        open(
            "dialect: pocketbase, auth: {login: {path: /collections/users/auth-with-password,"
            " body: {identity: user@example.com, password: sheaf-password}, token: token}}",
            "/api");
        server.seed("secrets", items_of({"a"}));
        CHECK(find_all({"a", "z"}, "secrets") == Keys{"a", "nothing"});
    }
}

TEST_SUITE("odata") {
    TEST_CASE_FIXTURE(RealServer, "keyless creates share batches") {
        check_keyless_creates(*this, "tickets");
    }

    TEST_CASE_FIXTURE(RealServer, "one bad part of a batch fails alone") {
        check_one_bad_create(*this, "tickets");
    }

    TEST_CASE_FIXTURE(RealServer,
                      "a link whose name has a dot is followed, and a wrong one named") {
        server.seed("alphas", items_of(ascending_keys(2100)));
        const auto with = [&](const std::string& paging) {
            open("defaults: {rows: value, query: {}, paging: {" + paging + "}}", odata_root);
            return alphas().find_many(Query());
        };
        CHECK(with("next: '@odata.nextLink'").get().size() == 2100);
        const auto mistyped = with("next: odata.nextlink");
        CHECK(outcome(mistyped) == "config");
        CHECK_CONTAINS(message(mistyped), R"(the reply has "@odata.nextLink")");
        // $top limits the whole list, so no page has a link.
        CHECK(outcome(with("next: '@odata.nextLink', size: 1000, size_param: $top")) == "config");
    }

    TEST_CASE_FIXTURE(RealServer, "a quote stays part of a key in a path without the dialect") {
        open(R"yaml(defaults: {rows: value, item_path: "/{collection}('{key}')"})yaml", odata_root);
        server.seed("alphas", items_of({"a", "a'b", "a''b"}));
        CHECK(find_all({"a'b", "a')/x('"}) == Keys{"a'b", "nothing"});
        CHECK(outcome(alphas().remove("a''b")) == "ok");
        CHECK(stored_keys() == Keys{"a", "a'b"});
    }

    TEST_CASE_FIXTURE(RealServer, "records with ETags, and with UUIDs as keys, can be changed") {
        auto config = shipped_config(name);
        config.collections["Books"].key = "ID";
        store = Store::open(config);
        const auto books = store->collection("Books");
        const Key key(books.create(R"({"title":"a"})").get()["ID"]);
        CHECK(books.update(key, R"({"title":"b"})").get()["title"].string() == "b");
        CHECK(outcome(books.remove(key)) == "ok");
        CHECK(server.rows("Books") == "[]");

        server.seed("tagged", items_of({"a"}, R"(,"tag":"t")"));
        CHECK(outcome(store->collection("tagged").upsert(item_of("a", R"(,"n":1)"))) == "ok");
        CHECK(stored("tag", "tagged").at("a") == "null");
    }
}

TEST_SUITE("directus") {
    TEST_CASE_FIXTURE(RealServer,
                      "each keyless create gets its own row from a reply in key order") {
        SUBCASE("with the dialect") {}
        SUBCASE("without it") {
            open(directus_token + std::string("defaults: {path: '/items/{collection}', item: data,"
                                              " rows: data, create: {atomic: true}}"));
        }
        check_keyless_creates(*this, "articles");
    }

    TEST_CASE_FIXTURE(RealServer, "a list that is refused for one bad item stores the others") {
        check_one_bad_create(*this, "articles");
    }

    TEST_CASE_FIXTURE(RealServer, "403 is nothing only in a collection that can be read") {
        server.seed("alphas", items_of({"a"}));
        CHECK(find_all({"z"}) == Keys{"nothing"});
        CHECK(find_all({"z"}, "alfas") == Keys{"unauthorized"});
        const std::string routes = "defaults: {path: '/items/{collection}', item: data, rows: data";
        open(directus_token + routes + "}");
        CHECK(find_all({"z"}) == Keys{"unauthorized"});
        open(directus_token + routes + ", missing: [403]}");
        CHECK(find_all({"a", "z"}) == Keys{"a", "nothing"});
        open(routes + ", missing: [403]}");
        CHECK(find_all({"a", "z"}) == Keys(2, "unauthorized"));
        CHECK(remove_all({"a", "7"}) == Keys(2, "unauthorized"));
    }
}

}  // namespace sheaf::test
