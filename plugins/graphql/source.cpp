#include "source.hpp"

#include "describe/describe.hpp"
#include "schema/introspection.hpp"
#include "schema/sdl.hpp"
#include "wire/refusal.hpp"
#include "wire/schema_cache.hpp"

#include <items/items.hpp>

#include <filesystem>
#include <fstream>
#include <future>
#include <utility>

namespace sheaf::graphql {
namespace {

constexpr std::chrono::seconds introspection_timeout(120);
/// Far above the largest public schemas.
constexpr std::uintmax_t max_schema_file_size = std::uintmax_t{64} << 20U;

bool is_address(std::string_view source) {
    const auto lower = common::lower_case(source);
    return lower.starts_with("http://") || lower.starts_with("https://");
}

std::optional<Schema> schema_of_file(const plugin::DescribeRequest& request) {
    const auto source = request.source();
    const std::filesystem::path path(std::u8string(source.begin(), source.end()));
    std::error_code failure;
    const auto size = std::filesystem::file_size(path, failure);
    if (failure || size > max_schema_file_size) {
        return std::nullopt;
    }
    std::string text(size, '\0');
    if (!std::ifstream(path, std::ios::binary).read(text.data(), std::ssize(text))) {
        return std::nullopt;
    }
    constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
    text.erase(0, text.starts_with(byte_order_mark) ? byte_order_mark.size() : 0);
    return read_schema_file(text, request.host().is_json(text));
}

http::Options options_with_url(const plugin::DescribeRequest& request) {
    common::ObjectWriter options;
    options.add("url", quote(request.source()));
    for (const auto& [name, value] : request.options()) {
        plugin::Option(request.options())["url"].require(
            !name.is_string("url"),
            "this goes with a schema file; the source is an address already");
        options.add(name.string(), value.text());
    }
    const auto text = options.text();
    return http::read_options(Json(text), "url");
}

Schema schema_of_server(const plugin::DescribeRequest& request) {
    http::Client client(options_with_url(request));
    const auto& endpoint = client.options().endpoint;
    const auto ask = [&](std::string body) {
        const auto promise = std::make_shared<std::promise<http::Reply>>();
        client.send(endpoint,
                    {.method = "POST",
                     .body = std::move(body),
                     .writes = false,
                     .deadline = http::Clock::now() + introspection_timeout},
                    [promise](http::Reply reply) { promise->set_value(std::move(reply)); });
        return response_of(promise->get_future().get(), request.host(), endpoint);
    };
    const std::string query(introspection_request());
    auto response = ask(query);
    if (may_be_about_form(response)) {
        const auto as_array = ask('[' + query + ']');
        if (const auto first = Json(as_array.body).begin()->value; first["data"].exists()) {
            response = {.body = std::string(first.text()), .status = as_array.status};
        }
    }
    const ErrorRules rules(plugin::Option(request.options())["errors"]);
    try {
        return schema_in(response, {&rules, &endpoint});
    } catch (const Error& error) {
        if (error.code() != ErrorCode::config) {
            throw;
        }
        throw Error(ErrorCode::config,
                    "the server refuses introspection, so give its schema file as the source, and "
                    "its address as the option `url`: " +
                        std::string(error.what()));
    }
}

}  // namespace

std::optional<plugin::Description> describe_source(const plugin::DescribeRequest& request) {
    const bool is_file = !is_address(request.source());
    const auto schema = is_file ? schema_of_file(request) : schema_of_server(request);
    if (!schema) {
        return std::nullopt;
    }
    plugin::Description start;
    if (!is_file) {
        start.options.set("url", request.source());
    } else if (const auto url = request.options()["url"]; url.exists()) {
        start.options.set("url", url.string());
    } else {
        start.options.set("url", "https://example.invalid/graphql")
            .comment("Put the server's address here. A schema file does not have it.");
    }
    // The server of a schema file may refuse introspection.
    auto description = describe::describe_schema(*schema, is_file, std::move(start));
    if (description.collections.empty()) {
        throw Error(ErrorCode::unsupported,
                    "the schema has no type with a key that a query finds or lists, so there is "
                    "nothing to map");
    }
    return description;
}

}  // namespace sheaf::graphql
