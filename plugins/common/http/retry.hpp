// What one attempt at a request proves, and whether another is safe. No I/O.
#pragma once

#include <http/message.hpp>
#include <http/options.hpp>

#include <chrono>
#include <cstdint>
#include <ctime>
#include <optional>
#include <string>
#include <string_view>

namespace sheaf::http {

/// Why no whole reply came.
enum class Fault : std::uint8_t {
    none,
    /// No connection, or a broken one.
    network,
    /// Something that waiting does not fix, such as an untrusted certificate.
    permanent,
    deadline,
    reply_too_large,
    closed,
};

struct Attempt {
    Reply reply{};
    Fault fault = Fault::none;
    /// A description of the fault, which may hold secrets.
    std::string detail{};
    /// Whether the server may have acted on the request.
    bool sent = false;
    /// Whether the origin has answered another request since this one was submitted.
    bool origin_progressed = false;
    /// Whether the token that it carried has expired by now.
    bool token_expired = false;
};

struct RetryDecision {
    ErrorCode code = ErrorCode::backend;
    bool retry = false;
};

/// An HTTP date as Unix time.
std::optional<std::time_t> parse_date(std::string_view text);
/// The wait that a Retry-After value asks for, in seconds or as a date. Nothing if it is neither.
std::optional<std::chrono::milliseconds> parse_retry_after(std::string_view text);
/// The same for a reply's header, with a date counted from the reply's own.
std::optional<std::chrono::milliseconds> retry_after(const Reply& reply);
/// Whether it is a 429, or a 503 with Retry-After.
bool is_rate_limit(const Reply& reply);

/// The code for a status other than 2xx, if it answers a read.
ErrorCode code_of_status(int status) noexcept;

/// Classifies a failed attempt. A write is `outcome_unknown` unless it never left, or the reply
/// shows that the server dealt with it; and then it is retried only if it has an idempotency key.
RetryDecision classify(const Request& request, const Attempt& attempt);

/// How long to wait before retry number `retry`, from 0: the reply's Retry-After, or else a
/// doubling delay of which `jitter`, from 0 to 1, takes off up to half.
std::chrono::milliseconds retry_delay(const Retries& retries, int retry, const Reply& reply,
                                      double jitter);

}  // namespace sheaf::http
