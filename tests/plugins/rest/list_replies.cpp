// Replies to lists of writes whose rows are not what, or not where, they seem.
#include "fixtures.hpp"

namespace sheaf::test {

TEST_CASE_FIXTURE(Faults, "rows of keyless creates are matched by their fields, or not at all") {
    open_styled();
    const auto create = [&](auto& tag) { return alphas().create(R"({"tag":)" + quote(tag) + "}"); };
    server.inject(R"({"status":201,"body":[{"id":1,"tag":"b"},{"id":2,"tag":"a"}]})");
    const auto swapped = together({"a", "b"}, create);
    CHECK(swapped[0].get()["id"].integer() == 2);
    CHECK(swapped[1].get()["id"].integer() == 1);

    server.inject(R"({"status":201,"body":[{"id":3},{"id":4}]})");
    CHECK(outcomes(together({"a", "b"}, create)) == Keys(2, "outcome_unknown"));
    CHECK(outcomes(together({"a", "b"}, create)) == Keys(2, "ok"));
    CHECK(server.methods() == "POST POST POST POST");
}

TEST_CASE_FIXTURE(Faults, "errors in the place of rows are retried or failed, row by row") {
    open_styled();
    const std::string rows = R"(,"status":200,"body":[
        {"id":"a","status":429,"error":{"message":"slow down"}},
        {"id":"b","status":422,"error":{"message":"bad b"}}]})";
    SUBCASE("for creates") {
        server.inject(R"({"match":"many")" + rows);
        CHECK(create_all({"a", "b"}) == Keys{"ok", "bad_request"});
        CHECK(server.rows() == items_of({"a"}));
    }
    server.reset();
    server.seed("alphas", items_of({"a", "b"}));
    SUBCASE("for updates") {
        server.inject(R"({"match":"many")" + rows);
        CHECK(update_all({"a", "b"}, R"({"n":1})") == Keys{"ok", "bad_request"});
        CHECK(server.rows() == R"([{"id":"a","n":1},{"id":"b"}])");
    }
    SUBCASE("for removes") {
        server.inject(R"({"match":"remove")" + rows);
        CHECK(remove_all({"a", "b"}) == Keys{"ok", "bad_request"});
        CHECK(server.rows() == items_of({"b"}));
    }
    SUBCASE("for finds") {
        server.inject(R"({"match":"ids")" + rows);
        for (auto& find :
             together({"a", "b"}, [&](auto& key) { return alphas().find_first(key); })) {
            CHECK(!find.get().value()["error"].exists());
        }
    }
    SUBCASE("for queries") {
        server.inject(R"({"match":"GET")" + rows);
        CHECK(outcome(alphas().find_many(Query())) == "overloaded");
    }
    SUBCASE("for one write") {
        server.inject(R"({"match":"PATCH","status":200,"body":{"record":
            {"id":"a","success":false,"message":"locked"}}})");
        CHECK_CONTAINS(message(alphas().update("a", R"({"n":1})")), "locked");
    }
}

TEST_CASE_FIXTURE(Faults, "records that look like errors are still records") {
    open_styled();
    const Keys keys{"a", "b"};
    const std::string fields = R"(,"status":429,"error":{"code":"slow"})";
    CHECK(create_all(keys, fields) == Keys(2, "ok"));
    CHECK(find_all(keys) == keys);
    CHECK(keys_of(alphas().find_many(Query()).get()) == keys);
    CHECK(update_all(keys, R"({"n":1})") == Keys(2, "ok"));
    CHECK(server.rows() == items_of(keys, fields + R"(,"n":1)"));
}

TEST_CASE_FIXTURE(Faults, "an error without a key is an item's only if the other rows agree") {
    open_styled();
    const auto create = [&](auto& tag) { return alphas().create(R"({"tag":)" + quote(tag) + "}"); };
    const std::string reply =
        R"({"status":200,"body":[{"id":1,"tag":"b"},{"status":422,"error":"bad"}]})";
    server.inject(reply + "," + reply);
    CHECK(outcomes(together({"b", "a"}, create)) == Keys{"ok", "bad_request"});
    CHECK(outcomes(together({"a", "b"}, create)) == Keys(2, "outcome_unknown"));
}

TEST_CASE_FIXTURE(Faults, "a row is not an item's only because the server gave it that key") {
    open_styled();
    server.inject(
        R"({"match":"many","status":201,"body":[{"id":2,"tag":"1"},{"id":3,"tag":"2"}]})");
    const auto creates = together({"01", "2"}, [&](auto& key) {
        return alphas().create(item_of(key, R"(,"tag":)" + quote(key)));
    });
    CHECK(outcomes(creates) == Keys(2, "outcome_unknown"));
}

TEST_CASE_FIXTURE(Faults, "an empty list of changed records is no success") {
    open();
    server.seed("alphas", items_of({"a"}));
    server.inject(R"({"match":"PATCH","status":200,"body":[]})");
    CHECK(update_all({"a"}, R"({"n":1})") == Keys{"backend"});
}

}  // namespace sheaf::test
