#include "text/utf8.hpp"

#include <support/checks.hpp>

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
