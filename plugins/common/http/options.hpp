// The options that every HTTP plugin takes. docs/http.md explains them.
#pragma once

#include <http/endpoint.hpp>

#include <sheaf/json.hpp>
#include <sheaf/sdk/option.hpp>

#include <chrono>
#include <cstddef>
#include <functional>
#include <map>
#include <string>
#include <string_view>

namespace sheaf::http {

struct Tls {
    bool verify = true;
    std::string ca_file;
    std::string cert_file;
    std::string key_file;
};

struct Retries {
    /// How many times a request may be sent after the first.
    int max = 3;
    std::chrono::milliseconds delay{100};
    std::chrono::milliseconds max_delay{5'000};
};

struct Options {
    Endpoint endpoint;
    std::map<std::string, Endpoint, std::less<>> groups;
    Tls tls;
    Retries retries;
    /// For each origin.
    std::size_t max_parallel = 16;
    std::size_t max_reply_size = std::size_t{64} << 20U;
    std::chrono::milliseconds connect_timeout{10'000};
    std::chrono::milliseconds write_grace{30'000};
    /// If set, the server de-duplicates writes on this header.
    std::string idempotency_header;

    [[nodiscard]] const Endpoint& endpoint_of(std::string_view group) const;
};

/// A plugin's whole options schema. `address` names its required URL option, such as "base_url".
/// `own_properties` are further members of "properties", without the braces around them.
std::string options_schema(std::string_view address, std::string_view own_properties);

/// Reads options that passed that schema. This and the functions below throw plugin::OptionError.
Options read_options(Json options, std::string_view address);
Url read_url(const plugin::Option& url);
/// Empty if the option is missing. The file must be readable, and not empty.
std::string read_file_name(const plugin::Option& option);
void check_header_name(std::string_view name, const plugin::Option& place);
/// `inherited`, with the members of `headers` added, or put in place of those of the same name.
std::vector<Header> read_headers(const plugin::Option& headers, std::vector<Header> inherited = {});

}  // namespace sheaf::http
