#include <http/endpoint.hpp>

#include <http/auth.hpp>

#include <sheaf/sdk/base64.hpp>

#include <algorithm>
#include <array>
#include <utility>

namespace sheaf::http {
namespace {

bool is_public(const Header& header) {
    constexpr std::array names{"accept", "accept-language", "content-type", "prefer", "user-agent"};
    return std::ranges::any_of(names, [&](auto name) { return same_name(header.name, name); });
}

std::string_view value_of(std::string_view parameter) {
    const auto equals = parameter.find('=');
    return equals == std::string_view::npos ? parameter : parameter.substr(equals + 1);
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

Secrets Endpoint::all_secrets() const {
    auto all = secrets_;
    if (auth_) {
        auth_->add_secrets_to(all);
    }
    return all;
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
    const auto secrets = all_secrets();
    for (const auto parameter : split(query, '&')) {
        if (std::ranges::find(own, parameter) == own.end() &&
            !secrets.occur_in(percent_decode(parameter))) {
            url.query += url.query.empty() ? "" : "&";
            url.query += parameter;
        }
    }
    return url;
}

std::string Endpoint::redact(std::string_view text) const {
    return auth_ ? all_secrets().redact(text) : secrets_.redact(text);
}

}  // namespace sheaf::http
