#include <http/retry.hpp>

#include <http/libcurl.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <ctime>

namespace sheaf::http {
namespace {

using std::chrono::milliseconds;
using std::chrono::seconds;

/// `date` is the server's own clock, if it told it, which keeps a skewed one here out of the sum.
std::optional<milliseconds> time_until(std::string_view text, std::string_view date) {
    constexpr std::int64_t year = 365 * 24 * 3600;
    if (text.empty()) {
        return std::nullopt;
    }
    std::int64_t wait = year;
    if (text.find_first_not_of("0123456789") == std::string::npos) {
        std::from_chars(text.data(), text.data() + text.size(), wait);
    } else if (const auto end = parse_date(text)) {
        wait = *end - parse_date(date).value_or(std::time(nullptr));
    } else {
        return std::nullopt;
    }
    return seconds(std::clamp<std::int64_t>(wait, 0, year));
}

RetryDecision classify_as_read(const Attempt& attempt) {
    switch (attempt.fault) {
        case Fault::network: return {ErrorCode::unavailable, true};
        case Fault::permanent: return {attempt.sent ? ErrorCode::backend : ErrorCode::unavailable};
        case Fault::deadline: return {ErrorCode::timeout};
        case Fault::reply_too_large: return {ErrorCode::too_large};
        case Fault::closed: return {ErrorCode::closed};
        case Fault::none: break;
    }
    const auto code = code_of_status(attempt.reply.status);
    return {code, code == ErrorCode::overloaded || code == ErrorCode::unavailable ||
                      code == ErrorCode::timeout};
}

bool may_have_written(const Attempt& attempt) {
    if (attempt.fault != Fault::none) {
        return attempt.sent;
    }
    const int status = attempt.reply.status;
    // Gateways also say 503 when the server behind them dies in mid-request. Only one that names a
    // time to come back has turned the request away on purpose.
    if (status == 503) {
        return !retry_after(attempt.reply);
    }
    // 302 and 303 are how some servers point at the result of a write.
    return status == 302 || status == 303 || status == 502 || status == 504 || status >= 520;
}

}  // namespace

std::optional<std::time_t> parse_date(std::string_view text) {
    start_libcurl();
    const auto time = curl_getdate(std::string(text).c_str(), nullptr);
    return time >= 0 ? std::optional(time) : std::nullopt;
}

std::optional<milliseconds> parse_retry_after(std::string_view text) {
    return time_until(text, {});
}

std::optional<milliseconds> retry_after(const Reply& reply) {
    return time_until(reply.header("retry-after").value_or(""), reply.header("date").value_or(""));
}

bool is_rate_limit(const Reply& reply) {
    return reply.status == 429 || (reply.status == 503 && retry_after(reply));
}

ErrorCode code_of_status(int status) noexcept {
    switch (status) {
        case 401:
        case 403:
        case 407: return ErrorCode::unauthorized;
        case 404:
        case 410: return ErrorCode::not_found;
        case 405:
        case 501: return ErrorCode::unsupported;
        case 408:
        case 504: return ErrorCode::timeout;
        case 409:
        case 412: return ErrorCode::conflict;
        case 413:
        case 414:
        case 431: return ErrorCode::too_large;
        case 429: return ErrorCode::overloaded;
        case 502:
        case 503: return ErrorCode::unavailable;
        default: return status / 100 == 4 ? ErrorCode::bad_request : ErrorCode::backend;
    }
}

RetryDecision classify(const Request& request, const Attempt& attempt) {
    const auto decision = classify_as_read(attempt);
    if (request.writes && may_have_written(attempt)) {
        return {ErrorCode::outcome_unknown, decision.retry && !request.idempotency_key.empty()};
    }
    return decision;
}

milliseconds retry_delay(const Retries& retries, int retry, const Reply& reply, double jitter) {
    const auto doubled = std::ldexp(static_cast<double>(retries.delay.count()), retry);
    const auto capped = std::min(doubled, static_cast<double>(retries.max_delay.count()));
    const milliseconds backoff(std::llround(capped * (1 - jitter / 2)));
    const auto asked = retry_after(reply);
    return asked && asked->count() > 0 ? milliseconds(*asked) : backoff;
}

}  // namespace sheaf::http
