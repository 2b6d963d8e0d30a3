// Replies that are late, lost or no GraphQL at all.
#include "examples.hpp"

#include <chrono>

namespace sheaf::test::graphql {
namespace {

/// A tick of two finds and two writes, which leave as an array of two documents.
struct Quartet {
    Quartet(const Yoga& api, std::string_view faults) {
        api.inject(faults);
        auto tick = api.store.tick();
        const auto first = api.alphas.find_first("x");
        const auto second = api.alphas.find_first("y");
        const auto third = api.alphas.create(R"({"id":"a"})");
        const auto fourth = api.alphas.create(R"({"id":"b"})");
        tick.end();
        codes = outcomes(first, second, third, fourth);
        messages = {message(first), message(second), message(third), message(fourth)};
    }

    std::string codes;
    std::vector<std::string> messages;
};

std::string reply(int status, const std::string& body) {
    return R"({"status":)" + std::to_string(status) + R"(,"body":)" + body + "}";
}

/// The outcome of one create that gets this reply.
std::string create_with(const Yoga& api, int status, const std::string& body) {
    api.inject('[' + reply(status, body) + ']');
    return outcome(api.alphas.create(R"({"id":"a"})"));
}

std::string find_with(const Yoga& api, int status, const std::string& body) {
    api.inject('[' + reply(status, body) + ']');
    return outcome(api.alphas.find_first("a"));
}

}  // namespace

TEST_CASE("a server that refuses arrays gets single documents from then on") {
    Unlinked<Yoga> api(Edits{{"}/graphql", "}/closed/graphql"}});
    CHECK(Quartet(api, "[]").codes == "ok ok ok ok ");
    CHECK(api.writes() == R"(["a","b"])");
    CHECK(api.requests() == 5);  // The array, a trivial query in each form, and two documents.
    api.server.reset();
    CHECK(Quartet(api, "[]").codes == "ok ok ok ok ");
    CHECK(api.server.requests() == 2);
}

TEST_CASE_FIXTURE(Unlinked<Yoga>, "an array of another length is not matched by position") {
    const Quartet quartet(*this, '[' + reply(200, R"([{"data":{"f0":null,"f1":null}}])") + ']');
    CHECK(quartet.codes == "ok ok outcome_unknown outcome_unknown ");
}

TEST_CASE_FIXTURE(Unlinked<Yoga>,
                  "after a dropped connection, finds are asked again and writes are not") {
    const Quartet quartet(*this, R"([{"drop":true}])");
    CHECK(quartet.codes == "ok ok outcome_unknown outcome_unknown ");
    CHECK(writes() == R"(["a","b"])");
    CHECK(requests() == 2);
}

TEST_CASE("429 is sent again after Retry-After, a bounded number of times") {
    Unlinked<Yoga> api(Edits{{"      limits:", "      retries: {max: 1}\n      limits:"}});
    const auto start = std::chrono::steady_clock::now();
    CHECK(Quartet(api, R"([{"status":429,"headers":{"retry-after":"1"}}])").codes ==
          "ok ok ok ok ");
    CHECK(std::chrono::steady_clock::now() - start >= std::chrono::seconds(1));
    CHECK(api.requests() == 2);

    CHECK(Quartet(api, R"([{"status":429},{"status":429}])").codes ==
          "overloaded overloaded overloaded overloaded ");
    CHECK(api.requests() == 2);
}

TEST_CASE_FIXTURE(Yoga,
                  "THROTTLED with null data is sent again, if no field can have made it null") {
    inject(
        '[' +
        reply(200,
              R"({"data":null,"errors":[{"message":"Wait","extensions":{"code":"THROTTLED"}}]})") +
        ']');
    const auto results = alphas.create_many({R"({"n":1})", R"({"n":2})"}).get();
    CHECK((results[0] && results[1]));
    CHECK(requests() == 2);
    CHECK(alphas.find_many(Query()).get().size() == 2);
}

TEST_CASE_FIXTURE(Yoga, "a server that refuses every document is not asked once per find") {
    const auto refusal = reply(400, R"({"errors":[{"message":"the account is locked"}]})");
    alphas.find_first("a").get();
    requests();
    inject('[' + refusal + ',' + refusal + ']');
    std::vector<Future<std::optional<Item>>> finds;
    finds.reserve(40);
    auto tick = store.tick();
    for (int n = 0; n < 40; ++n) {
        finds.push_back(alphas.find_first(n));
    }
    tick.end();
    for (const auto& find : finds) {
        CHECK_CONTAINS(message(find), "the account is locked");
    }
    CHECK(requests() == 2);
}

TEST_CASE_FIXTURE(Yoga, "an error that may follow from a sibling's is not final") {
    inject('[' + reply(200, R"({"data":{"f0":null,"f1":null},"errors":[
        {"message":"no row","path":["f0"],"extensions":{"code":"NOT_FOUND"}},
        {"message":"the transaction is aborted","path":["f1"]}]})") +
           ']');
    auto tick = store.tick();
    const auto first = alphas.find_first("a");
    const auto second = alphas.find_first("b");
    tick.end();
    CHECK(outcomes(first, second) == "ok ok ");
    CHECK(requests() == 2);
}

TEST_CASE_FIXTURE(Yoga, "no doubtful reply passes for \"nothing\"") {
    CHECK(find_with(*this, 200, R"({"data":{"f0":null}})") == "ok");
    CHECK(find_with(*this, 404, R"("no such page")") == "backend");
    CHECK(find_with(*this, 200, R"("<html>Sign in</html>")") == "backend");
    CHECK(find_with(*this, 200, R"("{\"data\":{\"f0\":null")") == "backend");
    CHECK(find_with(*this, 200, R"({"data":null})") == "backend");
    CHECK(find_with(*this, 200, R"({"data":{}})") == "backend");
    CHECK(find_with(*this, 200, R"({"data":{"f0":{"n":1}}})") == "backend");
    CHECK(find_with(*this, 200, R"({"data":{"f0":7}})") == "backend");
    CHECK(find_with(*this, 200, R"({"data":{"f0":null},"errors":[{"message":"?"}]})") == "backend");
    CHECK(find_with(*this, 200, R"({"data":{"f0":null},"errors":["?"]})") == "backend");
    const std::string missing = R"({"message":"?","extensions":{"code":"NOT_FOUND"})";
    CHECK(find_with(*this, 200, R"({"errors":[)" + missing + "}]}") == "backend");
    CHECK(find_with(*this, 200,
                    R"({"data":{"f0":null},"errors":[)" + missing + R"(,"path":["f0","tag"]}]})") ==
          "backend");
}

TEST_CASE_FIXTURE(Yoga, "a write is called refused only where the reply proves it") {
    const std::string crash = R"({"errors":[{"message":"Unexpected error."}]})";
    alphas.find_first("a").get();
    CHECK(create_with(*this, 500, R"("Internal Server Error")") == "outcome_unknown");
    CHECK(create_with(*this, 502, R"("Bad Gateway")") == "outcome_unknown");
    CHECK(create_with(*this, 200, R"("<html>")") == "outcome_unknown");
    CHECK(create_with(*this, 200, R"({"data":{}})") == "outcome_unknown");
    CHECK(create_with(*this, 200, R"({"data":{"f0":{"id":"other"}}})") == "outcome_unknown");
    CHECK(create_with(*this, 200, R"({"errors":[{"message":"upstream timed out"}]})") ==
          "outcome_unknown");
    CHECK(create_with(*this, 401, crash) == "unauthorized");
    CHECK(create_with(*this, 413, R"("")") == "too_large");
    CHECK(requests() == 1 + 8);

    // These are only claims. A read shows that the record is not there, or that it may be this one.
    const auto claims = [&] {
        std::string codes;
        for (const auto& [status, body] : {std::pair(500, crash),
                                           {400, crash},
                                           {200, crash},
                                           {200, R"({"data":{"f0":null}})"},
                                           {200, R"({"data":null,"errors":[{"message":"?"}]})"}}) {
            codes += create_with(*this, status, body) + ' ';
        }
        return codes;
    };
    CHECK(claims() == "backend bad_request backend backend backend ");
    alphas.create(R"({"id":"a"})").get();
    CHECK(claims() ==
          "outcome_unknown outcome_unknown outcome_unknown outcome_unknown outcome_unknown ");
    CHECK(writes() == R"(["a"])");
}

TEST_CASE("a secret that the server repeats stays out of the error") {
    const Yoga api(Edits{
        {"      limits:", "      headers: {Authorization: Bearer s3cr3t-token}\n      limits:"}});
    const std::string echo = R"({"message":"bad token s3cr3t-token")";
    for (const auto& body : {R"({"errors":[)" + echo + "}]}",
                             R"({"data":null,"errors":[)" + echo + R"(,"path":["f0"]}]})",
                             R"({"data":{"f0":)" + echo + "}}}", echo + "}"}) {
        api.inject('[' + reply(200, body) + ']');
        CHECK_CONTAINS(message(api.alphas.find_first("a")), "bad token ***");
    }
}

TEST_CASE_FIXTURE(Yoga,
                  "a silent server times out finds, leaves writes unknown, and holds up no close") {
    server.control("hold");
    const CallOptions hurry{.timeout = std::chrono::milliseconds(300)};
    CHECK(outcome(alphas.find_first("x", hurry)) == "timeout");
    const auto write = alphas.create(R"({"id":"a"})", hurry);
    // On a very slow machine, its time may run out before it leaves.
    CHECK((outcome(write) == "outcome_unknown" || outcome(write) == "timeout"));
    store.close();
    CHECK(writes() == "[]");
}

}  // namespace sheaf::test::graphql
