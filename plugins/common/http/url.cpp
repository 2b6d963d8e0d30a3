#include <http/url.hpp>

#include <http/libcurl.hpp>

#include <algorithm>
#include <charconv>
#include <memory>

namespace sheaf::http {
namespace {

std::string part(CURLU* url, CURLUPart which, unsigned flags = 0) {
    char* text = nullptr;
    curl_url_get(url, which, &text, flags);
    const std::unique_ptr<char, decltype(&curl_free)> owner(text, &curl_free);
    return text != nullptr ? text : "";
}

bool is_loopback(std::string_view host) {
    const bool numeric = host.find_first_not_of("0123456789.") == std::string_view::npos;
    return host == "localhost" || host == "[::1]" || (numeric && host.starts_with("127."));
}

}  // namespace

std::string percent_encode(std::string_view text) {
    constexpr std::string_view hex = "0123456789ABCDEF";
    // Alone, "." and ".." would be steps in a path.
    const bool keep_dots = text != "." && text != "..";
    std::string out;
    out.reserve(text.size());
    for (const char c : text) {
        if ((c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
            c == '-' || c == '_' || c == '~' || (c == '.' && keep_dots)) {
            out += c;
        } else {
            const auto byte = static_cast<unsigned char>(c);
            out += '%';
            out += hex[byte >> 4U];
            out += hex[byte & 0xFU];
        }
    }
    return out;
}

std::string percent_decode(std::string_view text) {
    std::string out;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char* first = text.data() + at + 1;
        unsigned char byte = 0;
        if (text[at] == '%' && at + 2 < text.size() &&
            std::from_chars(first, first + 2, byte, 16).ptr == first + 2) {
            out += static_cast<char>(byte);
            at += 2;
        } else {
            out += text[at];
        }
    }
    return out;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> parts;
    for (auto at = text.find(separator); at != std::string_view::npos; at = text.find(separator)) {
        parts.push_back(text.substr(0, at));
        text.remove_prefix(at + 1);
    }
    parts.push_back(text);
    return parts;
}

std::string_view trim(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n"), text.size()));
    return text.substr(0, text.find_last_not_of(" \t\r\n") + 1);
}

std::optional<Url> Url::parse(std::string_view text, const Url* base) {
    start_libcurl();
    const std::unique_ptr<CURLU, decltype(&curl_url_cleanup)> handle(curl_url(), &curl_url_cleanup);
    const auto set = [&](const std::string& whole) {
        return whole.find('\0') == std::string::npos &&
               curl_url_set(handle.get(), CURLUPART_URL, whole.c_str(), 0) == CURLUE_OK;
    };
    if (!handle || text.empty() || (base != nullptr && !set(base->text())) ||
        !set(std::string(text))) {
        return std::nullopt;
    }
    const auto scheme = part(handle.get(), CURLUPART_SCHEME);
    if (scheme != "http" && scheme != "https") {
        return std::nullopt;
    }
    auto host = part(handle.get(), CURLUPART_HOST);
    std::ranges::transform(host, host.begin(), [](char c) {
        return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
    });
    const auto port = part(handle.get(), CURLUPART_PORT, CURLU_NO_DEFAULT_PORT);
    return Url{.origin = scheme + "://" + host + (port.empty() ? "" : ":") + port,
               .path = part(handle.get(), CURLUPART_PATH),
               .query = part(handle.get(), CURLUPART_QUERY),
               .user = percent_decode(part(handle.get(), CURLUPART_USER)),
               .password = percent_decode(part(handle.get(), CURLUPART_PASSWORD)),
               .loopback = is_loopback(host)};
}

std::string Url::text() const {
    return origin + path + (query.empty() ? "" : "?") + query;
}

}  // namespace sheaf::http
