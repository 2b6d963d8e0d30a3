// A server's types, as introspection or a schema file gives them. No I/O.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::graphql {

/// A type as a variable's definition spells it, such as "[ID!]!".
struct TypeRef {
    /// Without brackets and marks: "ID".
    [[nodiscard]] std::string_view name() const noexcept;
    [[nodiscard]] bool is_non_null() const noexcept { return text.ends_with('!'); }
    [[nodiscard]] bool is_list() const noexcept { return text.starts_with('['); }
    /// Without the outermost "!".
    [[nodiscard]] TypeRef nullable() const;

    std::string text;
};

/// An argument, or a field of an input object.
struct InputValue {
    [[nodiscard]] bool is_required() const noexcept { return type.is_non_null() && !has_default; }

    std::string name;
    TypeRef type;
    bool has_default = false;
    /// The default is `null`, which servers use to say that a value is optional.
    bool defaults_to_null = false;
};

struct FieldDefinition {
    /// Null if it has none of that name.
    [[nodiscard]] const InputValue* argument(std::string_view wanted) const noexcept;
    [[nodiscard]] bool has_required_argument() const noexcept;

    std::string name;
    TypeRef type;
    std::vector<InputValue> arguments;
    bool is_deprecated = false;
};

struct TypeDefinition {
    enum class Kind : std::uint8_t { scalar, enumeration, object, interface, union_of, input };

    /// Null if it has none of that name.
    [[nodiscard]] const FieldDefinition* field(std::string_view wanted) const noexcept;
    [[nodiscard]] const InputValue* input_field(std::string_view wanted) const noexcept;
    [[nodiscard]] bool is_leaf() const noexcept { return kind <= Kind::enumeration; }
    [[nodiscard]] bool is_abstract() const noexcept {
        return kind == Kind::interface || kind == Kind::union_of;
    }

    Kind kind = Kind::scalar;
    std::string name;
    std::vector<FieldDefinition> fields;
    /// The object types that an interface or a union stands for.
    std::vector<std::string> possible_types;
    std::vector<InputValue> input_fields;
    std::vector<std::string> enum_values;
};

struct Schema {
    /// Null if there is none of that name.
    [[nodiscard]] const TypeDefinition* type(std::string_view name) const noexcept;

    std::map<std::string, TypeDefinition, std::less<>> types;
    /// The names of the root types; empty where the schema has none.
    std::string query;
    std::string mutation;
};

}  // namespace sheaf::graphql
