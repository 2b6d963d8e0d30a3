// Faults of a batch endpoint. The real ones are in servers.cpp.
#include "fixtures.hpp"

namespace sheaf::test {
namespace {

struct Batches : Faults {
    Batches() {
        open("defaults: {batch: {path: /batch, requests: requests, responses: parts, id: id}}");
    }
    void answer(const std::string& parts) const {
        server.inject(R"({"match":"/batch","status":200,"body":{"parts":[)" + parts + "]}}");
    }
};

}  // namespace

TEST_CASE_FIXTURE(Batches, "parts are matched by their ids, and one without a reply is in doubt") {
    answer(
        R"({"id":"2","status":201,"body":{"id":"c"}},{"id":"0","status":201,"body":{"id":"a"}})");
    CHECK(create_all({"a", "b", "c"}) == Keys{"ok", "outcome_unknown", "ok"});
    CHECK(server.requests() == 1);
}

TEST_CASE_FIXTURE(Batches, "parts that were throttled, or behind a failure, are sent again") {
    answer(R"({"id":"0","status":429},{"id":"1","status":422,"body":{"error":"bad"}})");
    CHECK(create_all({"a", "b", "c"}) == Keys{"ok", "bad_request", "ok"});
    CHECK(find_all({"a", "b", "c"}) == Keys{"a", "nothing", "c"});
}

TEST_CASE_FIXTURE(Batches, "without the endpoint, writes go one by one") {
    CHECK(create_all({"a", "b"}) == Keys(2, "ok"));
    CHECK(server.lines() == "POST /batch | POST /batch | POST /alphas | POST /alphas");
}

TEST_CASE_FIXTURE(Batches, "a refused batch that was not rolled back creates nothing twice") {
    server.seed("alphas", R"([{"id":1,"tag":"a"}])");
    SUBCASE("as a bad request") {
        server.inject(R"({"match":"/batch","status":400})");
    }
    SUBCASE("with the status of a part, which an empty batch does not get") {
        server.inject(R"({"match":"/batch","status":403})");
    }
    const auto creates = together({"a", "b", "c"}, [&](auto& tag) {
        return alphas().create(R"({"tag":)" + quote(tag) + "}");
    });
    CHECK(outcomes(creates) == Keys{"outcome_unknown", "ok", "ok"});
    CHECK(server.rows() == R"([{"id":1,"tag":"a"},{"tag":"b","id":2},{"tag":"c","id":3}])");
}

TEST_CASE_FIXTURE(Batches, "a batch that fails in the server is not sent again") {
    server.inject(R"({"match":"/batch","status":500})");
    CHECK(create_all({"a", "b"}) == Keys(2, "outcome_unknown"));
    CHECK(server.requests() == 1);
}

}  // namespace sheaf::test
