// The client over real connections.
#include "connecting.hpp"

#include <set>

namespace sheaf::http {

TEST_CASE_FIXTURE(Connecting, "requests share connections, and no more run at once than allowed") {
    connect(server.url(), R"("max_parallel":3)");
    server.inject(R"({"stall":true,"times":3})");
    std::vector<std::future<Reply>> replies(30);
    std::ranges::generate(replies, [&] { return start(reading()); });
    server.await_requests(3);
    CHECK(server.requests() == 3);
    server.control("resume");
    for (auto& reply : replies) {
        CHECK(reply.get().body == "[]");
    }
    std::set<std::int64_t> connections;
    std::int64_t most = 0;
    for (const auto& arrival : server.arrivals()) {
        connections.insert(arrival["connection"].integer());
        most = std::max(most, arrival["open"].integer());
    }
    CHECK(most == 3);
    CHECK(connections.size() == 3);
}

TEST_CASE_FIXTURE(Connecting, "a group has its own address and headers, and waits for no other") {
    connect(server.url(), R"("max_parallel":1,"groups":{"b":{"headers":{"x-token":"for-b"},)"
                          R"("url":)" +
                              quote(server.origin("other")) + "}}");
    server.inject(R"({"stall":true})");
    auto stalled = start(reading());
    server.await_requests(1);
    CHECK(code(start(reading(), "b").get()) == "ok");
    server.control("resume");
    CHECK(code(stalled.get()) == "ok");
    const auto seen = server.arrivals();
    REQUIRE(seen.size() == 2);
    CHECK(seen[0].header("x-token") == "the-token");
    CHECK(seen[1].header("x-token") == "for-b");
    CHECK("http://" + seen[1].header("host") == server.origin("other"));
}

TEST_CASE_FIXTURE(Connecting, "a request's own headers replace others, and stay with the origin") {
    auto request = reading();
    request.headers = {{"x-token", "its-own"}, {"Accept", "text/plain"}};
    redirect(302, server.origin("other") + "/betas");
    CHECK(code(send(request)) == "ok");
    const auto seen = server.arrivals();
    REQUIRE(seen.size() == 2);
    CHECK(seen[0].header("x-token") == "its-own");
    CHECK(seen[0].header("accept") == "text/plain");
    CHECK(seen[1].header("x-token").empty());
    CHECK(seen[1].header("accept") == "application/json");

    request.headers = {{"If-Match", "1\r\nX-Other: 2"}};
    CHECK_CONTAINS(words(send(request)), "If-Match holds a control character");
    CHECK(server.lines().empty());
}

TEST_CASE_FIXTURE(Connecting, "a compressed reply is unpacked, and the cap counts what comes out") {
    const auto tag = std::string(5000, 'x');
    server.seed("alphas", R"([{"id":"a","tag":")" + tag + "\"}]");
    connect(server.url(), R"("max_reply_size":100000)");
    const auto reply = send(reading("/alphas/a"));
    CHECK(reply.header("content-encoding").has_value());
    CHECK_CONTAINS(server.arrivals().at(0).header("accept-encoding"), "gzip");
    CHECK(Json(reply.body)["tag"].string() == tag);

    server.inject(R"({"spaces":100000},{"spaces":100001},{"spaces":20000000})");
    CHECK(send(reading()).body.size() == 100'000);
    CHECK(code(send(reading())) == "too_large");
    CHECK_CONTAINS(words(send(reading())), "max_reply_size");
}

TEST_CASE_FIXTURE(Connecting, "TLS is verified, against the given authority if there is one") {
    connect(server.origin("secure"));
    CHECK_CONTAINS(words(send(reading())), "certificate");
    CHECK(code(send(writing())) == "unavailable");
    connect(server.origin("misnamed"), trusting());
    CHECK(code(send(reading())) == "unavailable");
    CHECK(server.lines().empty());

    connect(server.origin("secure"), trusting());
    CHECK(code(send(writing())) == "ok");
    connect(server.origin("misnamed"), R"("tls":{"verify":false})");
    CHECK(code(send(reading())) == "ok");
    CHECK(server.methods() == "POST GET");
}

TEST_CASE_FIXTURE(Connecting, "credentials follow a redirect within the origin, and no other") {
    connect("http://user:password@" + server.url().substr(7) + "/?key=query-key");
    redirect(302, "/betas");
    CHECK(code(send(reading())) == "ok");
    redirect(302, server.origin("other") + "/betas?key=query-key");
    CHECK(code(send(reading())) == "ok");
    const auto seen = server.arrivals();
    REQUIRE(seen.size() == 4);
    CHECK(seen[1].header("authorization") == "Basic dXNlcjpwYXNzd29yZA==");
    CHECK(seen[1].header("x-token") == "the-token");
    CHECK("http://" + seen[3].header("host") == server.origin("other"));
    CHECK(seen[3].line() == "GET /betas");
    CHECK(seen[3].header("authorization").empty());
    CHECK(seen[3].header("x-token").empty());
}

TEST_CASE_FIXTURE(Connecting, "a client certificate is shown to its own origin alone") {
    connect(server.origin("secure"),
            trusting(R"(,"cert_file":)" + quote(server.certificate("client.pem")) +
                     R"(,"key_file":)" + quote(server.certificate("client.key"))));
    redirect(302, server.origin("otherSecure") + "/betas");
    CHECK(code(send(reading())) == "ok");
    const auto seen = server.arrivals();
    REQUIRE(seen.size() == 2);
    CHECK(seen[0]["certified"].boolean());
    CHECK(!seen[1]["certified"].boolean());

    redirect(302, server.url() + "/betas");
    CHECK_CONTAINS(words(send(reading())), "drops TLS");
    CHECK(server.requests() == 0);
}

TEST_CASE_FIXTURE(Connecting, "a write follows 307 with its body, but not to another origin") {
    redirect(307, server.origin("other") + "/betas");
    CHECK_CONTAINS(words(send(writing())), "a write stays with its origin");
    CHECK(server.rows("betas") == "[]");
    redirect(307, "/betas");
    CHECK(code(send(writing())) == "ok");
    CHECK(server.rows("betas") == R"([{"id":"a"}])");
}

TEST_CASE_FIXTURE(Connecting, "a read is sent again after a broken reply or a busy gateway") {
    server.inject(R"({"cut":true},{"drop":true},{"status":503})");
    CHECK(send(reading()).body == "[]");
    CHECK(server.requests() == 4);
}

TEST_CASE_FIXTURE(Connecting, "libcurl does not repeat a write whose reused connection dies") {
    CHECK(code(send(reading())) == "ok");
    server.inject(R"({"commit":true,"drop":true})");
    CHECK(code(send(writing())) == "outcome_unknown");
    CHECK(server.methods() == "GET POST");
    CHECK(server.rows() == R"([{"id":"a"}])");
}

TEST_CASE_FIXTURE(Connecting, "a write that cannot connect is tried again, and is not in doubt") {
    connect(server.origin("down"));
    const auto reply = send(writing());
    CHECK(code(reply) == "unavailable");
    CHECK_CONTAINS(words(reply), "tried 4 times");
}

TEST_CASE_FIXTURE(Connecting, "300 creates against a rate limit are all stored") {
    server.control("limit", R"({"requests":20,"milliseconds":200})");
    auto create = writing();
    create.body = "{}";
    CHECK(send_many(create, 300) == "300 ok");
    const auto rows = server.rows();
    CHECK(std::ranges::count(rows, '{') == 300);
}

TEST_CASE_FIXTURE(Connecting, "a reported rate limit holds back the requests that follow") {
    client->report_rate_limit(client->options().endpoint, 50s);
    auto brief = writing();
    brief.deadline = Clock::now() + 10s;
    CHECK(code(send(brief)) == "overloaded");
    CHECK(server.requests() == 0);
}

TEST_CASE_FIXTURE(Connecting, "a write that gets 401 is sent again with a new token") {
    connect(server.url(), R"("auth":{"login":{"path":"/login","body":{},"token":"token"}})");
    server.inject(R"({"match":"login","status":200,"body":{"token":"first"}},)"
                  R"({"match":"login","status":200,"body":{"token":"second"}},{"status":401})");
    CHECK(code(send(writing())) == "ok");
    const auto seen = server.arrivals();
    REQUIRE(seen.size() == 4);
    CHECK(seen[1].header("authorization") == "Bearer first");
    CHECK(seen[2].line() == "POST /login");
    CHECK(seen[3].header("authorization") == "Bearer second");
    CHECK(server.rows() == R"([{"id":"a"}])");
}

TEST_CASE_FIXTURE(Connecting, "a write that waits for a login at close is closed, not in doubt") {
    connect(server.url(), R"("auth":{"login":{"path":"/login","body":{},"token":"token"}})");
    server.inject(R"({"stall":true})");
    auto waiting = start(writing());
    server.await_requests(1);
    client.reset();
    CHECK(code(waiting.get()) == "closed");
}

TEST_CASE_FIXTURE(Connecting, "nothing is sent after the deadline, and a read ends at it") {
    auto late = writing();
    late.deadline = Clock::now();
    CHECK(code(send(late)) == "timeout");
    CHECK(server.requests() == 0);

    server.inject(R"({"stall":true})");
    auto brief = reading();
    brief.deadline = Clock::now() + 50ms;
    CHECK(code(send(brief)) == "timeout");
}

TEST_CASE_FIXTURE(Connecting, "destroying the client tells each request what is known of it") {
    connect(server.url(), R"("max_parallel":2)");
    server.inject(R"({"stall":true,"times":2})");
    auto read = start(reading());
    auto out = start(writing());
    auto waiting = start(writing());
    server.await_requests(2);
    client.reset();
    CHECK(code(read.get()) == "closed");
    CHECK(code(out.get()) == "outcome_unknown");
    CHECK(code(waiting.get()) == "closed");
}

}  // namespace sheaf::http
