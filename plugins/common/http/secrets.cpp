#include <http/secrets.hpp>

#include <http/url.hpp>

#include <sheaf/json.hpp>

#include <algorithm>

namespace sheaf::http {
namespace {

constexpr std::size_t max_quote_size = 400;
/// Hiding values such as "1" or "en" would garble every message, and protect nothing.
constexpr std::size_t min_secret_size = 4;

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

void Secrets::add(std::string_view secret) {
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
        if (std::ranges::find(forms_, form) == forms_.end()) {
            const auto is_shorter = [&](const auto& other) { return other.size() < form.size(); };
            forms_.insert(std::ranges::find_if(forms_, is_shorter), form);
        }
    }
}

bool Secrets::occur_in(std::string_view text) const {
    const auto occurs = [&](const auto& form) { return text.find(form) != std::string_view::npos; };
    return std::ranges::any_of(forms_, occurs);
}

std::string Secrets::redact(std::string_view text) const {
    std::string out;
    while (!text.empty() && out.size() < max_quote_size) {
        const auto secret =
            std::ranges::find_if(forms_, [&](const auto& s) { return text.starts_with(s); });
        auto size = character_size(text);
        if (secret != forms_.end()) {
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
