// One collection's routes, and the types of its key and fields.
#pragma once

#include "mapping/route.hpp"

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::graphql {

using Record = std::optional<std::string>;

/// The routes for one kind of operation on a key.
struct Routes {
    explicit operator bool() const noexcept { return one || many; }

    std::optional<Route> one;
    /// One field for many keys or items.
    std::optional<Route> many;
};

struct Mapping {
    enum class KeyType : std::uint8_t { string, integer, integer_string };
    enum class FieldType : std::uint8_t { string, integer, number, boolean };

    /// Throws plugin::OptionError.
    Mapping(const plugin::Option& options, std::string key, const Fragments& fragments);

    /// The key as the server takes it, in JSON; nothing if no record can have it.
    [[nodiscard]] std::optional<std::string> key_json(std::string_view key) const;
    /// The same for a value that a filter compares a field with.
    [[nodiscard]] std::optional<std::string> filter_json(std::string_view field, Json value) const;
    [[nodiscard]] std::vector<const Route*> routes() const;
    /// `purpose` must not be `list`.
    [[nodiscard]] const Routes& routes_for(Purpose purpose) const noexcept;
    /// Whether a record may have that field.
    [[nodiscard]] bool selects(std::string_view field) const noexcept;

    std::string key_field;
    KeyType key_type = KeyType::string;
    bool assign_keys = false;
    std::map<std::string, FieldType, std::less<>> fields;
    Routes find;
    Routes create;
    Routes update;
    Routes upsert;
    Routes remove;
    std::optional<Route> list;
    /// Lists that need one field's value.
    std::map<std::string, Route, std::less<>> list_by;

private:
    void check_list(const Route& route) const;

    /// The selection, and the fragments that it uses.
    std::string selected_;
};

}  // namespace sheaf::graphql
