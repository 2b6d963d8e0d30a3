// The translation of operations into requests, and the reading of replies, without a server.
#include <items/items.hpp>
#include <items/matching.hpp>

#include <options/dialects.hpp>
#include <wire/batch_format.hpp>
#include <wire/envelope.hpp>
#include <wire/filter.hpp>
#include <wire/top_rows.hpp>

#include <http/url.hpp>

#include <doctest/doctest.h>

#include <ostream>

namespace sheaf::rest {
namespace {

Routes routes_of(const std::string& options) {
    return RouteTable(Json(with_dialect(Json(options)))).of("todos");
}

Routes routes_of_dialect(const std::string& name) {
    return routes_of(R"({"dialect":)" + quote(name) + "}");
}

/// The position of each item's row, or "-".
std::string owners(std::string_view items, std::string_view rows) {
    const auto elements = [](std::string_view array) {
        std::vector<Json> all;
        for (const auto& element : Json(array)) {
            all.push_back(element.value);
        }
        return all;
    };
    std::string all;
    for (const auto& owner : common::match_rows(elements(items), elements(rows))) {
        all += owner ? std::to_string(*owner) : "-";
    }
    return all;
}

/// Whether rows with these values of `v` show the first two.
bool shows_top(const std::vector<std::string>& values, TextOrder text = TextOrder::keys) {
    const plugin::Predicate all({}, "id");
    TopRows top(
        {.predicate = &all, .key_field = "id", .ordering = {"v"}, .count = 2, .text = text});
    for (const auto& value : values) {
        const Row row{.key = "1", .text = R"({"v":)" + value + "}"};
        top.add({&row, 1});
    }
    return top.has_enough();
}

}  // namespace

TEST_CASE("options are laid over a dialect member by member") {
    const auto routes = routes_of(R"({"dialect":"django","defaults":{"fetch":false},
        "collections":{"todos":{"paging":{"size":5,"page_param":"p"}}}})");
    CHECK(!routes.fetch);
    CHECK(routes.paging.size == 5);
    CHECK(routes.paging.size_param == "page_size");
    CHECK(routes.paging.next.empty());
    CHECK(routes.item_path == "/{collection}/{key}/");
    CHECK(routes_of(R"({"dialect":"odata","collections":{"todos":{"path":"/Todos"}}})").item_path ==
          "/Todos({literal})");
}

TEST_CASE("each filter language keeps text as text") {
    const FilterValue value{R"(a'"b)"};
    const FilterValue backslash{R"(a\)"};
    CHECK(literal(*routes_of_dialect("odata").filter, value) == R"('a''"b')");
    CHECK(literal(*routes_of_dialect("odata").filter, backslash) == R"('a\')");
    CHECK(literal(*routes_of_dialect("pocketbase").filter, value) == R"("a'\"b")");
    CHECK(literal(*routes_of_dialect("pocketbase").filter, backslash).empty());
    CHECK(literal(*routes_of_dialect("postgrest").filter, backslash) == R"("a\\")");
    const auto odata = *routes_of_dialect("odata").filter;
    CHECK(condition_text(odata, odata.eq, "tag", {"{field}"}) == "tag eq '{field}'");
}

TEST_CASE("the parameters of an order share their names") {
    const auto query = [](const std::string& dialect) {
        return http::percent_decode(
            order_query(*routes_of_dialect(dialect).query.order, {{"n", true}, {"id", false}}));
    };
    CHECK(query("odata") == "$orderby=n desc,id asc");
    CHECK(query("json-server") == "_sort=n,id&_order=desc,asc");
    CHECK(query("feathers") == "$sort[n]=-1&$sort[id]=1");
    CHECK(query("postgrest") == "order=n.desc.nullslast,id.asc.nullsfirst");
}

TEST_CASE("an item goes into an envelope and comes out as it was") {
    const auto envelope = routes_of_dialect("jsonapi").envelope;
    const std::string item = R"({"id":"7","x":1.10,"relationships":{"a":{"data":null}}})";
    const auto record = wrap_record(envelope, Json(item), "id", "7", "Todo");
    CHECK(
        record ==
        R"({"type":"Todo","id":"7","relationships":{"a":{"data":null}},"attributes":{"x":1.10}})");
    CHECK(common::holds(Json(unwrap_record(envelope, Json(record), "id")), Json(item)));
}

TEST_CASE("a path may lead through members whose names have dots") {
    const Json body(R"({"@odata.count":3,"a":{"b.c":{"d":4}}})");
    CHECK(common::member_at(body, "@odata.count").text() == "3");
    CHECK(common::member_at(body, "a.b.c.d").text() == "4");
    CHECK(!common::member_at(body, "a.b").exists());
}

TEST_CASE("a row is an item's only on the evidence of its fields") {
    CHECK(owners(R"([{"a":1},{"a":2}])", R"([{"a":2.0},{"a":1}])") == "10");
    CHECK(owners(R"([{"a":1},{"a":1}])", R"([{"a":1},{"a":1}])") == "01");
    CHECK(owners(R"([{"a":1},{"a":1,"b":2}])", R"([{"a":1,"b":2},{"a":1,"b":0}])") == "10");
    CHECK(owners(R"([{"a":1,"pw":"x"},{"a":2,"pw":"y"}])", R"([{"a":2},{"a":1}])") == "10");
    CHECK(owners(R"([{"a":1,"pw":"x"},{"a":1,"pw":"y"}])", R"([{"a":1},{"a":1}])") == "--");
}

TEST_CASE("a list shows its first rows only while it keeps Sheaf's order") {
    CHECK(shows_top({"null", "1", "2"}));
    CHECK(!shows_top({"1", "2", "2"}));
    CHECK(!shows_top({"1", "2", "3", "null"}));
    CHECK(!shows_top({R"("a")", R"("b")", R"("c")"}));
    CHECK(shows_top({R"("a")", R"("b")", R"("c")"}, TextOrder::all));
    CHECK(!shows_top({R"("1.5")", R"("2.5")", R"("3.5")"}, TextOrder::all));
}

TEST_CASE(
    "replies by position count only if there is one for each part, or they stop at a failure") {
    const auto statuses = [](std::string_view body) {
        std::string all;
        for (const auto& reply : read_batch_replies({}, Json(body), 3)) {
            all += reply ? std::to_string(reply->status) + " " : "- ";
        }
        return all;
    };
    CHECK(statuses(R"([{"status":200},{"status":204},{"status":404}])") == "200 204 404 ");
    CHECK(statuses(R"([{"status":200},{"status":404}])") == "200 404 - ");
    CHECK(statuses(R"([{"status":200},{"status":200}])") == "- - - ");
}

}  // namespace sheaf::rest
