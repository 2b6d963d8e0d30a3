// An address with its credentials.
#pragma once

#include <http/message.hpp>
#include <http/url.hpp>

#include <string>
#include <string_view>
#include <vector>

namespace sheaf::http {

/// Immutable once it is set up, and then safe from any thread. Its headers, and the user, password
/// and query of its address, all count as secrets.
class Endpoint {
public:
    Endpoint() = default;
    Endpoint(Url address, std::vector<Header> headers);

    /// Counts one more text as a secret.
    void add_secret(std::string_view secret);

    [[nodiscard]] const Url& address() const noexcept { return address_; }
    /// With the address's user and password as an Authorization header.
    [[nodiscard]] const std::vector<Header>& headers() const noexcept { return headers_; }

    /// The URL of a Request::target. The address's own query comes first.
    [[nodiscard]] Url url(std::string_view target) const;
    /// `url` fit for another origin: without the parameters that repeat a secret.
    [[nodiscard]] Url without_secrets(Url url) const;
    /// A server's text, fit for an error: one short line of valid UTF-8 without secrets.
    [[nodiscard]] std::string redact(std::string_view text) const;

private:
    Url address_;
    std::vector<Header> headers_;
    /// Longest first, so that a part of a secret does not hide the whole from the search.
    std::vector<std::string> secrets_;
};

}  // namespace sheaf::http
