// The server's answer to one document, and what it says of each field. No I/O.
#pragma once

#include "wire/document.hpp"

#include <http/endpoint.hpp>
#include <sheaf/sdk/setup.hpp>

#include <chrono>
#include <optional>
#include <string>
#include <vector>

namespace sheaf::graphql {

struct Response {
    /// Valid JSON, or empty.
    std::string body{};
    /// 0 if no reply came.
    int status = 0;
    /// Set unless the status is 2xx and the body is JSON. It is http::Reply::error where that is
    /// set.
    std::optional<Error> error{};
    std::optional<std::chrono::milliseconds> retry_after{};
    /// Another document of its request has errors, for which a server may undo them all.
    bool has_failed_sibling = false;
    /// The body is known to have data and no errors, which spares the usual case several scans.
    bool is_clean = false;

    [[nodiscard]] bool has_errors() const {
        return !is_clean && Json(body)["errors"].begin() != Json::end();
    }
    [[nodiscard]] bool failed_as(ErrorCode code) const noexcept {
        return error && error->code() == code;
    }
};

Response response_of(http::Reply reply, plugin::Host host, const http::Endpoint& endpoint);

/// Turns a server's errors into Sheaf's, without secrets.
struct ErrorReader {
    /// For an entry of `errors`.
    [[nodiscard]] Error error_of(Json entry) const;
    /// Why a response that has no data has none. It is never `not_found`.
    [[nodiscard]] Error failure_of(const Response& response) const;

    const ErrorRules* rules;
    const http::Endpoint* endpoint;
};

struct FieldReply {
    /// Missing if the reply has none, as when the data or a parent is null.
    Json value;
    /// An error whose path leads to the field, or to a parent of it.
    std::optional<Error> error;
    /// The path goes on into the field's value, so the field itself ran.
    bool deep = false;
    /// A parent failed, or was null for no reason below it. `error` is then set.
    bool lacks_parent = false;
    /// The server refused the value of one of its variables. `error` is then set.
    bool invalid = false;
    /// The positions in a list that such errors seem to name. A caller's text can look like one.
    std::vector<std::size_t> invalid_elements;
    /// A sibling's error made its parent null.
    bool wiped = false;
};

/// It points into the response.
struct ParsedResponse {
    ParsedResponse(const Document& document, const Response& response, const ErrorReader& reader);

    [[nodiscard]] bool has_data() const noexcept { return data.type() == Json::Type::object; }

    Json data;
    Json errors;
    std::vector<FieldReply> fields;
    /// The errors that name no field.
    std::vector<Error> pathless;
    /// The last field that an error's path names.
    std::optional<std::size_t> last_failed;
    bool has_invalid_variables = false;
};

/// Only a field's own error may say that a record is missing.
Error without_not_found(const Error& error);

}  // namespace sheaf::graphql
