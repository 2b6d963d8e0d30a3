#include <http/options.hpp>

#include <sheaf/sdk/setup.hpp>

#include <algorithm>
#include <fstream>
#include <utility>

namespace sheaf::http {
namespace {

using plugin::OptionError;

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

void check_header_name(std::string_view name, const std::string& pointer) {
    constexpr std::string_view token =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789!#$%&'*+-.^_`|~";
    if (name.empty() || name.find_first_not_of(token) != std::string_view::npos) {
        throw OptionError(pointer, "a header's name takes letters, digits and dashes, no spaces");
    }
    for (const auto* framing : {"content-length", "transfer-encoding", "expect"}) {
        if (same_name(name, framing)) {
            throw OptionError(pointer, "this header frames each request, so it cannot be set");
        }
    }
}

std::string read_file_name(Json tls, std::string_view name) {
    if (!tls[name].exists()) {
        return {};
    }
    auto file = tls[name].string();
    if (std::ifstream(file).peek() == std::ifstream::traits_type::eof()) {
        throw OptionError(pointer_to("/tls", name), "cannot read " + file + ", or it is empty");
    }
    return file;
}

Tls read_tls(Json json) {
    Tls tls{.verify = json["verify"].text() != "false",
            .ca_file = read_file_name(json, "ca_file"),
            .cert_file = read_file_name(json, "cert_file"),
            .key_file = read_file_name(json, "key_file")};
    if (!tls.key_file.empty() && tls.cert_file.empty()) {
        throw OptionError("/tls/key_file", "key_file needs cert_file");
    }
    return tls;
}

template <class Number>
void read_number(Json json, Number& number) {
    if (json.exists()) {
        number = static_cast<Number>(json.integer());
    }
}

}  // namespace

const Endpoint& Options::endpoint_of(std::string_view group) const {
    const auto found = groups.find(group);
    return found != groups.end() ? found->second : endpoint;
}

std::string options_schema(std::string_view address, std::string_view own_properties) {
    const auto endpoint =
        quote(address) + R"(: {"type": "string"}, )" + std::string(headers_schema);
    return R"({"type": "object", "required": [)" + quote(address) + R"(], "properties": {)" +
           endpoint + R"(, "groups": {"type": "object", "additionalProperties": )" +
           R"({"type": "object", "properties": {)" + endpoint + "}}}," +
           std::string(shared_schema) + (own_properties.empty() ? "" : ",") +
           std::string(own_properties) + "}}";
}

Options read_options(Json json, std::string_view address) {
    Options options;
    const auto url = read_url(json[address], pointer_to("", address));
    const auto headers = read_headers(json["headers"], "/headers");
    options.endpoint = Endpoint(url, headers);
    for (const auto& [name, group] : json["groups"]) {
        const auto at = pointer_to("/groups", name.string());
        auto own =
            group[address].exists() ? read_url(group[address], pointer_to(at, address)) : url;
        auto inherited = headers;
        if (group[address].exists() && (!own.user.empty() || !own.password.empty())) {
            // A tenant's own credentials must not lose to the shared ones.
            std::erase_if(inherited, [](auto& h) { return same_name(h.name, "authorization"); });
        }
        options.groups[name.string()] = Endpoint(
            std::move(own), read_headers(group["headers"], at + "/headers", std::move(inherited)));
    }
    options.tls = read_tls(json["tls"]);
    read_number(json["retries"]["max"], options.retries.max);
    read_number(json["retries"]["delay"], options.retries.delay);
    read_number(json["retries"]["max_delay"], options.retries.max_delay);
    read_number(json["max_parallel"], options.max_parallel);
    read_number(json["max_reply_size"], options.max_reply_size);
    read_number(json["connect_timeout"], options.connect_timeout);
    read_number(json["write_grace"], options.write_grace);
    if (const auto header = json["idempotency_header"]; header.exists()) {
        options.idempotency_header = header.string();
        check_header_name(options.idempotency_header, "/idempotency_header");
    }
    return options;
}

Url read_url(Json url, const std::string& pointer) {
    auto parsed = Url::parse(url.string());
    if (!parsed) {
        // The text is not quoted, since it may hold a password.
        throw OptionError(pointer, "expected a URL that starts with http:// or https://");
    }
    return std::move(*parsed);
}

std::vector<Header> read_headers(Json headers, const std::string& pointer,
                                 std::vector<Header> inherited) {
    for (const auto& [name, value] : headers) {
        Header header{name.string(), value.string()};
        const auto at = pointer_to(pointer, header.name);
        check_header_name(header.name, at);
        const auto is_control = [](unsigned char c) { return (c < ' ' && c != '\t') || c == 0x7F; };
        if (std::ranges::any_of(header.value, is_control)) {
            throw OptionError(at, "a header's value cannot hold a line break or control character");
        }
        std::erase_if(inherited, [&](const Header& h) { return same_name(h.name, header.name); });
        inherited.push_back(std::move(header));
    }
    return inherited;
}

std::string pointer_to(std::string_view parent, std::string_view name) {
    auto pointer = std::string(parent) + '/';
    for (const char c : name) {
        if (c == '~' || c == '/') {
            pointer += c == '~' ? "~0" : "~1";
        } else {
            pointer += c;
        }
    }
    return pointer;
}

}  // namespace sheaf::http
