// A request's way through retries and redirects, stepped by hand.
#include <http/exchange.hpp>
#include <support/checks.hpp>

namespace sheaf::http {
namespace {

using namespace std::chrono_literals;

Attempt answered(int status, std::vector<Header> headers = {}, std::string body = {}) {
    return {.reply = {status, std::move(headers), std::move(body)}, .sent = true};
}

Attempt broken(bool sent) {
    return {.fault = Fault::network, .detail = "reset", .sent = sent};
}

struct Stepping {
    Exchange start(bool writes, std::string key = {}) const {
        return {options, endpoint,
                Request{.method = writes ? "POST" : "GET",
                        .target = "/todos",
                        .body = writes ? "{}" : "",
                        .writes = writes,
                        .idempotency_key = std::move(key),
                        .deadline = now + 60s}};
    }
    /// "ok", an error's code, or how many milliseconds to wait.
    std::string step(Exchange& exchange, Attempt attempt, double chance = 0) const {
        if (const auto next = exchange.advance(std::move(attempt), now, chance)) {
            return std::to_string((*next - now) / 1ms);
        }
        const auto& error = exchange.reply().error;
        return std::string(error ? to_string(error->code()) : "ok");
    }
    std::string once(bool writes, Attempt attempt) const {
        auto exchange = start(writes);
        return step(exchange, std::move(attempt));
    }

    Options options;
    Endpoint endpoint{*Url::parse("https://api.test/?key=query-key"), {{"X-Token", "the-token"}}};
    Clock::time_point now;
};

}  // namespace

TEST_CASE_FIXTURE(Stepping, "each status has its code, for a read and for a write") {
    struct Row {
        int status;
        std::string read;
        std::string write;
    };
    options.retries.max = 0;
    for (const auto& row : std::vector<Row>{{200, "ok", "ok"},
                                            {400, "bad_request", "bad_request"},
                                            {401, "unauthorized", "unauthorized"},
                                            {403, "unauthorized", "unauthorized"},
                                            {404, "not_found", "not_found"},
                                            {405, "unsupported", "unsupported"},
                                            {408, "timeout", "timeout"},
                                            {409, "conflict", "conflict"},
                                            {413, "too_large", "too_large"},
                                            {422, "bad_request", "bad_request"},
                                            {429, "overloaded", "overloaded"},
                                            {431, "too_large", "too_large"},
                                            {500, "backend", "backend"},
                                            {502, "unavailable", "outcome_unknown"},
                                            {503, "unavailable", "outcome_unknown"},
                                            {504, "timeout", "outcome_unknown"},
                                            {524, "backend", "outcome_unknown"}}) {
        CAPTURE(row.status);
        CHECK(once(false, answered(row.status)) == row.read);
        CHECK(once(true, answered(row.status)) == row.write);
    }
}

TEST_CASE_FIXTURE(Stepping, "the delay doubles up to its cap, and the retries end") {
    options.retries = {.max = 4, .delay = 100ms, .max_delay = 500ms};
    auto exchange = start(false);
    CHECK(step(exchange, answered(503)) == "100");
    CHECK(step(exchange, broken(true)) == "200");
    CHECK(step(exchange, answered(429), 1) == "200");
    CHECK(step(exchange, answered(502)) == "500");
    CHECK(step(exchange, answered(503, {}, "come back later")) == "unavailable");
    CHECK(std::string(exchange.reply().error->what()) ==
          "GET https://api.test/todos: HTTP 503: come back later (tried 5 times)");
}

TEST_CASE_FIXTURE(Stepping, "Retry-After is obeyed, unless nobody would wait that long") {
    const auto after = [](const char* value) {
        return answered(429, {{"retry-after", value}, {"Date", "Mon, 01 Jan 2024 10:00:00 GMT"}});
    };
    CHECK(once(false, after("7")) == "7000");
    CHECK(once(true, after("Mon, 01 Jan 2024 10:00:09 GMT")) == "9000");
    CHECK(once(false, after("soon")) == "100");
    CHECK(once(false, after("61")) == "overloaded");
    CHECK(once(false, after("99999999999999999999999")) == "overloaded");
    CHECK(once(true, answered(503, {{"Retry-After", "2"}})) == "2000");
}

TEST_CASE_FIXTURE(Stepping, "a write is sent again only if it never left, or has a key") {
    CHECK(once(true, broken(false)) == "100");
    CHECK(once(true, broken(true)) == "outcome_unknown");
    CHECK(once(true, {.fault = Fault::deadline, .sent = true}) == "outcome_unknown");
    CHECK(once(true, {.fault = Fault::deadline}) == "timeout");

    auto keyed = start(true, "a key\r\n");
    CHECK(keyed.headers().back().value == "a%20key%0D%0A");
    CHECK(step(keyed, broken(true)) == "100");
    // The first attempt may have landed, whatever the second is told.
    CHECK(step(keyed, answered(401)) == "outcome_unknown");
}

TEST_CASE_FIXTURE(Stepping, "credentials do not come back once a redirect has left the origin") {
    auto exchange = start(false);
    CHECK(step(exchange, answered(302, {{"Location", "/moved?key=query-key"}})) == "0");
    CHECK(exchange.headers().size() == 1);
    const auto* away = "https://cdn.test/x?key=query-key&t=the-token&page=2";
    CHECK(step(exchange, answered(302, {{"Location", away}})) == "0");
    CHECK(exchange.url().text() == "https://cdn.test/x?page=2");
    CHECK(exchange.headers().empty());
    CHECK(step(exchange, answered(302, {{"Location", "https://api.test/admin"}})) == "0");
    CHECK(exchange.headers().empty());
}

TEST_CASE_FIXTURE(Stepping, "unsafe redirects are refused") {
    const auto to = [](int status, const char* url) {
        return answered(status, {{"Location", url}});
    };
    CHECK(once(false, to(302, "http://api.test/todos")) == "backend");
    CHECK(once(false, to(302, "file:///tmp/x")) == "backend");
    CHECK(once(false, answered(302)) == "backend");
    CHECK(once(true, to(307, "https://other.test/todos")) == "backend");
    CHECK(once(true, to(301, "/moved")) == "backend");
    CHECK(once(true, to(302, "/moved")) == "outcome_unknown");
    CHECK(once(true, to(308, "/moved")) == "0");

    auto looping = start(false);
    for (int turn = 0; turn < 5; ++turn) {
        CHECK(step(looping, to(302, "/todos")) == "0");
    }
    CHECK(step(looping, to(302, "/todos")) == "backend");
}

TEST_CASE_FIXTURE(Stepping, "303 fetches a write's result, and failing to does not undo it") {
    auto exchange = start(true);
    CHECK(step(exchange, answered(303, {{"Location", "/todos/1"}})) == "0");
    CHECK(exchange.request().method == "GET");
    CHECK(exchange.request().body.empty());
    CHECK(step(exchange, answered(404)) == "outcome_unknown");
}

TEST_CASE_FIXTURE(Stepping, "an error page is quoted without its markup or the token") {
    auto exchange = start(false);
    const auto* page = "<html><head><style>p{}</style></head><body><p>bad the-token</p></body>";
    CHECK(step(exchange, answered(400, {{"Content-Type", "text/html"}}, page)) == "bad_request");
    CHECK(std::string(exchange.reply().error->what()) ==
          "GET https://api.test/todos: HTTP 400: bad ***");
}

}  // namespace sheaf::http
