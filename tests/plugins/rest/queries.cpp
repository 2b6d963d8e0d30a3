// Queries and find_all_by. The shared suite covers what they select; this, how it is fetched.
#include "fixtures.hpp"

namespace sheaf::test {
namespace {

void check_finds_by(const Api& api) {
    const auto tags = numbered(15, "t");
    for (const auto& tag : tags) {
        api.server.seed("todos", items_of(numbered(3, tag), R"(,"tag":)" + quote(tag)));
    }
    const auto todos = api.store->collection("todos");
    const auto finds = api.together(tags, [&](auto& tag) { return todos.find_all_by("tag", tag); });
    for (std::size_t at = 0; at < tags.size(); ++at) {
        CHECK(keys_of(finds[at].get()) == numbered(3, tags[at]));
    }
    CHECK(api.server.requests() == 1);
}

}  // namespace

TEST_CASE_FIXTURE(JsonServer, "a tick's find_all_by calls are one request to json-server") {
    check_finds_by(*this);
}

TEST_CASE_FIXTURE(Feathers, "a tick's find_all_by calls are one request to Feathers") {
    check_finds_by(*this);
}

TEST_CASE_FIXTURE(JsonServer, "mapped conditions go to the server, and the rest is done here") {
    server.seed("todos", R"([{"id":"a","n":1,"done":true,"owner":"x"},
                             {"id":"b","n":2,"done":true,"owner":"x"},
                             {"id":"c","n":3,"done":true,"owner":"y"},
                             {"id":"d","n":4,"done":"true","owner":"x"}])");
    const auto query = Query().where("done", true).where("n", Compare::gt, 1).where("owner", "x");
    CHECK(keys_of(store->collection("todos").find_many(query).get()) == Keys{"b"});
    CHECK(server.lines() == "GET /todos?done=true&n_gte=1&_limit=500&_start=0");
}

TEST_CASE_FIXTURE(JsonServer, "a filter that the server ignores selects nothing more") {
    // No record has the field, so json-server answers with all of them.
    server.seed("alphas", items_of({"a", "b"}));
    CHECK(alphas().find_many(Query().where("tag", "x")).get().empty());
    CHECK(alphas().find_all_by("tag", "x").get().empty());
}

TEST_CASE_FIXTURE(JsonServer, "values that no filter can carry still find their records") {
    server.seed("alphas", R"([{"id":"a","tag":""},{"id":"b"},{"id":"c","tag":1.5},
                              {"id":"d","tag":"x&n=1"}])");
    auto tick = store->tick();
    const auto empty = alphas().find_all_by("tag", "");
    const auto null = alphas().find_all_by("tag", nullptr);
    const auto number = alphas().find_all_by("tag", Json("1.50"));
    const auto syntax = alphas().find_all_by("tag", "x&n=1");
    CHECK(keys_of(empty.get()) == Keys{"a"});
    CHECK(keys_of(null.get()) == Keys{"b"});
    CHECK(keys_of(number.get()) == Keys{"c"});
    CHECK(keys_of(syntax.get()) == Keys{"d"});
}

TEST_CASE_FIXTURE(Feathers, "a long `in` is split, and each part is read to its last page") {
    const auto keys = numbered(120);
    server.seed("alphas", items_of(keys, R"(,"n":7)"));
    server.seed("alphas", R"([{"id":"last","n":29},{"id":"other","n":30}])");
    std::vector<Scalar> values;
    values.reserve(30);
    for (int value = 0; value < 30; ++value) {
        values.emplace_back(value);
    }
    CHECK(alphas().find_many(Query().where_in("n", values)).get().size() == 121);
    // Two of them show, once, that the filter takes such a list.
    CHECK(server.requests() == 6);
}

TEST_CASE_FIXTURE(JsonServer, "a query that the options do not map says what it needs") {
    open();
    CHECK(outcome(alphas().find_many(Query())) == "unsupported");
    CHECK_CONTAINS(message(alphas().find_all_by("tag", "x")), "`query` and `paging`");
    CHECK(server.requests() == 0);
}

}  // namespace sheaf::test
