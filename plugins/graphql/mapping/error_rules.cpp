#include "mapping/error_rules.hpp"

#include <items/items.hpp>

#include <algorithm>

namespace sheaf::graphql {
namespace {

ErrorCode read_code(Json name) {
    for (const auto code : mappable_codes) {
        if (name.is_string(to_string(code))) {
            return code;
        }
    }
    return ErrorCode::backend;
}

ErrorCode usual_code(std::string_view name) {
    using enum ErrorCode;
    constexpr auto usual = std::to_array<std::pair<std::string_view, ErrorCode>>({
        {"BAD_REQUEST", bad_request},
        {"BAD_USER_INPUT", bad_request},
        {"GRAPHQL_PARSE_FAILED", bad_request},
        {"GRAPHQL_VALIDATION_FAILED", bad_request},
        {"UNPROCESSABLE", bad_request},
        {"validation-failed", bad_request},
        {"constraint-violation", bad_request},
        {"data-exception", bad_request},
        {"NOT_FOUND", not_found},
        {"CONFLICT", conflict},
        {"ALREADY_EXISTS", conflict},
        {"UNAUTHENTICATED", unauthorized},
        {"UNAUTHORIZED", unauthorized},
        {"FORBIDDEN", unauthorized},
        {"ACCESS_DENIED", unauthorized},
        {"permission-error", unauthorized},
        {"RATE_LIMITED", overloaded},
        {"THROTTLED", overloaded},
        {"TOO_MANY_REQUESTS", overloaded},
        {"23505", conflict},
        {"42501", unauthorized},
    });
    for (const auto& [known, code] : usual) {
        if (name == known) {
            return code;
        }
    }
    // The SQLSTATE classes of bad data and of broken constraints.
    const bool is_state = name.size() == 5 && (name.starts_with("22") || name.starts_with("23"));
    return is_state ? bad_request : backend;
}

/// Many servers give one code, or none, to errors of every kind. Only phrases that databases and
/// frameworks fix are read: a plain "not found" may as well be about a column or a host.
ErrorCode usual_meaning(std::string_view name, std::string_view message) {
    const auto code = usual_code(name);
    if (code != ErrorCode::backend && code != ErrorCode::bad_request) {
        return code;
    }
    if (has_phrase(message,
                   {"already exists", "already taken", "already been taken", "duplicate key",
                    "duplicate entry", "unique constraint", "must be unique"})) {
        return ErrorCode::conflict;
    }
    if (has_phrase(message, {"matching query does not exist", "no values were updated",
                             "no values were deleted"})) {
        return ErrorCode::not_found;
    }
    const bool breaks_rule =
        has_phrase(message, {"constraint failed", "violates check constraint",
                             "violates foreign key constraint", "violates not-null constraint",
                             "ensure this value", "this field cannot be", "this field is required",
                             "is not a valid choice"});
    return breaks_rule ? ErrorCode::bad_request : code;
}

}  // namespace

ErrorRules::ErrorRules(const plugin::Option& options) {
    code_path_ = options["code_path"].string(code_path_);
    for (const auto& rule : options["codes"].children()) {
        codes_[rule.name()] = read_code(rule.json());
    }
    for (const auto& rule : options["messages"].children()) {
        options["messages"].require(!rule.name().empty(), "an empty text would fit every error");
        messages_.emplace_back(rule.name(), read_code(rule.json()));
    }
}

std::optional<ErrorCode> ErrorRules::configured_code(std::string_view name,
                                                     std::string_view message) const {
    for (const auto& [start, code] : messages_) {
        if (message.starts_with(start)) {
            return code;
        }
    }
    const auto found = codes_.find(name);
    return found != codes_.end() ? std::optional(found->second) : std::nullopt;
}

std::optional<ErrorCode> ErrorRules::configured_code(Json error) const {
    return configured_code(name_of(error), error["message"].key_text().value_or(""));
}

ErrorCode ErrorRules::code_of(Json error) const {
    const auto code = configured_code(error);
    return code ? *code : usual_meaning(name_of(error), error["message"].key_text().value_or(""));
}

ErrorCode ErrorRules::code_of_payload(std::string_view name, std::string_view message) const {
    if (const auto code = configured_code(name, message)) {
        return *code;
    }
    if (has_phrase(name, {"notfound", "doesnotexist"})) {
        return ErrorCode::not_found;
    }
    if (has_phrase(name, {"conflict", "exists", "taken", "duplicate", "unique"})) {
        return ErrorCode::conflict;
    }
    if (has_phrase(name, {"denied", "forbidden", "unauthori", "unauthentic", "permission"})) {
        return ErrorCode::unauthorized;
    }
    const auto code = usual_meaning(name, message);
    const bool is_crash =
        has_phrase(name, {"internal", "unexpected", "servererror"}) ||
        has_phrase(message, {"internal error", "server error", "unexpected error"});
    return code == ErrorCode::backend && !is_crash ? ErrorCode::bad_request : code;
}

std::string ErrorRules::name_of(Json error) const {
    for (const std::string_view path : {std::string_view(code_path_),
                                        {"errcode"},
                                        {"type"},
                                        {"errorType"},
                                        {"extensions.exception.code"}}) {
        if (auto name = common::member_at(error, path).key_text()) {
            return std::move(*name);
        }
    }
    return {};
}

std::string ErrorRules::message_of(Json error) const {
    const auto message = error["message"];
    const auto name = name_of(error);
    return (message.type() == Json::Type::string ? message.string() : std::string(error.text())) +
           (name.empty() ? "" : " (" + name + ")");
}

bool has_phrase(std::string_view text, std::initializer_list<std::string_view> phrases) {
    const auto lower = common::lower_case(text);
    return std::ranges::any_of(
        phrases, [&](std::string_view phrase) { return lower.find(phrase) != std::string::npos; });
}

bool may_depend_on_siblings(ErrorCode code) noexcept {
    return code != ErrorCode::overloaded && code != ErrorCode::unavailable &&
           code != ErrorCode::timeout && code != ErrorCode::closed &&
           code != ErrorCode::outcome_unknown;
}

}  // namespace sheaf::graphql
