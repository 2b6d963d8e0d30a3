#include "init/url_parts.hpp"

#include <algorithm>
#include <charconv>

namespace sheaf::cli {
namespace {

/// The length of "user:password" at the start of what follows "://", or npos.
std::size_t credentials_size(std::string_view url) {
    const auto authority = url.substr(0, url.find_first_of("/?#"));
    if (const auto at = authority.rfind('@'); at != std::string_view::npos) {
        return at;
    }
    // What is no port is the start of a password in which "/", "?" or "#" is not escaped.
    const auto colon = authority.rfind(':');
    const bool has_port_or_none =
        colon == std::string_view::npos || authority.ends_with(']') ||
        authority.find_first_not_of("0123456789", colon + 1) == std::string_view::npos;
    return has_port_or_none ? std::string_view::npos : url.rfind('@');
}

}  // namespace

std::vector<UrlPart> private_url_parts(std::string_view text, std::string_view ends) {
    std::vector<UrlPart> parts;
    const auto add = [&](UrlPart::Kind kind, std::size_t start, std::size_t stop) {
        if (start < stop) {
            parts.push_back({kind, start, stop - start});
        }
    };
    for (auto at = text.find("://"); at != std::string_view::npos; at = text.find("://", at)) {
        at += 3;
        const auto end = std::min(text.find_first_of(ends, at), text.size());
        if (const auto size = credentials_size(text.substr(at, end - at));
            size != std::string_view::npos) {
            const auto colon = std::min(text.find(':', at), at + size);
            add(UrlPart::Kind::user, at, colon);
            add(UrlPart::Kind::password, colon + 1, at + size);
            at += size;
        }
        if (const auto mark = text.find('?', at); mark < end) {
            add(UrlPart::Kind::query, mark + 1, end);
            at = end;
        }
    }
    return parts;
}

std::string percent_decoded(std::string_view text) {
    std::string decoded;
    for (std::size_t at = 0; at < text.size(); ++at) {
        unsigned byte = 0;
        const char* digits = text.data() + at + 1;
        if (text[at] == '%' && at + 2 < text.size() &&
            std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2) {
            decoded += static_cast<char>(byte);
            at += 2;
        } else {
            decoded += text[at];
        }
    }
    return decoded;
}

}  // namespace sheaf::cli
