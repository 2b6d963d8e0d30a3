#include "json/select.hpp"

#include <support/checks.hpp>

#include <sheaf/query.hpp>

#include <limits>
#include <string>
#include <vector>

using namespace sheaf;
using sheaf::test::thrown;

namespace {

/// The keys of the items that the query selects.
std::string keys(const Query& query, const std::vector<std::string>& items,
                 std::string_view key_field = "id") {
    const auto text = query.json();
    detail::check_query(Json(text));
    std::string found;
    for (const auto item :
         detail::select(Json(text), key_field, std::vector<Json>(items.begin(), items.end()))) {
        found += (found.empty() ? "" : " ") + item[key_field].key_text().value();
    }
    return found;
}

/// Items a, b, c and so on with these values in "v", stored last first. An empty one is missing.
std::vector<std::string> with_values(const std::vector<std::string>& values) {
    std::vector<std::string> items;
    for (const auto& value : values) {
        const std::string key(1, static_cast<char>('a' + items.size()));
        items.insert(items.begin(),
                     R"({"id":)" + quote(key) + (value.empty() ? "" : R"(,"v":)" + value) + "}");
    }
    return items;
}

std::string refusal(const std::string& query) {
    return thrown([&] { detail::check_query(Json(query)); });
}

}  // namespace

TEST_CASE("a query is written as plugins expect it") {
    CHECK(Query().json() == R"({"where":[]})");
    CHECK(Query()
              .where("a\"b", "x\n")
              .where("n", Compare::gte, 0.1)
              .where_in("t", {1, nullptr, true})
              .order_by("n", Order::descending)
              .limit(0)
              .offset(2)
              .json() == R"({"where":[{"field":"a\"b","compare":"eq","value":"x\u000a"},)"
                         R"({"field":"n","compare":"gte","value":0.1},)"
                         R"({"field":"t","compare":"in","value":[1,null,true]}],)"
                         R"("order":[{"field":"n","descending":true}],"limit":0,"offset":2})");
    CHECK(Query().after(7).json() == R"({"where":[],"after":7})");
    CHECK(Query().after("").json() == R"({"where":[],"after":""})");
    CHECK(Query().limit(UINT64_MAX).json() == R"({"where":[],"limit":9223372036854775807})");
}

TEST_CASE("values of different types are never equal and never in range") {
    const auto items = with_values({"1", R"("1")", "true", "[1]", "{}", "null", "", "false"});
    CHECK(keys(Query().where("v", 1), items) == "a");
    CHECK(keys(Query().where("v", "1"), items) == "b");
    CHECK(keys(Query().where("v", true), items) == "c");
    CHECK(keys(Query().where("v", nullptr), items) == "f g");
    CHECK(keys(Query().where("v", Compare::ne, 1), items) == "b c d e f g h");
    CHECK(keys(Query().where("v", Compare::ne, nullptr), items) == "a b c d e h");
    CHECK(keys(Query().where("v", Compare::gte, 0), items) == "a");
    CHECK(keys(Query().where("v", Compare::lt, "z"), items) == "b");
    CHECK(keys(Query().where("v", Compare::lt, true), items) == "h");
    CHECK(keys(Query().where_in("v", {false, nullptr, "1"}), items) == "b f g h");
    CHECK(keys(Query().where_in("v", {}), items).empty());
}

TEST_CASE("numbers compare by value, and 64-bit integers exactly") {
    const auto items = with_values({"9007199254740993", "9007199254740992", "9007199254740992.0",
                                    "9223372036854775807", "9223372036854775808", "1e999", "-1e999",
                                    "1e-999", "-0.0", "20e-1", "-9223372036854775808"});
    CHECK(keys(Query().where("v", 9007199254740993), items) == "a");
    CHECK(keys(Query().where("v", 9007199254740992), items) == "b c");
    CHECK(keys(Query().where("v", Compare::gt, 9007199254740992.0), items) == "a d e f");
    CHECK(keys(Query().where("v", Compare::gt, INT64_MAX), items) == "e f");
    CHECK(keys(Query().where("v", Compare::lte, INT64_MIN), items) == "g k");
    CHECK(keys(Query().where("v", 0), items) == "h i");
    CHECK(keys(Query().where("v", 2), items) == "j");
    CHECK(keys(Query().order_by("v"), items) == "g k h i j b c a d e f");
}

TEST_CASE("strings compare by their bytes, however they are escaped") {
    const auto items = with_values({R"("\u00e9")", "\"\xC3\xA9\"", R"("z")", R"("Z")", R"("")",
                                    R"("\ud83c\udf3e")", R"("\uffff")"});
    CHECK(keys(Query().where("v", "\xC3\xA9"), items) == "a b");
    CHECK(keys(Query().order_by("v"), items) == "e d c a b g f");
}

TEST_CASE("the key field equals by its text, but is in range and in order by its value") {
    const std::vector<std::string> items{R"({"k.":7,"n":7})", R"({"k.":"8"})", R"({"k.":10})"};
    CHECK(keys(Query(), items, "k.") == "10 7 8");
    CHECK(keys(Query().where("k.", "7"), items, "k.") == "7");
    CHECK(keys(Query().where("k.", Compare::ne, 8), items, "k.") == "10 7");
    CHECK(keys(Query().where_in("k.", {8, "10", "07"}), items, "k.") == "10 8");
    CHECK(keys(Query().where("n", "7"), items, "k.").empty());
    CHECK(keys(Query().where("k.", Compare::gt, 7), items, "k.") == "10");
    CHECK(keys(Query().order_by("k."), items, "k.") == "7 10 8");
    CHECK(keys(Query().after(10), items, "k.") == "7 8");
}

TEST_CASE("null sorts first, and key order breaks ties in both directions") {
    const auto items = with_values({"{}", R"("x")", "2", "true", "null", "2.0", "", "[]"});
    CHECK(keys(Query().order_by("v"), items) == "e g d c f b h a");
    CHECK(keys(Query().order_by("v", Order::descending), items) == "a h b c f d e g");
    CHECK(keys(Query().order_by("v").order_by("id", Order::descending), items) ==
          "g e d f c b h a");
}

TEST_CASE("a dotted path leads through objects only, to the first member of a name") {
    const auto items = with_values({R"({"x":1})", R"([{"x":1}])", "1", R"({"x":2,"x":1})"});
    CHECK(keys(Query().where("v.x", 1), items) == "a");
    CHECK(keys(Query().where("v.x", nullptr), items) == "b c");
    CHECK(keys(Query().where("v.x", Compare::gt, 0).where("v.x", Compare::lt, 2), items) == "a");
}

TEST_CASE("paging applies after the filter and the order") {
    const auto items = with_values({"4", "3", "0", "2", "1"});
    CHECK(keys(Query().where("v", Compare::gt, 0).order_by("v").offset(1).limit(2), items) ==
          "d b");
    CHECK(keys(Query().after("b").offset(1), items) == "d e");
    CHECK(keys(Query().limit(0), items).empty());
    CHECK(keys(Query().offset(UINT64_MAX).limit(UINT64_MAX), items).empty());
}

TEST_CASE("a query that makes no sense is a bad request") {
    const auto nan = std::numeric_limits<double>::quiet_NaN();
    const auto infinity = std::numeric_limits<double>::infinity();
    CHECK(refusal(Query().where("v", nan).json()) ==
          R"(bad_request: invalid query: "v" can only be compared with null, a boolean, )"
          "a finite number or a string");
    CHECK_CONTAINS(refusal(Query().where_in("v", {1, -infinity}).json()), "a finite number");
    CHECK_CONTAINS(refusal(Query().where("v", Json("[1]")).json()), "can only be compared");
    CHECK_CONTAINS(refusal(Query().where("", 1).json()), "a field needs a name");
    CHECK_CONTAINS(refusal(Query().order_by("v").after("a").json()), "cannot be combined");
    for (const std::string query :
         {"[]", "{}", R"({"where":{}})", R"({"where":[1]})", R"({"where":[],"top":1})",
          R"({"where":[{"field":"a","compare":"like","value":1}]})",
          R"({"where":[{"field":"a","compare":"in","value":1}]})",
          R"({"where":[{"field":"a","compare":"eq"}]})", R"({"where":[],"limit":-1})",
          R"({"where":[],"offset":1.5})", R"({"where":[],"after":null})",
          R"({"where":[],"order":[{"field":"a","descending":1}]})"}) {
        CAPTURE(query);
        CHECK(refusal(query).starts_with("bad_request: invalid query: "));
    }
}
