// An address with its credentials.
#pragma once

#include <http/message.hpp>
#include <http/secrets.hpp>
#include <http/url.hpp>

#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace sheaf::http {

class Auth;

/// Immutable once it is set up, and then safe from any thread. Its headers, and the user, password
/// and query of its address, all count as secrets, as do the credentials and tokens of its Auth.
class Endpoint {
public:
    Endpoint() = default;
    Endpoint(Url address, std::vector<Header> headers);

    /// Counts one more text as a secret.
    void add_secret(std::string_view secret) { secrets_.add(secret); }
    void set_auth(std::shared_ptr<Auth> auth) { auth_ = std::move(auth); }

    [[nodiscard]] const Url& address() const noexcept { return address_; }
    /// With the address's user and password as an Authorization header.
    [[nodiscard]] const std::vector<Header>& headers() const noexcept { return headers_; }
    /// Null if its requests need no token.
    [[nodiscard]] const std::shared_ptr<Auth>& auth() const noexcept { return auth_; }

    /// The URL of a Request::target. The address's own query comes first.
    [[nodiscard]] Url url(std::string_view target) const;
    /// `url` fit for another origin: without the parameters that repeat a secret.
    [[nodiscard]] Url without_secrets(Url url) const;
    /// A server's text, fit for an error: one short line of valid UTF-8 without secrets.
    [[nodiscard]] std::string redact(std::string_view text) const;

private:
    [[nodiscard]] Secrets all_secrets() const;

    Url address_;
    std::vector<Header> headers_;
    Secrets secrets_;
    std::shared_ptr<Auth> auth_;
};

}  // namespace sheaf::http
