// One collection's routes, and the types of its key and fields.
#pragma once

#include "mapping/route.hpp"

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::graphql {

struct Mapping {
    enum class KeyType : std::uint8_t { string, integer, integer_string };
    enum class FieldType : std::uint8_t { string, integer, number, boolean };

    /// Throws plugin::OptionError.
    Mapping(const plugin::Option& options, std::string key);

    /// The key as the server takes it, in JSON; nothing if no record can have it.
    [[nodiscard]] std::optional<std::string> key_json(std::string_view key) const;
    /// The same for a value that a filter compares a field with.
    [[nodiscard]] std::optional<std::string> filter_json(std::string_view field, Json value) const;
    [[nodiscard]] std::vector<const Route*> routes() const;

    std::string key_field;
    KeyType key_type = KeyType::string;
    bool assign_keys = false;
    std::map<std::string, FieldType, std::less<>> fields;
    std::optional<Route> find;
    std::optional<Route> create;
    std::optional<Route> update;
    std::optional<Route> upsert;
    std::optional<Route> remove;
    std::optional<Route> list;
    /// Lists that need one field's value.
    std::map<std::string, Route, std::less<>> list_by;
    /// Whether every route is.
    bool is_declared = true;

private:
    void check_list(const Route& route, std::string_view selection) const;
};

}  // namespace sheaf::graphql
