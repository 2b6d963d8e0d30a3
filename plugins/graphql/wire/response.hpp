// What a response proves about each field of its document. No I/O.
#pragma once

#include "wire/document.hpp"

#include <http/endpoint.hpp>

#include <optional>
#include <vector>

namespace sheaf::graphql {

struct Response {
    /// Checked JSON, or missing.
    Json body;
    /// Null for an entry of an array, which has no status of its own.
    const http::Reply* reply = nullptr;
};

enum class Disposition : std::uint8_t {
    /// The field's result is final.
    complete,
    /// It had no effect and no fault, so it is to be sent again.
    resend,
    /// It had no effect, and its error may be a sibling's. With fewer of them it may succeed.
    bisect,
};

struct Analysis {
    /// For each field.
    std::vector<Disposition> dispositions;
    /// The server turned the document down as a whole, perhaps as it would any other.
    bool refused = false;
};

/// Sets each field's result, which stands unless its disposition says otherwise. Each round makes
/// progress: a field alone is always complete, and never are all fields `resend`.
Analysis analyze(const Document& document, const Response& response, const Settings& settings,
                 const http::Endpoint& endpoint);

/// Why a response that has no data has none. It is never `not_found`.
Error failure_of(const Response& response, const ErrorRules& rules, const http::Endpoint& endpoint);

}  // namespace sheaf::graphql
