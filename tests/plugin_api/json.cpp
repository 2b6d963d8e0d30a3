#include <sheaf/json.hpp>

#include <support/checks.hpp>

#include <sheaf/sdk/query.hpp>

#include <algorithm>
#include <string>
#include <vector>

using namespace sheaf;
using namespace std::string_literals;
using sheaf::test::thrown;

namespace {

/// "name=value" for each member, as they are written.
std::string members(std::string_view text) {
    std::string all;
    for (const auto& [name, value] : Json(text)) {
        all.append(name.text()).append("=").append(value.text()).append(";");
    }
    return all;
}

}  // namespace

TEST_CASE("a value knows its type") {
    CHECK(Json().type() == Json::Type::missing);
    CHECK(Json(" \n").type() == Json::Type::missing);
    CHECK(Json(" null ").type() == Json::Type::null);
    CHECK(Json("false").type() == Json::Type::boolean);
    CHECK(Json("-1").type() == Json::Type::number);
    CHECK(Json(R"("")").type() == Json::Type::string);
    CHECK(Json("[]").type() == Json::Type::array);
    CHECK(Json("{}").type() == Json::Type::object);
}

TEST_CASE("iteration gives each value exactly as it is written") {
    CHECK(members(R"( { "a" : 1.50 , "b":[ 1, {"c":"]}"} ],"\u0064":"\\" } )") ==
          R"("a"=1.50;"b"=[ 1, {"c":"]}"} ];"\u0064"="\\";)");
    CHECK(members(R"([1e999,"a\",b",null,[],{}])") == R"(=1e999;="a\",b";=null;=[];={};)");
    for (const auto* empty : {"{}", "[ ]", "{\n}", "1", R"("[1]")", ""}) {
        CHECK(members(empty).empty());
    }
}

TEST_CASE("a value is a range for the standard algorithms") {
    const Json object(R"({"a":1,"b":"two","c":3})");
    const auto is_number = [](const Json& value) { return value.type() == Json::Type::number; };
    CHECK(std::ranges::count_if(object, is_number, &Json::Member::value) == 2);
    CHECK(std::ranges::find_if_not(object, is_number, &Json::Member::value)->name.string() == "b");
    CHECK(std::ranges::distance(Json("7")) == 0);
}

TEST_CASE("a look-up finds the first member of a name, however it is escaped") {
    const Json json(R"({"x":{"id":0},"s":"id","\u0069d":1,"id":2,"":3,"a.b":4,"a":{"b":5}})");
    CHECK(json["id"].text() == "1");
    CHECK(json[""].text() == "3");
    CHECK(json["a.b"].text() == "4");
    CHECK(json.at_path("a.b").text() == "5");
    CHECK_FALSE(json["i"].exists());
    CHECK_FALSE(json["none"]["deeper"].exists());
    CHECK_FALSE(json.at_path("s.id").exists());
    CHECK_FALSE(Json(R"(["id"])")["id"].exists());
}

TEST_CASE("strings are decoded, and quoting undoes that") {
    CHECK(Json(R"("\"\\\/\b\f\n\r\t\u0000")").string() == "\"\\/\b\f\n\r\t\0"s);
    CHECK(Json(R"("\u00e9\u20AC\ud83c\udf3e")").string() == "\xC3\xA9\xE2\x82\xAC\xF0\x9F\x8C\xBE");
    std::string ascii;
    for (int c = 0; c < 128; ++c) {
        ascii += static_cast<char>(c);
    }
    const auto quoted = quote(ascii);
    CHECK(Json(quoted).string() == ascii);
    CHECK(Json(quoted).is_string(ascii));
    CHECK(quoted.find('\n') == std::string::npos);
    CHECK_FALSE(Json(R"("a\\n")").is_string("a\n"));
    CHECK_FALSE(Json("1").is_string("1"));
}

TEST_CASE("integers are exact, and a value of another type is a bad request") {
    CHECK(Json("9223372036854775807").integer() == INT64_MAX);
    CHECK(Json("-9223372036854775808").integer() == INT64_MIN);
    CHECK(Json("25e-1").number() == 2.5);
    CHECK(Json("true").boolean());
    CHECK_FALSE(Json("false").boolean());
    for (const auto* text : {"9223372036854775808", "1.0", "1e2", R"("1")", "null", ""}) {
        CHECK_FALSE(Json(text).is_integer());
        CHECK(thrown([&] { return Json(text).integer(); }) ==
              "bad_request: expected a 64-bit integer");
    }
    CHECK(thrown([] { return Json("1e999").number(); }) == "bad_request: expected a number");
    CHECK(thrown([] { return Json("1").string(); }) == "bad_request: expected a string");
    CHECK(thrown([] { return Json().boolean(); }) == "bad_request: expected true or false");
}

TEST_CASE("only strings and 64-bit integers are keys") {
    CHECK(Json("7").key_text() == "7");
    CHECK(Json(R"("\u0037")").key_text() == "7");
    CHECK(Json("-0").key_text() == "0");
    for (const auto* text : {"7.0", "true", "null", "[7]", "18446744073709551616", ""}) {
        CHECK_FALSE(Json(text).key_text().has_value());
    }
}

TEST_CASE("slices of text that is cut short stay inside it") {
    const std::string whole = R"({"a\\":["\ud83c\udf3e\"",{"b":-1}],"c":"\u00e9"})";
    for (std::size_t size = 0; size <= whole.size(); ++size) {
        const std::vector<char> cut(whole.data(), whole.data() + size);
        const Json json(std::string_view(cut.data(), size));
        CHECK_FALSE(json["none"].exists());
        for (const auto& member : json) {
            const auto text = member.value.text();
            CHECK((text.data() >= cut.data() && text.data() + text.size() <= cut.data() + size));
        }
    }
}

TEST_CASE("read_query takes a query apart, and calls what it does not know unsupported") {
    const auto query = plugin::read_query(
        Json(R"({"where":[{"field":"a.b","compare":"in","value":[1]}],"limit":0,"offset":2,)"
             R"("order":[{"field":"n","descending":true},{"field":"m"}]})"));
    CHECK(query.where.at(0).field == "a.b");
    CHECK(query.where.at(0).compare == plugin::Condition::Compare::in);
    CHECK(query.where.at(0).value.text() == "[1]");
    CHECK((query.order.at(0).descending && !query.order.at(1).descending));
    CHECK((query.limit == 0U && query.offset == 2 && !query.after.exists()));
    for (const auto* newer : {R"({"where":[],"distinct":true})",
                              R"({"where":[{"field":"a","compare":"like","value":1}]})"}) {
        CHECK(thrown([&] { plugin::read_query(Json(newer)); }).starts_with("unsupported"));
    }
}

TEST_CASE("only the control characters that are asked for get short escapes") {
    const auto quoted = [](std::string_view short_escapes) {
        std::string out;
        append_quoted(out, "a\n\b\x01\"\\z", short_escapes);
        return out;
    };
    CHECK(quoted("") == R"("a\u000a\u0008\u0001\"\\z")");
    CHECK(quoted("\n") == R"("a\n\u0008\u0001\"\\z")");
    CHECK(quoted("\b\n\x01") == R"("a\n\b\u0001\"\\z")");
}
