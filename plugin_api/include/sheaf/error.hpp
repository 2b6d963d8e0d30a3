// Errors, shared by hosts and plugins.
#pragma once

#include <sheaf/abi/base.h>

#include <array>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>

namespace sheaf {

/// Why something failed. <sheaf/abi/base.h> says what each code promises.
enum class ErrorCode : sheaf_error_code {
    bad_request = SHEAF_ERROR_BAD_REQUEST,
    not_found = SHEAF_ERROR_NOT_FOUND,
    conflict = SHEAF_ERROR_CONFLICT,
    unauthorized = SHEAF_ERROR_UNAUTHORIZED,
    unhandled = SHEAF_ERROR_UNHANDLED,
    unsupported = SHEAF_ERROR_UNSUPPORTED,
    too_large = SHEAF_ERROR_TOO_LARGE,
    overloaded = SHEAF_ERROR_OVERLOADED,
    unavailable = SHEAF_ERROR_UNAVAILABLE,
    timeout = SHEAF_ERROR_TIMEOUT,
    outcome_unknown = SHEAF_ERROR_OUTCOME_UNKNOWN,
    cancelled = SHEAF_ERROR_CANCELLED,
    closed = SHEAF_ERROR_CLOSED,
    backend = SHEAF_ERROR_BACKEND,
    config = SHEAF_ERROR_CONFIG,
    plugin = SHEAF_ERROR_PLUGIN,
};

/// The code's name as the command line prints it, such as "not_found".
constexpr std::string_view to_string(ErrorCode code) noexcept {
    constexpr std::array<std::string_view, 16> names{
        "bad_request", "not_found",   "conflict",        "unauthorized",
        "unhandled",   "unsupported", "too_large",       "overloaded",
        "unavailable", "timeout",     "outcome_unknown", "cancelled",
        "closed",      "backend",     "config",          "plugin"};
    const auto index = static_cast<std::size_t>(code) - 1;
    return index < names.size() ? names[index] : "unknown";
}

/// A code and a message. It owns both, so it may outlive its store.
class Error : public std::runtime_error {
public:
    Error(ErrorCode code, const std::string& message)
        : std::runtime_error(message),
          message_(std::make_shared<std::string>(message)),
          code_(code) {}

    [[nodiscard]] ErrorCode code() const noexcept { return code_; }
    [[nodiscard]] const char* what() const noexcept override {
        return message_ ? message_->c_str() : std::runtime_error::what();
    }

private:
    // Copies of an error cross threads. They share the base's text too, but libstdc++ counts its
    // owners out of ThreadSanitizer's sight, so a host that read that one would get false reports.
    std::shared_ptr<const std::string> message_;
    ErrorCode code_;
};

namespace detail {

/// Throws `bad_request` with that message unless the condition holds.
inline void require_input(bool holds, const char* otherwise) {
    if (!holds) {
        throw Error(ErrorCode::bad_request, otherwise);
    }
}

}  // namespace detail
}  // namespace sheaf
