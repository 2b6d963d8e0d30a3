#include <http/message.hpp>

#include <algorithm>

namespace sheaf::http {

bool same_name(std::string_view left, std::string_view right) noexcept {
    constexpr auto lower = [](char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; };
    return std::ranges::equal(left, right, {}, lower, lower);
}

std::optional<std::string_view> Reply::header(std::string_view name) const noexcept {
    for (const auto& header : headers) {
        if (same_name(header.name, name)) {
            return header.value;
        }
    }
    return std::nullopt;
}

}  // namespace sheaf::http
