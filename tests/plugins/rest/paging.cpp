// Reading a list to its end.
#include "fixtures.hpp"

namespace sheaf::test {
namespace {

constexpr const char* by_offset =
    "defaults: {query: {}, paging: {offset_param: _start, total_header: X-Total-Count}}";

}  // namespace

TEST_CASE_FIXTURE(Faults, "every way of paging reaches the end of a list") {
    const auto keys = numbered(60);
    server.seed("alphas", items_of(keys));
    int requests = 3;
    SUBCASE("offsets and a total") {
        open(by_offset, "/capped");
    }
    SUBCASE("offsets alone, which end at an empty page") {
        open("defaults: {query: {}, paging: {offset_param: _start}}", "/capped");
        requests = 4;
    }
    SUBCASE("page numbers") {
        open("defaults: {query: {}, paging: {page_param: _page, total_header: X-Total-Count}}",
             "/capped");
    }
    SUBCASE("Link headers") {
        open("defaults: {query: {path: '/alphas?_page=1'}, paging: {link_header: true}}",
             "/capped");
    }
    SUBCASE("cursors") {
        open_styled();
    }
    CHECK(keys_of(alphas().find_many(Query()).get()) == keys);
    CHECK(server.requests() == requests);
}

TEST_CASE_FIXTURE(Faults, "a link to the next page cannot lead to another origin") {
    open("defaults: {query: {}, rows: rows, paging: {next: links.next}}");
    server.seed("alphas", items_of({"b"}));
    server.inject(R"({"status":200,"body":{"rows":[{"id":"a"}],"links":{"next":")" +
                  server.origin("other") + R"(/betas?_start=0"}}})");
    CHECK(keys_of(alphas().find_many(Query()).get()) == Keys{"a", "b"});
    CHECK(server.lines() == "GET /alphas | GET /alphas?_start=0");
    CHECK(server.requests() == 2);
}

TEST_CASE_FIXTURE(Faults, "records that move between pages are not lost") {
    auto keys = numbered(60);
    server.seed("alphas", items_of(keys));
    open(by_offset, "/capped");
    SUBCASE("behind one that is removed") {
        server.inject(R"({"match":"_start=24","remove":["alphas","k000"]})");
    }
    SUBCASE("in a list without a fixed order") {
        server.inject(R"({"match":"_start=24","reverse":true})");
    }
    CHECK(keys_of(alphas().find_many(Query()).get()) == keys);
}

TEST_CASE_FIXTURE(Faults, "a list that cannot be read whole is an error, never a part") {
    server.seed("alphas", items_of(numbered(60)));
    const auto failure = [&] { return thrown([&] { alphas().find_many(Query()).get(); }); };
    open("defaults: {query: {}, paging: {offset_param: ignored}}", "/capped");
    CHECK_CONTAINS(failure(), "`paging.offset_param`");
    open("defaults: {query: {}, paging: {whole: true, total_header: X-Total-Count}}", "/capped");
    CHECK_CONTAINS(failure(), "`paging.whole`");
    open_styled("limits: {max_rows: 59}");
    CHECK(failure().starts_with("too_large"));
    open(by_offset, "/capped");
    server.inject(R"({"match":"_start=48","status":401})");
    CHECK(failure().starts_with("unauthorized"));
}

TEST_CASE_FIXTURE(Faults, "a way of paging that is mistyped is named, and gives no short list") {
    server.seed("alphas", items_of(numbered(60)));
    const auto failure = [&] { return thrown([&] { alphas().find_many(Query()).get(); }); };
    open_styled("paging: {next: curser, cursor_param: after}");
    CHECK_CONTAINS(failure(), R"(`paging.next` of the collection "alphas")");
    CHECK_CONTAINS(failure(), R"(the reply has "cursor")");
    open_styled("paging: {next: cursor, cursor_param: aftr}");
    CHECK(failure().starts_with("config"));
    open("defaults: {query: {}, paging: {link_header: true}}", "/capped");
    CHECK_CONTAINS(failure(), "X-Total-Count");
    open("defaults: {query: {}, paging: {offset_param: _page}}", "/capped");
    CHECK(!failure().starts_with("ok"));
}

TEST_CASE_FIXTURE(Faults, "a cursor that has expired does not end its list") {
    open_styled("paging: {next: cursor, cursor_param: after, total: total}");
    server.inject(R"({"status":200,"body":{"result":{"rows":[{"id":"a"}]},"total":9,"cursor":"a"}},
                     {"match":"after","status":410})");
    const auto first = alphas().find_page().get();
    CHECK(outcome(alphas().find_page(first.next)) == "conflict");
}

TEST_CASE_FIXTURE(Faults, "pages that lead round in a circle are an error") {
    open("defaults: {query: {}, paging: {page_param: p, first_page: 0}}");
    server.inject(R"({"match":"p=0","status":200,"body":[{"id":"a"}]},
                     {"match":"p=1","status":200,"body":[{"id":"b"}]},
                     {"match":"p=2","status":200,"body":[{"id":"a"}]})");
    const auto second = alphas().find_page(alphas().find_page().get().next).get();
    CHECK(outcome(alphas().find_page(second.next)) == "config");
}

TEST_CASE_FIXTURE(Faults, "a page 0 that is page 1 is not counted twice") {
    open(
        "defaults: {query: {}, paging: {page_param: _page, first_page: 0, total_header: "
        "X-Total-Count}}",
        "/capped");
    server.seed("alphas", items_of(numbered(75)));
    CHECK_CONTAINS(message(alphas().find_many(Query())), "`paging.first_page`");
}

TEST_CASE_FIXTURE(Faults, "a bare list that is capped without a sign is not taken as whole") {
    open("defaults: {query: {}, paging: {whole: true}}");
    server.inject(R"({"match":"offset=10","status":200,"body":[{"id":"z"}]})");
    server.seed("alphas", items_of(numbered(10)));
    CHECK_CONTAINS(message(alphas().find_many(Query())), "`paging.whole`");
    CHECK(alphas().find_many(Query()).get().size() == 10);
}

TEST_CASE_FIXTURE(Faults, "a last page may have a cursor of its own") {
    open("defaults: {query: {}, rows: rows, paging: {next: next_cursor, cursor_param: after}}");
    server.inject(
        R"({"status":200,"body":{"rows":[{"id":"a"}],"next_cursor":null,"end_cursor":"a"}})");
    CHECK(keys_of(alphas().find_many(Query()).get()) == Keys{"a"});
}

TEST_CASE_FIXTURE(Faults, "pages that are numbered from 0 do not lose the first") {
    open("defaults: {query: {}, paging: {page_param: p}}");
    server.seed("alphas", items_of({"a"}));
    server.inject(R"({"match":"p=1","status":200,"body":[]})");
    CHECK_CONTAINS(message(alphas().find_many(Query())), "`paging.first_page`");
}

}  // namespace sheaf::test
