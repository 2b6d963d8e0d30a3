// The plugin's own options. docs/graphql.md explains them.
#pragma once

#include "mapping/error_rules.hpp"
#include "mapping/mapping.hpp"

#include <cstddef>
#include <map>
#include <string>

namespace sheaf::graphql {

/// What the options claim that a server does with the rest of a mutation once a field has failed.
/// It decides which writes share a document, and never what their callers are told.
enum class OnError : std::uint8_t { unknown, stop, go_on, rollback };

struct Limits {
    std::size_t max_fields = 1000;
    /// More than 1 sends arrays.
    std::size_t max_documents = 1;
    std::size_t max_body_size = std::size_t{1} << 20U;
    std::size_t max_rows = 100'000;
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
