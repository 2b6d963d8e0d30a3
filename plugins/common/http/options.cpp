#include <http/options.hpp>

#include <http/auth.hpp>

#include <algorithm>
#include <fstream>
#include <utility>

namespace sheaf::http {
namespace {

using plugin::Option;

constexpr std::string_view headers_schema =
    R"("headers": {"type": "object", "additionalProperties": {"type": "string"}})";

constexpr std::string_view shared_schema = R"(
"tls": {"type": "object", "properties": {
    "verify": {"type": "boolean"},
    "ca_file": {"type": "string", "format": "path"},
    "cert_file": {"type": "string", "format": "path"},
    "key_file": {"type": "string", "format": "path"}}},
"retries": {"type": "object", "properties": {
    "max": {"type": "integer", "minimum": 0, "maximum": 100},
    "delay": {"type": "integer", "format": "duration", "minimum": 0, "maximum": 86400000},
    "max_delay": {"type": "integer", "format": "duration", "minimum": 0, "maximum": 86400000}}},
"max_parallel": {"type": "integer", "minimum": 1, "maximum": 1024},
"max_reply_size": {"type": "integer", "format": "size", "minimum": 1},
"connect_timeout": {"type": "integer", "format": "duration", "minimum": 1, "maximum": 86400000},
"write_grace": {"type": "integer", "format": "duration", "minimum": 0, "maximum": 86400000},
"idempotency_header": {"type": "string"})";

Tls read_tls(const Option& option) {
    Tls tls{.verify = option["verify"].boolean(true),
            .ca_file = read_file_name(option["ca_file"]),
            .cert_file = read_file_name(option["cert_file"]),
            .key_file = read_file_name(option["key_file"])};
    option["key_file"].require(tls.key_file.empty() || !tls.cert_file.empty(),
                               "key_file needs cert_file");
    return tls;
}

Retries read_retries(const Option& option) {
    const Retries usual;
    return {.max = option["max"].integer(usual.max),
            .delay = option["delay"].duration(usual.delay),
            .max_delay = option["max_delay"].duration(usual.max_delay)};
}

std::shared_ptr<Auth> auth_of_group(const Option& group, const Endpoint& own, bool has_user,
                                    const Endpoint& shared) {
    if (group["auth"].exists()) {
        return std::make_shared<Auth>(group["auth"], own);
    }
    const auto& auth = shared.auth();
    const auto carries_token = [&](const Option& header) {
        return same_name(header.name(), auth->header_name());
    };
    if (!auth || has_user || std::ranges::any_of(group["headers"].children(), carries_token)) {
        return nullptr;
    }
    group.require(own.address().origin == shared.address().origin,
                  "a token stays with its origin, so this group needs an auth of its own");
    return auth;
}

}  // namespace

const Endpoint& Options::endpoint_of(std::string_view group) const {
    const auto found = groups.find(group);
    return found != groups.end() ? found->second : endpoint;
}

std::string options_schema(std::string_view address, std::string_view own_properties) {
    const auto endpoint = quote(address) + R"(: {"type": "string"}, )" +
                          std::string(headers_schema) + ", " + std::string(auth_schema());
    return R"({"type": "object", "required": [)" + quote(address) + R"(], "properties": {)" +
           endpoint + R"(, "groups": {"type": "object", "additionalProperties": )" +
           R"({"type": "object", "properties": {)" + endpoint + "}}}," +
           std::string(shared_schema) + (own_properties.empty() ? "" : ",") +
           std::string(own_properties) + "}}";
}

Options read_options(Json json, std::string_view address) {
    const Option root(json);
    Options options;
    const auto url = read_url(root[address]);
    const auto headers = read_headers(root["headers"]);
    options.endpoint = Endpoint(url, headers);
    if (root["auth"].exists()) {
        options.endpoint.set_auth(std::make_shared<Auth>(root["auth"], options.endpoint));
    }
    for (const auto& group : root["groups"].children()) {
        auto own = group[address].exists() ? read_url(group[address]) : url;
        auto inherited = headers;
        const bool has_user = group[address].exists() && !(own.user + own.password).empty();
        if (has_user) {
            // A tenant's own credentials must not lose to the shared ones.
            std::erase_if(inherited, [](auto& h) { return same_name(h.name, "authorization"); });
        }
        Endpoint endpoint(std::move(own), read_headers(group["headers"], std::move(inherited)));
        endpoint.set_auth(auth_of_group(group, endpoint, has_user, options.endpoint));
        options.groups[group.name()] = std::move(endpoint);
    }

    options.tls = read_tls(root["tls"]);
    options.retries = read_retries(root["retries"]);
    options.max_parallel = root["max_parallel"].integer(options.max_parallel);
    options.max_reply_size = root["max_reply_size"].integer(options.max_reply_size);
    options.connect_timeout = root["connect_timeout"].duration(options.connect_timeout);
    options.write_grace = root["write_grace"].duration(options.write_grace);
    if (const auto header = root["idempotency_header"]; header.exists()) {
        options.idempotency_header = header.string();
        check_header_name(options.idempotency_header, header);
    }
    return options;
}

void check_header_name(std::string_view name, const Option& place) {
    constexpr std::string_view token =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789!#$%&'*+-.^_`|~";
    place.require(!name.empty() && name.find_first_not_of(token) == std::string_view::npos,
                  "a header's name takes letters, digits and dashes, no spaces");
    for (const auto* framing : {"content-length", "transfer-encoding", "expect"}) {
        place.require(!same_name(name, framing),
                      "this header frames each request, so it cannot be set");
    }
}

std::string read_file_name(const Option& option) {
    auto file = option.string();
    if (option.exists() && std::ifstream(file).peek() == std::ifstream::traits_type::eof()) {
        throw option.error("cannot read " + file + ", or it is empty");
    }
    return file;
}

Url read_url(const Option& url) {
    auto parsed = Url::parse(url.string());
    if (!parsed) {
        // The text is not quoted, since it may hold a password.
        throw url.error("expected a URL that starts with http:// or https://");
    }
    return std::move(*parsed);
}

std::vector<Header> read_headers(const Option& headers, std::vector<Header> inherited) {
    for (const auto& option : headers.children()) {
        Header header{option.name(), option.string()};
        check_header_name(header.name, option);
        option.require(is_header_value(header.value),
                       "a header's value cannot hold a line break or control character");
        set_header(inherited, std::move(header));
    }
    return inherited;
}

}  // namespace sheaf::http
