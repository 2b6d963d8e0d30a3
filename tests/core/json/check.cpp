#include "json/check.hpp"

#include <support/checks.hpp>

#include <string>

using namespace sheaf;
using namespace sheaf::detail;
using namespace std::string_literals;

namespace {

std::string verdict(const std::string& text, std::size_t depth = max_json_depth) {
    const auto error = check_json(text, depth);
    return error ? std::string(to_string(error->code())) + ": " + error->what() : "ok";
}

bool is_refused(const std::string& text) {
    return verdict(text).starts_with("bad_request: invalid JSON");
}

std::string object_of(int members, const std::string& last) {
    std::string text = "{";
    for (int i = 0; i < members; ++i) {
        text += "\"k" + std::to_string(i) + "\":0,";
    }
    return text + quote(last) + ":0}";
}

}  // namespace

TEST_CASE("every kind of JSON value passes") {
    for (const std::string text :
         {"{}", "[]", "null", "true", "false", "0", "-0", "1.5E+3", R"("")", " \t\r\n{ } \n",
          R"({"a":[1,{"b":[]},"x"],"":{}})", R"("\"\\\/\b\f\n\r\t\u0000\uD83C\udf3e")",
          "\"\x7F\xC3\xA9\xF0\x9F\x8C\xBE\""}) {
        CAPTURE(text);
        CHECK(verdict(text) == "ok");
    }
}

TEST_CASE("numbers of any size pass") {
    CHECK(verdict("[1e999,-1e-999,123456789012345678901234567890,18446744073709551616]") == "ok");
    CHECK(verdict("0." + std::string(5000, '1') + "e" + std::string(50, '9')) == "ok");
}

TEST_CASE("what only looks like JSON is refused") {
    for (const std::string text : {"",
                                   " ",
                                   "{",
                                   "]",
                                   "[1,]",
                                   "[,1]",
                                   "[1 2]",
                                   "[1}",
                                   "{1:2}",
                                   "{'a':1}",
                                   R"({"a":1,})",
                                   R"({"a"})",
                                   R"({"a":})",
                                   R"({"a":1])",
                                   "{}{}",
                                   "{} x",
                                   "01",
                                   "-",
                                   "+1",
                                   "1.",
                                   ".5",
                                   "1e",
                                   "1e+",
                                   "0x1",
                                   "tru",
                                   "True",
                                   "nulll",
                                   "[1]//",
                                   "\"a",
                                   R"("\")",
                                   R"("\x")",
                                   R"("\u12")",
                                   R"("\u+123")",
                                   "\"\n\"",
                                   "\xEF\xBB\xBF{}"}) {
        CAPTURE(text);
        CHECK(is_refused(text));
    }
    CHECK(is_refused("{}\0"s));
}

TEST_CASE("each byte is judged alike at each place in a string") {
    for (int byte = 0; byte < 256; ++byte) {
        const bool plain = byte >= 0x20 && byte < 0x80 && byte != '"' && byte != '\\';
        int agreeing = 0;
        for (std::size_t at = 1; at <= 20; ++at) {
            auto text = quote(std::string(20, '#'));
            text[at] = static_cast<char>(byte);
            agreeing += check_json(text).has_value() != plain ? 1 : 0;
        }
        CAPTURE(byte);
        CHECK(agreeing == 20);
    }
}

TEST_CASE("lone surrogates and bad UTF-8 are refused") {
    for (const std::string inner :
         {R"(\ud800)", R"(\udc00)", R"(\ud800x)", R"(\ud800\u0041)", R"(\udc00\ud800)",
          R"(\ud800\ud800)", "\xC3", "\xC0\xAF", "\xED\xA0\x80", "\xF4\x90\x80\x80", "caf\xE9"}) {
        CAPTURE(inner);
        CHECK(is_refused("\"" + inner + "\""));
        CHECK(is_refused("{\"" + inner + "\":1}"));
    }
}

TEST_CASE("no part of a valid object is valid") {
    const std::string text = R"({"a":[1.5e3,true,null,"\ud83c\udf3e\n"],"b":{"c":false}})";
    for (std::size_t size = 0; size < text.size(); ++size) {
        CHECK(is_refused(text.substr(0, size)));
    }
}

TEST_CASE("nesting is allowed up to the limit") {
    const auto nested = [](std::size_t depth) {
        return std::string(depth, '[') + std::string(depth, ']');
    };
    CHECK(verdict(nested(256), 256) == "ok");
    CHECK(verdict(nested(257), 256) ==
          "too_large: the JSON is nested deeper than the limit of 256");
    CHECK(verdict(R"({"a":1,"b":"[{"})", 1) == "ok");
    CHECK(verdict(R"({"a":{}})", 1).starts_with("too_large"));
    CHECK(verdict(nested(max_json_depth)) == "ok");
    CHECK(verdict(nested(1'000'000)).starts_with("too_large"));
}

TEST_CASE("a name that is repeated in one object is refused, however it is spelt") {
    for (const auto& text :
         {R"({"id":1,"id":2})"s, R"({"id":1,"x":{"y":0},"\u0069d":2})"s, R"([{"a":{"":1,"":1}}])"s,
          object_of(20, "k7"), object_of(500, "k70")}) {
        CAPTURE(text);
        CHECK_CONTAINS(verdict(text), "a member name is repeated");
        CHECK_FALSE(check_json(text, max_json_depth, RepeatedNames::allow).has_value());
    }
    CHECK(verdict(R"({"a":{"a":1,"b":1},"b":[{"a":1},{"a":2}],"A":0})") == "ok");
    CHECK(verdict(R"({"axcde":1,"aycde":2})") == "ok");
    CHECK(verdict(object_of(500, "k500")) == "ok");
}

TEST_CASE("a message says where and why, and quotes nothing") {
    CHECK(verdict(R"({"token":hunter2})") ==
          "bad_request: invalid JSON at byte 10: expected a value");
    CHECK_CONTAINS(verdict(R"({"a":1)"), "the text ends too early");
    CHECK_CONTAINS(verdict(R"({"a":NaN})"), "cannot be NaN or infinite");
    CHECK_CONTAINS(verdict(R"({"a":-Infinity})"), "cannot be NaN or infinite");
}
