#include <http/message.hpp>

#include <algorithm>
#include <utility>

namespace sheaf::http {

bool same_name(std::string_view left, std::string_view right) noexcept {
    constexpr auto lower = [](char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; };
    return std::ranges::equal(left, right, {}, lower, lower);
}

void set_header(std::vector<Header>& headers, Header header) {
    std::erase_if(headers, [&](const Header& old) { return same_name(old.name, header.name); });
    headers.push_back(std::move(header));
}

bool is_header_value(std::string_view text) noexcept {
    const auto is_control = [](unsigned char c) { return (c < ' ' && c != '\t') || c == 0x7F; };
    return std::ranges::none_of(text, is_control);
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
