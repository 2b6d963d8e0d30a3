#include "text/utf8.hpp"

#include <simdjson.h>

#include <algorithm>

namespace sheaf::detail {

bool validate_utf8(std::string_view text) noexcept {
    return simdjson::validate_utf8(text.data(), text.size());
}

std::string as_utf8(std::string text) {
    if (!is_utf8(text)) {
        std::ranges::replace_if(
            text, [](char c) { return static_cast<unsigned char>(c) >= 0x80; }, '?');
    }
    return text;
}

}  // namespace sheaf::detail
