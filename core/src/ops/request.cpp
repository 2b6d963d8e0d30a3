#include "ops/request.hpp"

#include "data/json_check.hpp"
#include "memory/hot.hpp"

#include <algorithm>

namespace sheaf::detail {

SHEAF_APART Error error_about(const Request& request, ErrorCode code, std::string_view cause,
                              std::string_view plugin) {
    std::string message(to_string(request.type));
    if (request.has_key) {
        message += ' ';
        append_quoted(message, request.key);
    }
    if (!request.collection->name.empty()) {
        message += " in ";
        append_quoted(message, request.collection->name);
    }
    if (!plugin.empty()) {
        message += " (plugin ";
        append_quoted(message, plugin);
        message += ')';
    }
    message += ": ";
    message += cause;
    // A backend's words may be any bytes, but a message must be fit to print and to put in JSON.
    std::ranges::replace(message, '\0', '?');
    if (!is_utf8(message)) {
        std::ranges::replace_if(
            message, [](char c) { return static_cast<unsigned char>(c) >= 0x80; }, '?');
    }
    return {code, message};
}

}  // namespace sheaf::detail
