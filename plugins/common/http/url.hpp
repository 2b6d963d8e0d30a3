// URLs: taking them apart, and keeping users' text from becoming their syntax.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::http {

/// `text` as one path segment, or as one name or value of a query.
std::string percent_encode(std::string_view text);
std::string percent_decode(std::string_view text);

/// The parts of `text` between separators, empty ones included.
std::vector<std::string_view> split(std::string_view text, char separator);

/// `text` without the white space around it.
std::string_view trim(std::string_view text);

/// An http or https URL. Its fragment is dropped.
struct Url {
    /// "scheme://host", with ":port" unless that is the scheme's own.
    std::string origin;
    std::string path;
    std::string query;
    /// These two are decoded.
    std::string user;
    std::string password;
    bool loopback = false;

    /// Nothing if `text` is no such URL. With a `base`, it may be relative to that.
    static std::optional<Url> parse(std::string_view text, const Url* base = nullptr);

    [[nodiscard]] bool secure() const noexcept { return origin.starts_with("https:"); }
    /// Without the user and the password.
    [[nodiscard]] std::string text() const;
};

}  // namespace sheaf::http
