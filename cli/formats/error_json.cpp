#include "formats/error_json.hpp"

#include "formats/json_syntax.hpp"
#include "text/decoder.hpp"

#include <algorithm>

namespace sheaf::cli {

void append_error_members(std::string& out, const Error& error, std::string_view prefix) {
    out += R"("code":")";
    out += to_string(error.code());
    out += R"(","message":)";
    append_message(out, std::string(prefix) + error.what());
}

void append_message(std::string& out, std::string message) {
    if (!is_utf8(message)) {
        std::replace_if(
            message.begin(), message.end(),
            [](char c) { return static_cast<unsigned char>(c) >= 0x80; }, '?');
    }
    append_string(out, message);
}

}  // namespace sheaf::cli
