// What callers are told when the server or the network misbehaves.
#include "fixtures.hpp"

namespace sheaf::test {

using namespace std::chrono_literals;

TEST_CASE_FIXTURE(Faults, "429 is sent again after Retry-After, a bounded number of times") {
    open("retries: {max: 2, delay: 1ms}");
    server.inject(R"({"status":429,"headers":{"retry-after":"1"}})");
    CHECK(create_all({"a"}) == Keys{"ok"});
    const auto seen = server.arrivals();
    REQUIRE(seen.size() == 2);
    CHECK(seen[1]["time"].number() - seen[0]["time"].number() >= 1000);

    server.inject(R"({"status":429,"times":100})");
    CHECK(find_all({"a"}) == Keys{"overloaded"});
    CHECK(server.methods() == "GET GET GET");
}

TEST_CASE_FIXTURE(Faults, "a committed POST whose connection drops is not sent again") {
    open_styled();
    Keys keys{"a"};
    SUBCASE("alone") {}
    SUBCASE("in a list") {
        keys = {"a", "b", "c"};
    }
    server.inject(R"({"match":"POST","commit":true,"drop":true})");
    CHECK(create_all(keys) == Keys(keys.size(), "outcome_unknown"));
    CHECK(writes() == "POST");
    CHECK(server.rows() == items_of(keys));
}

TEST_CASE_FIXTURE(Faults, "with an idempotency header it is sent again, under the same key") {
    open("idempotency_header: X-Request-Id, retries: {delay: 1ms}");
    server.inject(R"({"drop":true})");
    CHECK(create_all({"a"}) == Keys{"ok"});
    CHECK(create_all({"b"}) == Keys{"ok"});
    const auto seen = server.arrivals();
    REQUIRE(seen.size() == 3);
    CHECK(seen[0].header("x-request-id").size() == 36);
    CHECK(seen[1].header("x-request-id") == seen[0].header("x-request-id"));
    CHECK(seen[2].header("x-request-id") != seen[0].header("x-request-id"));
}

TEST_CASE_FIXTURE(Faults, "one error object in place of an array reaches every operation") {
    open_styled();
    const Keys keys{"a", "b", "c"};
    server.seed("alphas", items_of(keys));
    for (const std::string status : {"200", "400", "401", "500"}) {
        CAPTURE(status);
        server.inject(R"({"times":99,"body":{"error":"quota spent"},"status":)" + status + "}");
        const auto check = [&](auto call) {
            for (const auto& future : together(keys, call)) {
                CHECK_CONTAINS(message(future), "quota spent");
            }
        };
        check([&](auto& key) { return alphas().find_first(key); });
        check([&](auto& key) { return alphas().find_all_by("tag", key); });
        check([&](auto& key) { return alphas().create(item_of(key + "2")); });
        check([&](auto& key) { return alphas().update(key, R"({"n":1})"); });
        check([&](auto& key) { return alphas().remove(key); });
    }
}

TEST_CASE_FIXTURE(Faults, "a reply that is no list of records never passes for nothing") {
    open("defaults: {fetch: {}, paging: {whole: true}}");
    for (const auto* body : {"", "<html>", R"([{"id":"a"})", "[1]", "{}"}) {
        CAPTURE(body);
        server.inject(R"({"status":200,"times":2,"body":)" + quote(body) + "}");
        CHECK(find_all({"a", "b"}) == Keys{"backend", "backend"});
        CHECK(find_all({"a"}) == Keys{"backend"});
    }
}

TEST_CASE_FIXTURE(Faults, "a key that spoils its list fails alone") {
    open("defaults: {fetch: {}}");
    server.seed("alphas", items_of({"a", "b"}));
    server.inject(R"({"match":"secret","status":403,"times":2})");
    CHECK(find_all({"a", "secret", "b"}) == Keys{"a", "unauthorized", "b"});
}

TEST_CASE_FIXTURE(Faults, "a request that hangs costs the other keys of its batch nothing") {
    auto config = rest_config(server.url(), "defaults: {fetch: {}, limits: {max_keys: 2}}");
    server.seed("alphas", items_of({"a", "b"}));
    server.inject(R"({"match":"id=x","stall":true,"times":9})");
    const Keys expected{"a", "b", "timeout", "timeout"};
    Keys found;
    // On a busy machine, the request that does not hang needs longer too.
    for (config.timeout = 300ms; found != expected && config.timeout < 30s; config.timeout *= 4) {
        store = Store::open(config);
        found = find_all({"a", "b", "x", "y"});
    }
    CHECK(found == expected);
}

TEST_CASE_FIXTURE(Faults, "a write that has timed out is not overtaken on its key") {
    open();
    server.seed("alphas", items_of({"a"}));
    server.inject(R"({"match":"PATCH","stall":true})");
    // On a busy machine, a short time can run out before the write has left.
    for (auto limit = 300ms; writes().empty() && limit < 30s; limit *= 4) {
        alphas().update("a", R"({"n":1})", {.timeout = limit}).wait();
    }
    const auto next = alphas().update("a", R"({"n":2})");
    CHECK(!next.wait_for(100ms));
    server.control("resume");
    CHECK(outcome(next) == "ok");
    CHECK(server.rows() == R"([{"id":"a","n":2}])");
}

TEST_CASE_FIXTURE(Faults, "a list that is too large for the server is halved") {
    open_styled();
    server.inject(R"({"match":"POST","status":413})");
    CHECK(create_all(numbered(8)) == Keys(8, "ok"));
    CHECK(writes() == "POST POST POST");
}

TEST_CASE_FIXTURE(Faults, "a list that failed after it was applied is not reported as unwritten") {
    open_styled();
    server.seed("alphas", items_of({"a", "b"}));
    server.inject(
        R"({"match":"many","commit":true,"status":500},{"match":"PATCH","status":429,"times":99})");
    CHECK(update_all({"a", "b"}, R"({"n":1})") == Keys(2, "outcome_unknown"));

    open_styled("create: {path: /alphas/many, param: items}");
    server.inject(R"({"match":"many","commit":true,"status":500})");
    CHECK(create_all({"c", "d"}, R"(,"n":1)") == Keys(2, "ok"));
    CHECK(server.rows() == items_of({"a", "b", "c", "d"}, R"(,"n":1)"));
}

TEST_CASE_FIXTURE(Faults, "writes that a successful list passed over are sent alone") {
    open_styled();
    server.seed("alphas", items_of({"a", "b"}, R"(,"n":1)"));
    server.inject(R"({"match":"PUT","status":200,"body":[]})");
    const auto upsert = [&](auto& key) { return alphas().upsert(item_of(key)); };
    CHECK(outcomes(together({"a", "b"}, upsert)) == Keys(2, "ok"));
    CHECK(server.rows() == items_of({"a", "b"}));
}

TEST_CASE_FIXTURE(Faults, "a 500 after the commit is not taken for a conflict") {
    open();
    server.inject(R"({"commit":true,"status":500})");
    CHECK(create_all({"a"}, R"(,"n":1)") == Keys{"outcome_unknown"});
}

TEST_CASE_FIXTURE(Faults, "an error names its operation and quotes the server, but no secret") {
    open("headers: {Authorization: Bearer the-token}", "?key=query-key");
    server.inject(R"({"status":401,"body":"the-token has expired for ?key=query-key"})");
    const auto words = message(alphas().find_first("milk"));
    for (const auto* part : {"alphas", "milk", "api", "HTTP 401: *** has expired for ?key=***"}) {
        CHECK_CONTAINS(words, part);
    }
    CHECK(words.find("query-key") == std::string::npos);
}

TEST_CASE_FIXTURE(Faults, "the plugin reaches a private TLS server with ca_file alone") {
    store = Store::open(rest_config(server.origin("secure")));
    CHECK(create_all({"a"}) == Keys{"unavailable"});
    store = Store::open(rest_config(server.origin("secure"),
                                    "tls: {ca_file: '" + server.certificate("ca.pem") + "'}"));
    CHECK(create_all({"a"}) == Keys{"ok"});
}

TEST_CASE_FIXTURE(Faults, "a store closes while requests that nobody waits for are out") {
    open_styled();
    server.inject(R"({"stall":true,"times":2})");
    const auto read = alphas().find_first("a");
    const auto write = alphas().create(item_of("b"), {.group = "other"});
    server.await_requests(2);
    read.cancel();
    write.cancel();
    store.reset();
    CHECK(outcome(read) == "cancelled");
    CHECK(outcome(write) == "outcome_unknown");
}

}  // namespace sheaf::test
