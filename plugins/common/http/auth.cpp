#include <http/auth.hpp>

#include <http/options.hpp>

#include <sheaf/sdk/base64.hpp>

#include <algorithm>
#include <utility>

namespace sheaf::http {
namespace {

/// A slow request may still be answered with a token that has since been replaced.
constexpr std::size_t max_concealed_tokens = 32;

/// A login that posts `body` to the option's `url` or `path`.
Login login_at(const plugin::Option& option, const Endpoint& api, std::string body) {
    const auto path = option["path"];
    option.require(path.exists() != option["url"].exists(), "give either url or path");
    path.require(!path.exists() || path.string().starts_with('/'), "a path starts with /");
    auto url = path.exists() ? api.url(path.string()) : read_url(option["url"]);
    auto headers = url.origin == api.address().origin ? api.headers() : std::vector<Header>();
    return {Endpoint(std::move(url), std::move(headers)),
            {.method = "POST", .body = std::move(body), .writes = false, .body_is_secret = true},
            {}};
}

}  // namespace

std::string_view auth_schema() {
    // A password of digits must stay text, so a body takes no numbers.
    return R"("auth": {"type": "object", "properties": {
    "oauth2": {"type": "object", "properties": {
        "url": {"type": "string"},
        "path": {"type": "string"},
        "client_id": {"type": "string"},
        "client_secret": {"type": "string"},
        "scope": {"type": "string"},
        "params": {"type": "object", "additionalProperties": {"type": "string"}}}},
    "login": {"type": "object", "required": ["body", "token"], "properties": {
        "url": {"type": "string"},
        "path": {"type": "string"},
        "body": {"type": "object", "additionalProperties": {
            "type": ["string", "boolean", "object"],
            "additionalProperties": {"type": ["string", "boolean", "object", "array"]}}},
        "token": {"type": "string"}}},
    "file": {"type": "string", "format": "path"},
    "header": {"type": "string"},
    "scheme": {"type": "string"}}})";
}

Auth::Auth(const plugin::Option& option, const Endpoint& api)
    : file_(read_file_name(option["file"])),
      header_name_(option["header"].string("Authorization")),
      scheme_(option["scheme"].string(same_name(header_name_, "authorization") ? "Bearer" : "")) {
    const auto is_given = [&](const char* source) { return option[source].exists(); };
    const auto sources = {"oauth2", "login", "file"};
    option.require(std::ranges::count_if(sources, is_given) == 1,
                   "give one of oauth2, login and file");
    check_header_name(header_name_, option["header"]);
    option["scheme"].require(is_header_value(scheme_), "a scheme cannot hold a control character");
    if (is_given("oauth2")) {
        read_oauth2(option["oauth2"], api);
    } else if (is_given("login")) {
        read_login(option["login"], api);
    }
    if (login_) {
        for (const auto& credential : credentials_) {
            login_->endpoint.add_secret(credential);
        }
    }
}

void Auth::read_oauth2(const plugin::Option& option, const Endpoint& api) {
    const auto params = option["params"];
    const auto id = option["client_id"];
    const auto secret = option["client_secret"];
    option.require(id.exists() == secret.exists() && (id.exists() || params["client_id"].exists()),
                   "give client_id and client_secret");

    std::string form = "grant_type=client_credentials";
    params["grant_type"].require(!params["grant_type"].exists(),
                                 "the grant is always client_credentials");
    if (option["scope"].exists()) {
        form += "&scope=" + percent_encode(option["scope"].string());
    }
    for (const auto& param : params.children()) {
        form += '&' + percent_encode(param.name()) + '=' + percent_encode(param.string());
    }
    add_credentials(params.json());

    login_ = login_at(option, api, std::move(form));
    login_->token_path = "access_token";
    auto& headers = login_->request.headers;
    headers = {{"Content-Type", "application/x-www-form-urlencoded"},
               {"Accept", "application/json"}};
    if (id.exists()) {
        // RFC 6749, 2.3.1: each part is form-encoded first.
        std::string pair;
        plugin::append_base64(pair,
                              percent_encode(id.string()) + ':' + percent_encode(secret.string()));
        headers.push_back({"Authorization", "Basic " + pair});
        credentials_.insert(credentials_.end(), {pair, secret.string()});
    }
}

void Auth::read_login(const plugin::Option& option, const Endpoint& api) {
    const auto body = option["body"].json();
    add_credentials(body);
    login_ = login_at(option, api, std::string(body.text()));
    login_->token_path = option["token"].string();
    login_->request.headers = {{"Content-Type", "application/json"}};
}

void Auth::add_credentials(Json value) {
    if (auto text = value.key_text()) {
        credentials_.push_back(std::move(*text));
    }
    for (const auto& member : value) {
        add_credentials(member.value);
    }
}

Header Auth::header(std::string_view token) const {
    return {header_name_, (scheme_.empty() ? "" : scheme_ + ' ').append(token)};
}

void Auth::conceal(const std::string& token) {
    const std::scoped_lock lock(mutex_);
    std::erase(tokens_, token);
    tokens_.push_back(token);
    if (tokens_.size() > max_concealed_tokens) {
        tokens_.pop_front();
    }
}

void Auth::add_secrets_to(Secrets& secrets) const {
    for (const auto& credential : credentials_) {
        secrets.add(credential);
    }
    const std::scoped_lock lock(mutex_);
    for (const auto& token : tokens_) {
        secrets.add(token);
    }
}

}  // namespace sheaf::http
