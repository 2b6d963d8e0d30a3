#include <http/endpoint.hpp>

#include <sheaf/json.hpp>
#include <sheaf/sdk/base64.hpp>

#include <algorithm>
#include <array>
#include <cstdint>
#include <utility>

namespace sheaf::http {
namespace {

constexpr std::size_t max_quote_size = 400;
/// Hiding values such as "1" or "en" would garble every message, and protect nothing.
constexpr std::size_t min_secret_size = 4;

bool is_public(const Header& header) {
    constexpr std::array names{"accept", "accept-language", "content-type", "prefer", "user-agent"};
    return std::ranges::any_of(names, [&](auto name) { return same_name(header.name, name); });
}

std::string_view value_of(std::string_view parameter) {
    const auto equals = parameter.find('=');
    return equals == std::string_view::npos ? parameter : parameter.substr(equals + 1);
}

/// The size of the UTF-8 character that `text` starts with, or 0 if it is malformed.
std::size_t character_size(std::string_view text) {
    const auto byte = [&](std::size_t at) {
        return at < text.size() ? static_cast<unsigned char>(text[at]) : 0U;
    };
    const auto lead = byte(0);
    if (lead < 0x80) {
        return 1;
    }
    if (lead < 0xC2 || lead > 0xF4 || (lead == 0xE0 && byte(1) < 0xA0) ||
        (lead == 0xED && byte(1) > 0x9F) || (lead == 0xF0 && byte(1) < 0x90) ||
        (lead == 0xF4 && byte(1) > 0x8F)) {
        return 0;
    }
    const std::size_t size = 2U + (lead >= 0xE0 ? 1U : 0U) + (lead >= 0xF0 ? 1U : 0U);
    for (std::size_t at = 1; at < size; ++at) {
        if ((byte(at) & 0xC0U) != 0x80) {
            return 0;
        }
    }
    return size;
}

}  // namespace

Endpoint::Endpoint(Url address, std::vector<Header> headers)
    : address_(std::move(address)), headers_(std::move(headers)) {
    const auto user = std::exchange(address_.user, {});
    const auto password = std::exchange(address_.password, {});
    add_secret(user);
    add_secret(password);
    const auto authorizes = [](const Header& h) { return same_name(h.name, "authorization"); };
    if ((!user.empty() || !password.empty()) && std::ranges::none_of(headers_, authorizes)) {
        std::string credentials = "Basic ";
        plugin::append_base64(credentials, user + ":" + password);
        headers_.push_back({"Authorization", std::move(credentials)});
    }
    for (const auto parameter : split(address_.query, '&')) {
        add_secret(value_of(parameter));
        add_secret(percent_decode(value_of(parameter)));
    }
    for (const auto& header : headers_) {
        if (is_public(header)) {
            continue;
        }
        // A server may quote a token without its scheme, or one cookie of several.
        add_secret(header.value);
        for (const auto piece : split(header.value, ';')) {
            add_secret(split(piece, ' ').back());
            add_secret(value_of(piece));
        }
    }
}

void Endpoint::add_secret(std::string_view secret) {
    if (secret.size() < min_secret_size) {
        return;
    }
    const auto quoted = quote(secret);
    const auto escaped = quoted.substr(1, quoted.size() - 2);
    std::string with_slashes;
    for (const char c : escaped) {
        with_slashes += c == '/' ? "\\/" : std::string(1, c);
    }
    for (const auto& form : {std::string(secret), percent_encode(secret), escaped, with_slashes}) {
        if (std::ranges::find(secrets_, form) == secrets_.end()) {
            secrets_.push_back(form);
        }
    }
    std::ranges::sort(secrets_, [](const auto& a, const auto& b) { return a.size() > b.size(); });
}

Url Endpoint::url(std::string_view target) const {
    Url url = address_;
    const auto mark = std::min(target.find('?'), target.size());
    if (target.starts_with('/') && url.path.ends_with('/')) {
        url.path.pop_back();
    }
    url.path += target.substr(0, mark);
    if (mark + 1 < target.size()) {
        url.query += url.query.empty() ? "" : "&";
        url.query += target.substr(mark + 1);
    }
    return url;
}

Url Endpoint::without_secrets(Url url) const {
    const auto query = std::exchange(url.query, {});
    const auto own = split(address_.query, '&');
    for (const auto parameter : split(query, '&')) {
        const auto plain = percent_decode(parameter);
        const auto repeats = [&](const auto& secret) {
            return plain.find(secret) != std::string::npos;
        };
        if (std::ranges::find(own, parameter) == own.end() &&
            std::ranges::none_of(secrets_, repeats)) {
            url.query += url.query.empty() ? "" : "&";
            url.query += parameter;
        }
    }
    return url;
}

std::string Endpoint::redact(std::string_view text) const {
    std::string out;
    while (!text.empty() && out.size() < max_quote_size) {
        const auto secret =
            std::ranges::find_if(secrets_, [&](const auto& s) { return text.starts_with(s); });
        auto size = character_size(text);
        if (secret != secrets_.end()) {
            size = secret->size();
            out += "***";
        } else if (size == 0) {
            size = 1;
            out += '?';
        } else if (static_cast<unsigned char>(text.front()) > ' ' && text.front() != '\x7F') {
            out += text.substr(0, size);
        } else if (!out.empty() && out.back() != ' ') {
            out += ' ';
        }
        text.remove_prefix(size);
    }
    if (out.ends_with(' ')) {
        out.pop_back();
    }
    return text.empty() ? out : out + "...";
}

}  // namespace sheaf::http
