#include "json/edit.hpp"

#include <support/checks.hpp>

#include <string>

using namespace sheaf;
using namespace sheaf::detail;

namespace {

/// The edited text, or the error's message.
std::string changed(std::string_view object, std::string_view changes) {
    try {
        return apply_changes(Json(object), Json(changes));
    } catch (const Error& error) {
        CHECK(error.code() == ErrorCode::bad_request);
        return error.what();
    }
}

std::string merged(std::string_view object, std::string_view fields) {
    return merge_fields(Json(object), Json(fields));
}

std::string sum(const std::string& a, const std::string& b) {
    const auto text = changed(R"({"n":)" + a + "}", R"({"inc":{"n":)" + b + "}}");
    return text.starts_with('{') ? std::string(Json(text)["n"].text()) : text;
}

}  // namespace

TEST_CASE("with_member replaces in place, or puts the member first") {
    CHECK(with_member(Json("{}"), "id", "7") == R"({"id":7})");
    CHECK(with_member(Json("{ }"), "id", "7") == R"({"id":7 })");
    CHECK(with_member(Json(R"({ "a": 1.0 })"), "i\"d", "7") == R"({"i\"d":7, "a": 1.0 })");
    CHECK(with_member(Json(R"({"a":1, "id": null})"), "id", "7") == R"({"a":1, "id": 7})");
    CHECK(with_member(Json(R"({"a":{},"a.b":1})"), "a.b", "2") == R"({"a":{},"a.b":2})");
}

TEST_CASE("merge_fields replaces whole top-level fields and appends new ones in their order") {
    CHECK(merged(R"({"a":{"x":1},"b":2})", R"({"z":1,"a":{"y":2},"c":null})") ==
          R"({"a":{"y":2},"b":2,"z":1,"c":null})");
    CHECK(merged("{}", "{}") == "{}");
    CHECK(merged(R"({"a":{"b":1}})", R"({"a.b":2,"":3})") == R"({"a":{"b":1},"a.b":2,"":3})");
    CHECK(merged(R"({"\u0061":1})", R"({"a":2,"\u00e9":3})") == R"({"\u0061":2,"\u00e9":3})");
}

TEST_CASE("an edit keeps every byte that it does not touch") {
    const std::string before =
        "{\n \"big\" : 1e999,\n \"n\" : 1 , \"s\":\"\\u00e9\\/\", \"x\":0.10\n}";
    const std::string after =
        "{\n \"big\" : 1e999,\n \"n\" : 2 , \"s\":\"\\u00e9\\/\", \"x\":0.10\n}";
    CHECK(merged(before, R"({"n":2})") == after);
    CHECK(changed(before, R"({"inc":{"n":1}})") == after);
    CHECK(changed(before, "{}") == before);
}

TEST_CASE("set creates what is missing or null on its way") {
    CHECK(changed(R"({"a":{"k":1},"n":null})",
                  R"({"set":{"x.y.z":1,"a.b":[2],"n.m":3,"x.w":4,"a.k":null}})") ==
          R"({"a":{"k":null,"b":[2]},"n":{"m":3},"x":{"y":{"z":1},"w":4}})");
}

TEST_CASE("unset removes any member, and ignores what is not there") {
    const std::string item = R"({"a":1, "b":{"c":2}, "d":null})";
    CHECK(changed(item, R"({"unset":["a"]})") == R"({ "b":{"c":2}, "d":null})");
    CHECK(changed(item, R"({"unset":["b.c","d"]})") == R"({"a":1, "b":{}})");
    CHECK(changed(item, R"({"unset":["d","b","a","a"]})") == "{}");
    CHECK(changed(item, R"({"unset":["x","x2.y","a.b","d.e","b.c.d"]})") == item);
    CHECK(changed(R"({"a":1})", R"({"unset":["a","b.x"],"set":{"b.y":2}})") == R"({"b":{"y":2}})");
}

TEST_CASE("inc is exact on integers") {
    CHECK(sum("9007199254740992", "1") == "9007199254740993");
    CHECK(sum("9223372036854775806", "1") == "9223372036854775807");
    CHECK(sum("-9223372036854775807", "-1") == "-9223372036854775808");
    CHECK(sum("9223372036854775807", "-9223372036854775808") == "-1");
    CHECK(sum("1.5", "1") == "2.5");
    CHECK(sum("null", "2.50") == "2.50");
    CHECK(changed("{}", R"({"inc":{"a.b":-3}})") == R"({"a":{"b":-3}})");
}

TEST_CASE("inc refuses to overflow or to round an integer") {
    const std::string refusal = R"(cannot increment "n": the sum would overflow or lose digits)";
    CHECK(sum("9223372036854775807", "1") == refusal);
    CHECK(sum("-9223372036854775808", "-1") == refusal);
    CHECK(sum("123456789012345678901234567890", "1") == refusal);
    CHECK(sum("9007199254740993", "1.0") == refusal);
    CHECK(sum("1.7e308", "1.7e308") == refusal);
    CHECK(sum("1e999", "1") == refusal);
}

TEST_CASE("a change that cannot apply is refused, naming its path") {
    CHECK(sum(R"("1")", "1") == R"(cannot increment "n": it is not a number)");
    CHECK(sum("1", R"("1")") == R"(cannot increment "n": the amount is not a number)");
    CHECK(changed(R"({"a":{"b":[1]}})", R"({"set":{"a.b.0":1}})") ==
          R"(cannot set "a.b.0": "a.b" is not an object)");
    CHECK(changed("{}", R"({"set":{"a":1},"unset":["a.b"]})") ==
          R"(cannot unset "a.b": it overlaps the change to "a")");
    CHECK_CONTAINS(changed("{}", R"({"set":{"a":1},"inc":{"a":1}})"), "overlaps");
    for (const std::string path : {"", ".a", "a.", "a..b"}) {
        CHECK_CONTAINS(changed("{}", R"({"set":{")" + path + R"(":1}})"), "has an empty part");
    }
    CHECK_CONTAINS(changed("{}", R"({"push":{}})"), R"(must be "set", "unset" or "inc")");
    CHECK_CONTAINS(changed("{}", R"({"unset":"a"})"), "array of paths");
    CHECK_CONTAINS(changed("[]", "{}"), "not a JSON object");
}

TEST_CASE("a path is allowed up to its limit") {
    std::string path = "a";
    for (std::size_t parts = 1; parts < max_path_depth; ++parts) {
        path += ".a";
    }
    const auto deepest = changed("{}", R"({"set":{")" + path + R"(":1}})");
    CHECK(Json(deepest).at_path(path).text() == "1");
    CHECK_CONTAINS(changed("{}", R"({"set":{")" + path + R"(.a":1}})"), "more than 256 parts");
}

TEST_CASE("a change to a name that a stored item repeats leaves one member or none") {
    const std::string item = R"({"n":1,"x":0,"\u006e":5,"x":9})";
    CHECK(merged(item, R"({"n":2})") == R"({"n":2,"x":0,"x":9})");
    CHECK(with_member(Json(item), "n", "2") == R"({"n":2,"x":0,"x":9})");
    CHECK(changed(item, R"({"inc":{"n":1},"unset":["x"]})") == R"({"n":2})");
}
