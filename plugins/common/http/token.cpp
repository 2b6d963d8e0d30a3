#include <http/token.hpp>

#include <http/retry.hpp>
#include <items/items.hpp>

#include <sheaf/json.hpp>
#include <sheaf/sdk/base64.hpp>
#include <sheaf/sdk/from_chars.hpp>

#include <algorithm>
#include <fstream>
#include <utility>

namespace sheaf::http {
namespace {

using namespace std::chrono_literals;
using std::chrono::milliseconds;

/// Stands for a lifetime that nobody has told.
constexpr double max_lifetime_seconds = 365.0 * 24 * 3600;
constexpr milliseconds max_renewal_margin = 60s;
/// A file's token may be replaced without a word, and reading it is cheap.
constexpr milliseconds file_reading_interval = 1s;
constexpr std::size_t max_token_size = std::size_t{64} << 10U;

Error auth_error(const std::string& message) {
    return {ErrorCode::unauthorized, "auth: " + message};
}

/// A login's 404 or 500 must not pass for the answer to the call that waited for it.
ErrorCode code_for_waiting_calls(const Reply& login) {
    const auto code = login.error->code();
    if (code == ErrorCode::overloaded || code == ErrorCode::timeout || code == ErrorCode::closed) {
        return code;
    }
    const bool server_failed = login.status == 0 || login.status >= 500;
    return server_failed ? ErrorCode::unavailable : ErrorCode::unauthorized;
}

/// Some servers quote the number.
std::optional<double> seconds_in(Json value) {
    const auto text = value.text().substr(value.type() == Json::Type::string ? 1 : 0);
    double number = 0;
    const auto read = sheaf::detail::from_chars(text.data(), text.data() + text.size(), number);
    return read.ec == std::errc{} ? std::optional(number) : std::nullopt;
}

/// The JSON of a JWT's claims. Empty for any other token.
std::string claims_of(std::string_view token) {
    const auto parts = split(token, '.');
    std::string digits(parts.size() == 3 ? parts[1] : "");
    std::ranges::replace(digits, '-', '+');
    std::ranges::replace(digits, '_', '/');
    digits.append((4 - digits.size() % 4) % 4, '=');
    return plugin::decode_base64(digits).value_or("");
}

double unix_time(Instant instant) {
    return std::chrono::duration<double>(instant.wall.time_since_epoch()).count();
}

/// `origin` names the token in errors. Its `lifetime`, in seconds, counts from `start`.
Token make_token(std::string text, const std::string& origin, double lifetime, Instant start,
                 Instant now) {
    if (text.empty() || text.size() > max_token_size || !is_header_value(text)) {
        throw auth_error(origin + " is empty, too long, or more than one line");
    }
    // Servers count in whole seconds, so up to one may be gone already.
    const auto certain =
        std::min(max_lifetime_seconds, std::max({0.0, lifetime - 1, lifetime / 2}));
    const auto expiry = start + milliseconds(static_cast<std::int64_t>(1000 * certain));
    const auto left = std::chrono::floor<milliseconds>(expiry.steady - now.steady);
    if (left <= 0ms) {
        throw auth_error(origin + " has expired");
    }
    return {std::move(text), now + (left - std::min(left / 4, max_renewal_margin)), expiry};
}

}  // namespace

Token token_from_reply(const Login& login, const Reply& reply, Instant sent, Instant now) {
    if (reply.error) {
        throw Error(code_for_waiting_calls(reply), std::string("auth: ") + reply.error->what());
    }
    const Json body(reply.body);
    const auto& path = login.token_path;
    const auto token = common::member_at(body, path);
    if (token.type() != Json::Type::string || token.text().size() < 2) {
        // The reply is not quoted, since it may hold a token in another place.
        throw auth_error("the reply to the login has no text at " + quote(path));
    }
    auto text = token.string();
    const auto beside_token = path.substr(0, path.rfind('.') + 1);
    auto lifetime = seconds_in(common::member_at(body, beside_token + "expires_in"))
                        .value_or(max_lifetime_seconds);

    const auto claims = claims_of(text);
    if (const auto end = seconds_in(Json(claims)["exp"])) {
        // The server's own clock, where it shows, keeps a skewed one here out of the sum.
        auto issued = seconds_in(Json(claims)["iat"]);
        if (const auto date = parse_date(reply.header("date").value_or(""))) {
            issued = std::max(issued.value_or(0), static_cast<double>(*date));
        }
        lifetime = std::min(lifetime, *end - issued.value_or(unix_time(now)));
    }
    return make_token(std::move(text), "the token that the login gave", lifetime, sent, now);
}

Token token_from_file(const std::string& file, Instant now) {
    std::ifstream stream(file, std::ios::binary);
    if (!stream) {
        throw auth_error("cannot read " + file);
    }
    std::string content(max_token_size + 1, '\0');
    stream.read(content.data(), static_cast<std::streamsize>(content.size()));
    content.resize(static_cast<std::size_t>(stream.gcount()));
    const std::string text(trim(content));

    const auto claims = claims_of(text);
    const auto end = seconds_in(Json(claims)["exp"]);
    const auto lifetime = end ? *end - unix_time(now) : max_lifetime_seconds;
    auto token = make_token(text, "the token in " + file, lifetime, now, now);
    if (const auto next = now + file_reading_interval; token.renewal.has_reached(next)) {
        token.renewal = next;
    }
    return token;
}

}  // namespace sheaf::http
