// Tells what a server's error means: by the option `errors`, or else by the usual codes and words.
#pragma once

#include <sheaf/sdk/option.hpp>

#include <array>
#include <initializer_list>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace sheaf::graphql {

/// What a rule may give.
inline constexpr std::array mappable_codes{ErrorCode::bad_request,     ErrorCode::not_found,
                                           ErrorCode::conflict,        ErrorCode::unauthorized,
                                           ErrorCode::unsupported,     ErrorCode::too_large,
                                           ErrorCode::overloaded,      ErrorCode::unavailable,
                                           ErrorCode::outcome_unknown, ErrorCode::backend};

class ErrorRules {
public:
    explicit ErrorRules(const plugin::Option& options);

    /// What the options say of an entry of `errors`. Nothing if no rule of theirs fits.
    [[nodiscard]] std::optional<ErrorCode> configured_code(Json error) const;
    /// `backend` if nothing is known of it.
    [[nodiscard]] ErrorCode code_of(Json error) const;
    /// The code of a failure that a payload reports. `name` is its own code or type, if it has one.
    [[nodiscard]] ErrorCode code_of_payload(std::string_view name, std::string_view message) const;
    /// The server's own code; empty if it gave none.
    [[nodiscard]] std::string name_of(Json error) const;
    /// The server's message and its own code, not yet redacted.
    [[nodiscard]] std::string message_of(Json error) const;

private:
    [[nodiscard]] std::optional<ErrorCode> configured_code(std::string_view name,
                                                           std::string_view message) const;

    std::string code_path_ = "extensions.code";
    std::map<std::string, ErrorCode, std::less<>> codes_;
    std::vector<std::pair<std::string, ErrorCode>> messages_;
};

/// Whether `text` has one of `phrases`, which are in lower case, in any case.
bool has_phrase(std::string_view text, std::initializer_list<std::string_view> phrases);

/// Whether the error may be a sibling's doing, so that a smaller request could avoid it.
bool may_depend_on_siblings(ErrorCode code) noexcept;

}  // namespace sheaf::graphql
