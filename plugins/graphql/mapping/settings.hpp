// The plugin's own options. docs/graphql.md explains them.
#pragma once

#include "mapping/mapping.hpp"

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace sheaf::graphql {

/// What a server does with the rest of a mutation once a non-null field has failed.
/// With `rollback`, any failed field undoes them all.
enum class OnError : std::uint8_t { unknown, stop, go_on, rollback };

struct Limits {
    std::size_t max_fields = 1000;
    /// More than 1 sends arrays.
    std::size_t max_documents = 1;
    std::size_t max_body_size = std::size_t{1} << 20U;
    std::size_t max_rows = 100'000;
};

/// Tells what a GraphQL error means.
class ErrorRules {
public:
    explicit ErrorRules(const plugin::Option& options);

    /// Nothing if no rule fits.
    [[nodiscard]] std::optional<ErrorCode> code_of(Json error) const;
    /// The server's message and its own code, not yet redacted.
    [[nodiscard]] std::string message_of(Json error) const;

private:
    std::string code_path_ = "extensions.code";
    std::map<std::string, ErrorCode, std::less<>> codes_;
    std::vector<std::pair<std::string, ErrorCode>> messages_;
};

struct Settings {
    /// `known` is Setup::collections. Throws plugin::OptionError.
    Settings(const plugin::Option& options, Json known);

    /// Null if the collection is not mapped.
    [[nodiscard]] const Mapping* mapping_of(std::string_view collection) const;

    Limits limits;
    OnError on_error = OnError::unknown;
    ErrorRules errors;
    std::map<std::string, Mapping, std::less<>> collections;
};

/// Static text.
const char* options_schema();

}  // namespace sheaf::graphql
