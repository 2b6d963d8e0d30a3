#include "text/utf8.hpp"

#include <support/checks.hpp>

#include <sheaf/sdk/json_text.hpp>

#include <string>

using namespace sheaf::detail;

TEST_CASE("UTF-8 is told from other bytes, in short and in long texts") {
    CHECK(is_utf8(""));
    CHECK(is_utf8("caf\xC3\xA9"));
    CHECK_FALSE(is_utf8("caf\xE9"));
    CHECK_FALSE(is_utf8(std::string(100, 'a') + "\xC3"));
}

TEST_CASE("text that is not UTF-8 is made fit to print, and other text stays as it is") {
    CHECK(as_utf8("caf\xC3\xA9") == "caf\xC3\xA9");
    CHECK(as_utf8("caf\xE9!") == "caf?!");
}

TEST_CASE("a sequence is UTF-8 exactly if it is the shortest form of a scalar value") {
    const auto is_shortest_form = [](const std::string& bytes) {
        auto point = static_cast<unsigned char>(bytes[0]) & (0x7FU >> bytes.size());
        for (const char byte : bytes.substr(1)) {
            point = (point << 6U) | (static_cast<unsigned char>(byte) & 0x3FU);
        }
        std::string shortest;
        append_utf8(shortest, point);
        return point <= 0x10FFFF && (point < 0xD800 || point > 0xDFFF) && shortest == bytes;
    };
    int wrong = 0;
    for (int first = 0x80; first <= 0xFF; ++first) {
        for (int second = 0; second <= 0xFF; ++second) {
            for (const char* rest : {"", "\x80", "\xC0", "\xBF\xBF", "\x80\xC0", "\xFF\x80"}) {
                const auto bytes =
                    std::string{static_cast<char>(first), static_cast<char>(second)} + rest;
                const auto before = std::string(static_cast<std::size_t>(second % 17), 'a');
                wrong += is_utf8(before + bytes) != is_shortest_form(bytes) ? 1 : 0;
            }
        }
    }
    CHECK(wrong == 0);
}
