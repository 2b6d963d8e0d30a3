#include <sheaf/sdk/base64.hpp>

#include <doctest/doctest.h>

#include <string>
#include <utility>

TEST_CASE("base64 is padded, and reads back") {
    for (const auto& [bytes, text] :
         {std::pair{"", ""}, {"f", "Zg=="}, {"fo", "Zm8="}, {"\xFB\xFF\xBF", "+/+/"}}) {
        std::string out;
        sheaf::plugin::append_base64(out, bytes);
        CHECK(out == text);
        CHECK(sheaf::plugin::decode_base64(out) == bytes);
    }
}

TEST_CASE("no other spelling of base64 is read") {
    for (const auto* text : {"Zg", "Zh==", "Zg==\n", "-_-_", "=Zg="}) {
        CHECK_FALSE(sheaf::plugin::decode_base64(text).has_value());
    }
}
