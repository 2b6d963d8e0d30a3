// A column of a user's table.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace sheaf::sqlite {

/// How SQLite converts a value that is stored in a column, or compared with it.
enum class Affinity : std::uint8_t { none, text, numeric, real };

struct Column {
    /// What the values mean, where SQLite itself has no such type. A `uuid` is stored as 32 hex
    /// digits, and a `binary_uuid` as 16 bytes.
    enum class Type : std::uint8_t { plain, boolean, json, blob, uuid, binary_uuid };

    std::string name;
    /// The name as an identifier.
    std::string sql;
    /// The declared type, in capitals.
    std::string declared;
    Affinity affinity = Affinity::none;
    Type type = Type::plain;
    /// An SQL expression, or empty.
    std::string default_sql;
    bool not_null = false;
    bool generated = false;
    bool in_primary_key = false;
    /// A view's values need not follow the affinity, since they can come from several tables.
    bool in_view = false;

    [[nodiscard]] bool declares(std::string_view part) const noexcept {
        return declared.find(part) != std::string::npos;
    }
    [[nodiscard]] bool holds_uuids() const noexcept { return type >= Type::uuid; }
    [[nodiscard]] bool may_hold_numbers() const noexcept {
        return affinity != Affinity::text || in_view;
    }
    [[nodiscard]] bool converts_to_numbers() const noexcept {
        return affinity >= Affinity::numeric;
    }
};

/// A column with the affinity and the type that follow from its declaration.
Column declare_column(std::string_view name, std::string_view declared, bool is_strict);

/// The type that a value of the option `column_types` stands for.
Column::Type named_type(const Column& column, std::string_view name);

}  // namespace sheaf::sqlite
