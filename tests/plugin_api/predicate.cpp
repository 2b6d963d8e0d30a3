// Every comparison is also tested through the host's selection, in tests/core.
#include <sheaf/sdk/predicate.hpp>

#include <support/checks.hpp>

#include <map>
#include <string>

using namespace sheaf;

namespace {

plugin::FieldValue value_of(std::string_view text, bool is_key = false) {
    return plugin::FieldValue(Json(text), is_key);
}

/// It outlives the query's text.
plugin::Predicate predicate_of(const std::string& field, const std::string& compare,
                               const std::string& value) {
    const auto text = R"({"where":[{"field":)" + quote(field) + R"(,"compare":)" + quote(compare) +
                      R"(,"value":)" + value + "}]}";
    return {plugin::read_query(Json(text)), "id"};
}

}  // namespace

TEST_CASE("numbers compare exactly, also between an integer and a double") {
    const auto number = [](std::string_view text) { return plugin::Number(Json(text)); };
    CHECK((number("2") == number("20e-1")));
    CHECK((number("9007199254740993") > number("9007199254740992.0")));
    CHECK((number("9223372036854775807") < number("9223372036854775808")));
    CHECK((number("1e-999") == number("0") && number("-1e999") < number("-1e308")));
    CHECK(number("-7").integer() == -7);
    CHECK((!number("7.0").integer() && number("7.0").real() == 7));
}

TEST_CASE("field values sort by type first, and a missing one is null") {
    std::string_view before = "null";
    for (const auto* text : {"false", "true", "-1", "2.5", R"("")", R"("1")", "[2]", "{}"}) {
        CAPTURE(text);
        CHECK((value_of(before) < value_of(text)));
        before = text;
    }
    CHECK((value_of("") == value_of("null") && value_of("").type() == Json::Type::null));
    CHECK((value_of(R"("\u0061")") == value_of(R"("a")")));
}

TEST_CASE("field values group items, and keys group by their text") {
    const auto groups = [](bool is_key) {
        std::map<plugin::FieldValue, int> counts;
        for (const auto* text : {"7", R"("7")", R"("07")"}) {
            ++counts[value_of(text, is_key)];
        }
        return counts.size();
    };
    CHECK(groups(false) == 3);
    CHECK(groups(true) == 2);
}

TEST_CASE("a field is a dotted path, unless it is the key field") {
    const Json item(R"({"a.b":1,"a":{"b":2}})");
    CHECK(plugin::field_of(item, "a.b", "id").text() == "2");
    CHECK(plugin::field_of(item, "a.b", "a.b").text() == "1");
}

TEST_CASE("a predicate tests each kind of condition") {
    const Json item(R"({"id":7,"n":2,"at":{"city":"Oslo"}})");
    CHECK(predicate_of("n", "eq", "2.0").matches(item));
    CHECK(predicate_of("n", "ne", R"("2")").matches(item));
    CHECK(predicate_of("at.city", "gte", R"("Oslo")").matches(item));
    CHECK(predicate_of("id", "in", R"(["9","7"])").matches(item));
    CHECK(predicate_of("tag", "eq", "null").matches(item));
    CHECK_FALSE(predicate_of("n", "lt", R"("z")").matches(item));
    CHECK_FALSE(predicate_of("id", "gte", R"("7")").matches(item));
    CHECK_FALSE(predicate_of("n", "in", "[]").matches(item));
}

TEST_CASE("a predicate skips the keys up to the query's `after`") {
    const plugin::Predicate predicate(plugin::read_query(Json(R"({"where":[],"after":10})")), "id");
    CHECK(predicate.matches(Json(R"({"id":9})")));
    CHECK_FALSE(predicate.matches(Json(R"({"id":"10"})")));
    CHECK_FALSE(predicate.matches(Json(R"({"id":1})")));
}
