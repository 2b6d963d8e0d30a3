// Writes: each caller gets the outcome that a request of its own would have had.
#include "fixtures.hpp"

namespace sheaf::test {
namespace {

void check_awkward_keys(const Api& api, const Keys& keys = awkward_keys()) {
    const Keys ok(keys.size(), "ok");
    const auto bystanders = items_of({"a", "b", "x"});
    api.server.seed("alphas", bystanders);
    api.server.seed("betas", bystanders);

    CHECK(api.find_all(keys) == Keys(keys.size(), "nothing"));
    CHECK(api.update_all(keys, R"({"n":0})") == Keys(keys.size(), "not_found"));
    CHECK(api.remove_all(keys) == ok);
    CHECK(api.create_all(keys) == ok);
    CHECK(api.find_all(keys) == keys);
    CHECK(api.update_all(keys, R"({"n":1})") == ok);
    for (const auto& key : keys) {
        CAPTURE(key);
        CHECK(api.alphas().find_first(key).get().value()["n"].text() == "1");
        CHECK(api.alphas().update(key, R"({"n":2})").get()["id"].string() == key);
        CHECK(outcome(api.alphas().remove(key)) == "ok");
    }
    CHECK(api.server.rows() == bystanders);
    CHECK(api.create_all(keys) == ok);
    CHECK(api.remove_all(keys) == ok);
    CHECK(api.server.rows() == bystanders);
    CHECK(api.server.rows("betas") == bystanders);
}

}  // namespace

TEST_CASE_FIXTURE(JsonServer, "awkward keys stay one key's text in paths and repeated parameters") {
    auto keys = awkward_keys();
    std::erase(keys, "..");
    check_awkward_keys(*this, keys);
}

TEST_CASE_FIXTURE(JsonServer, "no write goes to a path that leads away from its key") {
    // json-server answers GET /alphas/%2E%2E with its home page.
    CHECK(update_all({".."}, "{}") == Keys{"not_found"});
    CHECK(create_all({".."}) == Keys{"ok"});
    CHECK(find_all({".."}) == Keys{".."});
    CHECK(remove_all({".."}) == Keys{"unsupported"});
    open();
    CHECK(find_all({".."}) == Keys{".."});
    CHECK(remove_all({".."}) == Keys{"unsupported"});
    CHECK(server.methods().find("DELETE") == std::string::npos);
}

TEST_CASE_FIXTURE(Feathers, "awkward keys stay one key's text in bracketed lists") {
    check_awkward_keys(*this);
}

TEST_CASE_FIXTURE(Faults, "awkward keys stay one key's text in comma-separated lists and bodies") {
    open_styled();
    check_awkward_keys(*this);
}

TEST_CASE_FIXTURE(JsonServer, "with base_url alone, every write takes its ordinary route") {
    open();
    CHECK(alphas().create(R"({"id":"a","n":1})").get()["n"].integer() == 1);
    CHECK(alphas().update("a", R"({"tag":"t"})").get()["n"].integer() == 1);
    CHECK(!alphas().upsert(R"({"id":"a","tag":"u"})").get()["n"].exists());
    CHECK(outcome(alphas().remove("a")) == "ok");
    CHECK(server.lines() ==
          "POST /alphas | GET /alphas/a | PATCH /alphas/a | GET /alphas/a | PUT /alphas/a | "
          "GET /alphas/a | DELETE /alphas/a");

    CHECK(outcome(alphas().remove("a")) == "ok");
    CHECK(outcome(alphas().update("a", "{}")) == "not_found");
    CHECK(alphas().create(R"({"n":2})").get()["id"].integer() == 1);
    CHECK(outcome(alphas().upsert(R"({"id":"b"})")) == "ok");
    CHECK(server.rows() == R"([{"n":2,"id":1},{"id":"b"}])");
    CHECK(outcome(store->collection("absent").create("{}")) == "config");
}

TEST_CASE_FIXTURE(JsonServer, "without a bulk route no array is sent, and a taken key conflicts") {
    server.seed("alphas", items_of({"b"}));
    CHECK(create_all({"a", "b", "c"}) == Keys{"ok", "conflict", "ok"});
    CHECK(keys_of(alphas().find_many(Query()).get()) == Keys{"a", "b", "c"});
}

TEST_CASE_FIXTURE(Feathers, "writes of one kind share requests") {
    const auto keys = numbered(40);
    const Keys ok(40, "ok");
    CHECK(create_all(keys) == ok);
    CHECK(server.methods() == "GET GET GET POST");
    CHECK(update_all(keys, R"({"n":1})") == ok);
    CHECK(server.methods() == "GET GET PATCH PATCH");
    CHECK(server.rows() == items_of(keys, R"(,"n":1)"));
    CHECK(remove_all(keys) == ok);
    CHECK(server.methods() == "GET GET DELETE DELETE");
    CHECK(server.rows() == "[]");
}

TEST_CASE_FIXTURE(Feathers, "a PATCH of many keys carries only updates with the same fields") {
    server.seed("alphas", items_of({"a", "b", "c", "d"}));
    const auto updates = together({"a", "b", "c", "d"}, [&](auto& key) {
        return alphas().update(key, key < "c" ? R"({"n":1})" : R"({"n":2})");
    });
    CHECK(updates[1].get()["n"].integer() == 1);
    CHECK(updates[2].get()["n"].integer() == 2);
    CHECK(server.rows() ==
          R"([{"id":"a","n":1},{"id":"b","n":1},{"id":"c","n":2},{"id":"d","n":2}])");
    CHECK(writes() == "PATCH PATCH");
}

TEST_CASE_FIXTURE(Feathers, "absent keys in a list are left out of its write") {
    server.seed("alphas", items_of({"a", "b"}));
    CHECK(update_all({"a", "x", "y", "z"}, R"({"n":1})") ==
          Keys{"ok", "not_found", "not_found", "not_found"});
    CHECK(writes() == "PATCH");
    CHECK(remove_all({"a", "x", "y", "z"}) == Keys(4, "ok"));
    CHECK(writes() == "DELETE");
    CHECK(server.rows() == items_of({"b"}));
}

TEST_CASE_FIXTURE(Feathers, "one bad item in an array fails alone, and no neighbour is doubled") {
    server.seed("alphas", R"([{"id":"taken","n":1}])");
    const auto creates = together({"a", "bad", "taken", "c", ""}, [&](const std::string& key) {
        return alphas().create(
            key.empty() ? "{}" : item_of(key, key == "bad" ? R"(,"tag":"poison")" : ""));
    });
    CHECK(outcomes(creates) == Keys{"ok", "bad_request", "conflict", "ok", "ok"});
    CHECK_CONTAINS(message(creates[1]), "this tag is not allowed");
    CHECK(alphas().find_many(Query()).get().size() == 4);
    CHECK(alphas().find_first("taken").get().value()["n"].integer() == 1);
}

TEST_CASE_FIXTURE(Feathers, "writes to numeric keys that no filter matches still land") {
    server.seed("tickets", R"([{"id":1},{"id":2},{"id":3}])");
    const auto tickets = store->collection("tickets");
    const auto update = [&](auto& key) { return tickets.update(key, R"({"n":1})"); };
    CHECK(outcomes(together({"1", "3", "4"}, update)) == Keys{"ok", "ok", "not_found"});
    const auto remove = [&](auto& key) { return tickets.remove(key); };
    CHECK(outcomes(together({"1", "2"}, remove)) == Keys{"ok", "ok"});
    CHECK(server.rows("tickets") == R"([{"id":3,"n":1}])");
}

TEST_CASE_FIXTURE(Faults, "routes that take items in a body serve each kind of write") {
    open_styled("limits: {max_items: 10}");
    const auto keys = numbered(20);
    CHECK(create_all(keys) == Keys(20, "ok"));
    CHECK(writes() == "POST POST");

    // The reply holds only a count, so the records are read back.
    const auto updates = together({"k000", "k001", "z"}, [&](auto& key) {
        return alphas().update(key, R"({"tag":)" + quote(key) + "}");
    });
    CHECK(outcomes(updates) == Keys{"ok", "ok", "not_found"});
    CHECK(updates[1].get()["tag"].string() == "k001");
    CHECK(writes() == "PATCH");

    const auto upsert = [&](auto& key) { return alphas().upsert(item_of(key)); };
    CHECK(outcomes(together({"k000", "new"}, upsert)) == Keys{"ok", "ok"});
    CHECK(remove_all({keys.begin() + 1, keys.end()}) == Keys(19, "ok"));
    CHECK(writes() == "PUT POST");
    CHECK(server.rows() == items_of({"k000", "new"}));
}

TEST_CASE_FIXTURE(Faults, "an atomic create route takes keyless items, and a refusal is split up") {
    open_styled();
    const auto creates = together({"a", "b", "c"}, [&](auto& tag) {
        return alphas().create(R"({"tag":)" + quote(tag) + "}");
    });
    CHECK(creates[2].get()["tag"].string() == "c");
    CHECK(creates[2].get()["id"].integer() == 3);
    CHECK(server.requests() == 1);

    server.seed("alphas", items_of({"y"}));
    CHECK(create_all({"x", "y", "z"}) == Keys{"ok", "conflict", "ok"});
}

TEST_CASE_FIXTURE(Faults, "a write that is answered without its record reads it back") {
    open("", "/quiet");
    CHECK(alphas().create(R"({"n":1})").get()["id"].integer() == 1);
    CHECK(alphas().update(1, R"({"tag":"t"})").get()["n"].integer() == 1);
    CHECK(server.methods() == "POST GET GET PATCH GET");

    server.inject(R"({"match":"GET"},{"match":"GET","status":401})");
    const auto unread = alphas().update(1, R"({"n":2})");
    CHECK(outcome(unread) == "outcome_unknown");
    CHECK_CONTAINS(message(unread), "accepted the write");
}

TEST_CASE_FIXTURE(Feathers, "an upsert that no route can carry is refused, and changes nothing") {
    server.seed("alphas", items_of({"a/b"}));
    CHECK(outcome(alphas().upsert(item_of("a/b", R"(,"n":1)"))) == "unsupported");
    CHECK(server.rows() == items_of({"a/b"}));
}

}  // namespace sheaf::test
