// Getting and renewing tokens, on a simulated clock.
#include "scheduling.hpp"

#include <sheaf/sdk/base64.hpp>
#include <support/files.hpp>

#include <fstream>

namespace sheaf::http {
namespace {

constexpr const char* login_option =
    R"("auth":{"login":{"path":"/login","token":"data.token",)"
    R"("body":{"identity":"ann@example.test","password":"pass word!"}}})";

std::string jwt(const std::string& claims) {
    std::string digits;
    plugin::append_base64(digits, claims);
    std::ranges::replace(digits, '+', '-');
    std::ranges::replace(digits, '/', '_');
    return "head." + digits.substr(0, digits.find('=')) + ".signature";
}

Reply giving(const std::string& token, const std::string& more = "") {
    return {.status = 200, .body = R"({"data":{"token":)" + quote(token) + more + "}}"};
}

struct LoggingIn : Scheduling {
    LoggingIn() {
        configure(login_option);
        server = [this](const Sent& request) {
            if (request.url.find("/login") == std::string::npos) {
                return api(request);
            }
            ++logins;
            issued = request.time;
            return login();
        };
    }
    LoggingIn(const LoggingIn&) = delete;
    LoggingIn& operator=(const LoggingIn&) = delete;

    [[nodiscard]] std::string token() const { return "token-" + std::to_string(logins); }
    [[nodiscard]] std::string refusal(const std::string& more) {
        try {
            configure(more);
        } catch (const plugin::OptionError& error) {
            return error.what();
        }
        return "accepted";
    }

    int logins = 0;
    std::chrono::milliseconds issued{};
    std::function<Reply()> login = [this] { return giving(token()); };
    std::function<Reply(const Sent&)> api = [](const Sent&) { return Reply{.status = 200}; };
};

}  // namespace

TEST_CASE_FIXTURE(LoggingIn, "one login serves all waiting requests, and later ones") {
    submit(100);
    CHECK(run() == "100 ok");
    time += 24h;
    submit(1);
    CHECK(run() == "1 ok");
    CHECK(logins == 1);
    CHECK(sent.front().url == "https://api.test/v1/login");
    CHECK(sent.front().body == R"({"identity":"ann@example.test","password":"pass word!"})");
    CHECK(sent.front().header("authorization").empty());
    CHECK(sent.back().header("authorization") == "Bearer token-1");
}

TEST_CASE_FIXTURE(LoggingIn, "OAuth 2 posts a form, without the API's headers at another origin") {
    configure(R"("headers":{"X-Key":"api-key"},"auth":{"header":"X-Token","oauth2":{)"
              R"("url":"https://id.test/login","client_id":"id","client_secret":"a:b",)"
              R"("scope":"read write","params":{"audience":"a&b"}}})");
    login = [] { return Reply{.status = 200, .body = R"({"access_token":"the-token"})"}; };
    submit(1);
    CHECK(run() == "1 ok");
    CHECK(sent[0].body == "grant_type=client_credentials&scope=read%20write&audience=a%26b");
    CHECK(sent[0].header("content-type") == "application/x-www-form-urlencoded");
    CHECK(plugin::decode_base64(sent[0].header("authorization").substr(6)) == "id:a%3Ab");
    CHECK(sent[0].header("x-key").empty());
    CHECK(sent[1].header("x-token") == "the-token");
    CHECK(sent[1].header("authorization").empty());
}

TEST_CASE_FIXTURE(LoggingIn, "no request carries an expired token, queued or retried") {
    // The server's clock is far from the client's, except in the last case.
    const auto at = [&](std::int64_t base) { return std::to_string(base + issued / 1s); };
    SUBCASE("expires_in") {
        login = [&] { return giving(token(), R"(,"expires_in":"10")"); };
    }
    SUBCASE("exp and iat") {
        login = [&] { return giving(jwt(R"({"iat":)" + at(0) + R"(,"exp":)" + at(10) + "}")); };
    }
    SUBCASE("exp and Date") {
        login = [&] {
            auto reply = giving(jwt(R"({"a":"???>>>","exp":2000000010})"));
            reply.headers = {{"Date", "Wed, 18 May 2033 03:33:20 GMT"}};
            return reply;
        };
    }
    SUBCASE("exp alone") {
        login = [&] { return giving(jwt(R"({"exp":)" + at(1'000'010) + "}")); };
    }
    api = [&](const Sent& request) {
        REQUIRE(request.time < issued + 8s);
        return Reply{.status = sent.size() == 9 ? 429 : 200, .headers = {{"Retry-After", "12"}}};
    };
    timeout = 5min;
    latency = 500ms;
    submit(1000);
    CHECK(run() == "1000 ok");
    CHECK(logins > 3);
    CHECK(logins <= 1 + elapsed() / 5s);
}

TEST_CASE_FIXTURE(LoggingIn, "a token that expired while the machine slept is renewed") {
    login = [&] { return giving(token(), R"(,"expires_in":600)"); };
    submit(1);
    CHECK(run() == "1 ok");
    slept = 1h;
    submit(1);
    CHECK(run() == "1 ok");
    CHECK(sent.back().header("authorization") == "Bearer token-2");
    CHECK(sent.size() == 4);
}

TEST_CASE_FIXTURE(LoggingIn, "an answer that may be meant for a guest is asked for again") {
    bool writes = true;
    int status = 404;
    std::size_t requests = 4;
    SUBCASE("a refused write") {}
    SUBCASE("a read") {
        writes = false;
        status = 200;
    }
    SUBCASE("but not a write that landed") {
        status = 200;
        requests = 2;
    }
    login = [&] {
        latency = 5ms;
        return giving(token(), R"(,"expires_in":10)");
    };
    api = [&](const Sent&) {
        latency = logins == 1 ? 11s : 1s;
        return Reply{.status = logins == 1 ? status : 200};
    };
    submit(1, "", writes);
    CHECK(run() == "1 ok");
    CHECK(sent.size() == requests);
}

TEST_CASE_FIXTURE(LoggingIn, "a 401 renews once for all, and each request is sent again once") {
    configure(std::string(login_option) + R"(,"retries":{"max":0})");
    api = [](const Sent& request) {
        return Reply{.status = request.header("authorization") == "Bearer token-2" ? 200 : 401};
    };
    submit(100);
    CHECK(run() == "100 ok");
    CHECK(logins == 2);

    api = [](const Sent&) { return Reply{.status = 401, .body = "token-2 token-3 pass word!"}; };
    sent.clear();
    submit(1);
    CHECK(run() == "1 unauthorized");
    CHECK(sent.size() == 3);
    CHECK(last_error == "POST https://api.test/v1/todos: HTTP 401: *** *** ***");
    CHECK(options.endpoint.redact("it was token-3") == "it was ***");
}

TEST_CASE("a failed login fails the waiting writes as not landed, and names auth") {
    struct Row {
        Reply reply;
        std::string code;
        std::string words;
    };
    for (const auto& row : std::vector<Row>{
             {{.status = 400, .body = "wrong: pass word!"}, "unauthorized", "HTTP 400: wrong: ***"},
             {{.status = 404}, "unauthorized", "/v1/login: HTTP 404"},
             {{.status = 500}, "unavailable", "HTTP 500"},
             {{.status = 502}, "unavailable", "tried 4 times"},
             {{.status = 307, .headers = {{"Location", "https://other.test/"}}},
              "unauthorized",
              "credentials stay with their origin"},
             {{.status = 200, .body = R"({"token":"s3cret"})"}, "unauthorized", R"("data.token")"},
             {giving("s3cret\r\nX: 1"), "unauthorized", "more than one line"},
             {giving("s3cret", R"(,"expires_in":0)"), "unauthorized", "has expired"}}) {
        CAPTURE(row.words);
        LoggingIn rig;
        rig.login = [&] { return row.reply; };
        rig.submit(50);
        CHECK(rig.run() == "50 " + row.code);
        CHECK(rig.sent.size() == static_cast<std::size_t>(rig.logins));
        CHECK_CONTAINS(rig.last_error, "auth: ");
        CHECK_CONTAINS(rig.last_error, row.words);
        CHECK(rig.last_error.find("s3cret") == std::string::npos);

        rig.login = [] { return giving("mended"); };
        rig.submit(1);
        CHECK(rig.run() == "1 ok");
    }
}

TEST_CASE_FIXTURE(LoggingIn, "a write that waits for a slow login ends before its deadline") {
    timeout = 2s;
    submit(3);
    const auto logging_in = scheduler->take_ready(now());
    CHECK(logging_in.size() == 1);
    CHECK(scheduler->wake_time() == now().steady + 1750ms);
    time += 1750ms;
    CHECK(scheduler->take_ready(now()).empty());
    CHECK(take_outcomes() == "3 timeout");
    CHECK_CONTAINS(last_error, "auth: ");
}

TEST_CASE_FIXTURE(LoggingIn, "a token follows no redirect to another origin") {
    api = [](const Sent& request) {
        return Reply{.status = request.url.starts_with("https://cdn.test") ? 401 : 302,
                     .headers = {{"Location", "https://cdn.test/x?t=token-1&page=2"}}};
    };
    submit(1, "", false);
    CHECK(run() == "1 unauthorized");
    REQUIRE(sent.size() == 3);
    CHECK(sent[2].url == "https://cdn.test/x?page=2");
    CHECK(sent[2].header("authorization").empty());
}

TEST_CASE_FIXTURE(LoggingIn, "a group shares the token, unless it has credentials of its own") {
    configure(std::string(login_option) + R"(,"groups":{"shares":{"headers":{"X-Tenant":"a"}},)" +
              R"("fixed":{"headers":{"authorization":"its own"}},)" +
              R"("apart":{"url":"https://b.test",)" + login_option + "}}");
    std::string tokens;
    for (const auto* group : {"", "shares", "fixed", "apart"}) {
        submit(1, group);
        CHECK(run() == "1 ok");
        tokens += sent.back().header("authorization") + ";";
    }
    CHECK(tokens == "Bearer token-1;Bearer token-1;its own;Bearer token-2;");
    CHECK(sent[sent.size() - 2].url == "https://b.test/login");
}

TEST_CASE_FIXTURE(LoggingIn, "a file is read again after a second, and after a 401") {
    const test::Scratch folder;
    const auto file = (folder.path() / "token").string();
    const auto sent_with = [&](const std::string& text) {
        std::ofstream(file) << text << '\n';
        submit(1);
        return run() == "1 ok" ? sent.back().header("authorization") : last_error;
    };
    std::ofstream(file) << "early";
    configure(R"("auth":{"scheme":"Token","file":)" + quote(file) + "}");
    CHECK(sent_with("first") == "Token first");
    CHECK(sent_with("second") == "Token first");
    time += 1s;
    CHECK(sent_with("second") == "Token second");
    api = [](const Sent& request) {
        return Reply{.status = request.header("authorization") == "Token second" ? 401 : 200};
    };
    CHECK(sent_with("third") == "Token third");
    time += 1s;
    CHECK_CONTAINS(sent_with(""), "auth: the token in " + file + " is empty");
    CHECK_CONTAINS(sent_with(jwt(R"({"exp":999999})")), "has expired");
}

TEST_CASE_FIXTURE(LoggingIn, "a wrong auth option is refused") {
    CHECK_CONTAINS(refusal(R"("auth":{})"), "one of oauth2, login and file");
    CHECK_CONTAINS(refusal(R"("auth":{"login":{"body":{},"token":"t"}})"), "either url or path");
    CHECK_CONTAINS(refusal(R"("auth":{"login":{"path":"login"}})"), "starts with /");
    CHECK_CONTAINS(refusal(R"("auth":{"oauth2":{"path":"/t","client_id":"a"}})"), "client_secret");
    CHECK_CONTAINS(refusal(R"("auth":{"file":"/no/such/file"})"), "cannot read");
    CHECK_CONTAINS(
        refusal(std::string(login_option) + R"(,"groups":{"b":{"url":"http://b.test"}})"),
        "needs an auth of its own");
}

}  // namespace sheaf::http
