// URLs, and keeping secrets out of messages.
#include <http/endpoint.hpp>
#include <support/checks.hpp>

namespace sheaf::http {

TEST_CASE("every byte survives percent-encoding, and none becomes syntax") {
    std::string bytes;
    for (int byte = 0; byte < 256; ++byte) {
        bytes += static_cast<char>(byte);
    }
    const auto encoded = percent_encode(bytes);
    CHECK(encoded.find_first_of("/?#&=+,; \r\n\"") == std::string::npos);
    CHECK(percent_decode(encoded) == bytes);
    CHECK(percent_encode("..") == "%2E%2E");
    CHECK(percent_encode("a.b") == "a.b");
    CHECK(percent_decode("100%") == "100%");
    CHECK(percent_decode("%zz%4") == "%zz%4");
}

TEST_CASE("only http and https URLs are taken, and an origin has one spelling") {
    CHECK(Url::parse("HTTP://API.Example.test:80/v1?a=1#top")->text() ==
          "http://api.example.test/v1?a=1");
    CHECK(Url::parse("https://example.test:8443")->origin == "https://example.test:8443");
    for (const auto* text : {"", "example.test", "file:///tmp/x", "ftp://example.test", "/v1"}) {
        CHECK_MESSAGE(!Url::parse(text), text);
    }
    const auto base = Url::parse("https://example.test/a/b?c=1");
    CHECK(Url::parse("../d", &*base)->text() == "https://example.test/d");
}

TEST_CASE("a target is appended to the address, whose query comes first") {
    const Endpoint endpoint(*Url::parse("http://example.test/v1/?key=abc"), {});
    CHECK(endpoint.url("/todos?id=1").text() == "http://example.test/v1/todos?key=abc&id=1");
    CHECK(endpoint.url("").text() == "http://example.test/v1/?key=abc");
}

TEST_CASE("a server's words lose every form of a secret") {
    const Endpoint endpoint(*Url::parse("http://user:p%40ss-word@example.test/?key=query-key"),
                            {{"X-Token", "Bearer a/b+token"},
                             {"Cookie", "a=first-cookie; b=second-cookie"},
                             {"Accept", "application/json"}});
    CHECK(endpoint.redact("p@ss-word p%40ss-word query-key") == "*** *** ***");
    CHECK(endpoint.redact(R"(a/b+token a\/b+token a%2Fb%2Btoken)") == "*** *** ***");
    CHECK(endpoint.redact("bad second-cookie") == "bad ***");
    CHECK(endpoint.redact("dXNlcjpwQHNzLXdvcmQ=") == "***");
    CHECK(endpoint.redact("application/json") == "application/json");
    CHECK(endpoint.redact(std::string(395, 'x') + "query-key").find("query") == std::string::npos);
}

TEST_CASE("a server's words become one short line of UTF-8") {
    const Endpoint endpoint;
    CHECK(endpoint.redact("a\r\n\tb \xFF \xC3\xA9\n") == "a b ? \xC3\xA9");
    CHECK(endpoint.redact(std::string(100'000, 'x')).size() < 500);
}

}  // namespace sheaf::http
