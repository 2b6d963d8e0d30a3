#include "ops/request.hpp"

#include "memory/hints.hpp"
#include "text/utf8.hpp"

#include <algorithm>

namespace sheaf::detail {

std::optional<std::string_view> Request::given_meta(std::string_view name) const noexcept {
    if (extras) {
        for (const auto& [known, value] : extras->meta) {
            if (known == name) {
                return value;
            }
        }
    }
    return std::nullopt;
}

SHEAF_NOINLINE Error error_about(const Request& request, ErrorCode code, std::string_view cause,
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
    return {code, as_utf8(std::move(message))};
}

std::optional<std::string> written_key(const Request& write, const Outcome& outcome) {
    if (write.has_key) {
        return write.key;
    }
    return outcome.item ? Json(outcome.item->view())[write.collection->key_field].key_text()
                        : std::nullopt;
}

void throw_first_error(const std::vector<Outcome>& outcomes) {
    for (const auto& outcome : outcomes) {
        if (const auto* error = outcome.error()) {
            throw Error(*error);
        }
    }
}

}  // namespace sheaf::detail
