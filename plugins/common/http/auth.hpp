// The `auth` option: where tokens come from, and how they are sent.
#pragma once

#include <http/endpoint.hpp>

#include <sheaf/sdk/option.hpp>

#include <deque>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>

namespace sheaf::http {

/// A request whose reply holds a token. OAuth 2 is one kind of it.
struct Login {
    Endpoint endpoint;
    Request request;
    /// A dotted path in the reply.
    std::string token_path;
};

/// Endpoints that share an Auth share its token. Safe from any thread.
class Auth {
public:
    /// A login's `path` is appended to `api`, whose headers go to a login at the same origin.
    /// Throws plugin::OptionError.
    Auth(const plugin::Option& option, const Endpoint& api);

    /// Nothing if the token is in `file`.
    [[nodiscard]] const std::optional<Login>& login() const noexcept { return login_; }
    [[nodiscard]] const std::string& file() const noexcept { return file_; }
    [[nodiscard]] const std::string& header_name() const noexcept { return header_name_; }
    [[nodiscard]] Header header(std::string_view token) const;

    /// Counts a token as a secret from now on.
    void conceal(const std::string& token);
    /// Adds the credentials, and the recent tokens.
    void add_secrets_to(Secrets& secrets) const;

private:
    void read_oauth2(const plugin::Option& option, const Endpoint& api);
    void read_login(const plugin::Option& option, const Endpoint& api);
    void add_credentials(Json value);

    std::optional<Login> login_;
    std::string file_;
    std::string header_name_;
    std::string scheme_;
    std::vector<std::string> credentials_;

    mutable std::mutex mutex_;
    std::deque<std::string> tokens_;
};

/// The option as a member of a JSON Schema's "properties".
std::string_view auth_schema();

}  // namespace sheaf::http
