// The client over HTTP/2.
#include "connecting.hpp"

#include <curl/curl.h>

namespace sheaf::http {
namespace {

struct Http2 : Connecting {
    Http2() : Connecting("http2") {}

    void connect_to(std::string_view name) {
        server.reset();
        connect(server.origin(name), trusting());
    }
    [[nodiscard]] int processed() const { return std::stoi(server.control("processed")); }
};

bool libcurl_hides_goaway() {
    return curl_version_info(CURLVERSION_NOW)->version_num < 0x075800;
}

Request deleting() {
    return {.method = "DELETE", .target = "/alphas/a", .deadline = Clock::now() + 60s};
}

}  // namespace

TEST_CASE_FIXTURE(Http2, "replies of 204 from nginx all arrive") {
    for (const auto* target : {"/empty", "/alphas"}) {
        // A stalled transfer goes on when any timer fires, so the test looks before one can.
        connect(server.origin("nginx"), trusting() + R"(,"connect_timeout":3600000)");
        for (int round = 0; round < 200; ++round) {
            auto request = round % 2 == 0 ? deleting() : writing();
            request.target = target;
            request.deadline = Clock::now() + 1h;
            auto replies = std::async([&] { return send_many(request, 16); });
            if (replies.wait_for(30s) != std::future_status::ready) {
                client.reset();
            }
            REQUIRE(replies.get() == "16 ok");
        }
    }
}

TEST_CASE_FIXTURE(Http2, "a write that nginx refuses without reading it is not in doubt") {
    for (const std::size_t size : {10U, 500'000U}) {
        connect_to("nginx");
        auto request = writing();
        request.target = "/busy";
        request.body = std::string(size, ' ');
        const auto reply = send(request);
        CHECK(code(reply) == "overloaded");
        CHECK_CONTAINS(words(reply), "tried 4 times");
    }
}

TEST_CASE_FIXTURE(Http2, "writes land once each while nginx keeps ending its connections") {
    for (const auto& request : {writing(), deleting()}) {
        connect_to("recycling");
        CHECK(send_many(request, 300) == "300 ok");
        CHECK(processed() == 300);
    }
}

TEST_CASE_FIXTURE(Http2, "a write is sent again if GOAWAY shows that it was not processed" *
                             doctest::skip(libcurl_hides_goaway())) {
    for (const std::string script :
         {R"(["decline"])", R"(["decline and close"])", R"(["answer","decline"])",
          R"(["answer","decline and close"])", R"(["answer as the last"])"}) {
        for (const auto& request : {writing(), deleting()}) {
            CAPTURE(script);
            CAPTURE(request.method);
            connect_to("scripted");
            server.control("script", script);
            CHECK(words(send(request)) == "ok");
            CHECK(words(send(request)) == "ok");
            CHECK(processed() == 2);
        }
    }
}

TEST_CASE_FIXTURE(Http2, "a write that may have been processed is not sent again") {
    for (const std::string action : {"go away", "reset", "close"}) {
        for (const auto& request : {writing(), deleting()}) {
            CAPTURE(action);
            connect_to("scripted");
            server.control("script", R"(["answer",)" + quote(action) + "]");
            CHECK(code(send(request)) == "ok");
            CHECK(code(send(request)) == "outcome_unknown");
            CHECK(processed() == 2);
        }
    }
}

TEST_CASE_FIXTURE(Http2, "a server that declines every stream is unavailable" *
                             doctest::skip(libcurl_hides_goaway())) {
    connect_to("scripted");
    std::string script = R"(["decline")";
    for (int more = 0; more < 50; ++more) {
        script += R"(,"decline")";
    }
    server.control("script", script + "]");
    CHECK(code(send(writing())) == "unavailable");
    CHECK(processed() == 0);
}

}  // namespace sheaf::http
