// A token, and how long it lasts.
#pragma once

#include <http/auth.hpp>
#include <http/message.hpp>

#include <chrono>
#include <optional>
#include <string>

namespace sheaf::http {

/// One moment on both clocks. The steady one may stand still while the machine sleeps, and the
/// other may be set back, so a token's time is up when either says so.
struct Instant {
    Clock::time_point steady{};
    std::chrono::system_clock::time_point wall{};

    static Instant now() { return {Clock::now(), std::chrono::system_clock::now()}; }
    [[nodiscard]] Instant operator+(std::chrono::milliseconds time) const {
        return {steady + time, wall + time};
    }
    [[nodiscard]] bool has_reached(const Instant& other) const {
        return steady >= other.steady || wall >= other.wall;
    }
};

struct Token {
    std::string text;
    /// No request starts with it after this, which is well before `expiry`.
    Instant renewal;
    Instant expiry;
};

// These two throw an Error that names `auth`, holds no secret, and has a code that means "did not
// land" for a write.

/// The token in the reply to a login that was sent at `sent`.
Token token_from_reply(const Login& login, const Reply& reply, Instant sent, Instant now);
Token token_from_file(const std::string& file, Instant now);

}  // namespace sheaf::http
