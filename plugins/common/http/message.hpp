// A request, and what became of it.
#pragma once

#include <sheaf/error.hpp>

#include <chrono>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::http {

using Clock = std::chrono::steady_clock;

struct Header {
    std::string name;
    std::string value;
};

/// Whether two texts are equal but for ASCII case, as the names of headers are.
bool same_name(std::string_view left, std::string_view right) noexcept;

/// Adds `header` to `headers`, in place of those of the same name.
void set_header(std::vector<Header>& headers, Header header);

/// Whether `text` has no line break or other control character, which would end a header.
bool is_header_value(std::string_view text) noexcept;

struct Reply;

struct Request {
    std::string method = "GET";
    /// What follows the endpoint's address: a path, a query, both or nothing. Already encoded.
    std::string target{};
    /// JSON, or empty.
    std::string body{};
    /// False promises that it changes nothing, whatever its method, so it may be sent again.
    bool writes = true;
    /// Lets a write be sent again. If it is empty and `idempotency_header` is set, one is made up.
    std::string idempotency_key{};
    /// Nothing is sent after this. A write that is already out gets `write_grace` more to answer.
    Clock::time_point deadline{};
    /// A reply for which this holds is never retried, whatever its status: the server has acted.
    bool (*is_final)(const Reply&) = nullptr;
    /// The body then follows no redirect to another origin.
    bool body_is_secret = false;
    /// For this request alone, in place of the endpoint's and the default ones of the same name.
    /// They do not count as secrets, but no other origin gets them.
    std::vector<Header> headers{};
};

struct Reply {
    /// 0 if no whole reply came.
    int status = 0;
    std::vector<Header> headers{};
    /// Unchecked bytes, decompressed. Pass any part of it through Endpoint::redact before showing
    /// it.
    std::string body{};
    /// Set unless the status is 2xx. Its message holds no secret. For a write, `outcome_unknown`
    /// says that it may have landed, `backend` that the server failed in its own way, and any
    /// other code that the server refused it or never got it.
    std::optional<Error> error{};

    [[nodiscard]] std::optional<std::string_view> header(std::string_view name) const noexcept;
    [[nodiscard]] bool failed_as(ErrorCode code) const noexcept {
        return error && error->code() == code;
    }
};

}  // namespace sheaf::http
