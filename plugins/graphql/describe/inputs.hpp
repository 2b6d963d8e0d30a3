// Finds the places among a field's arguments that take a key or a condition.
#pragma once

#include "describe/collection.hpp"

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

namespace sheaf::graphql::describe {

/// An argument, or an input field inside one.
struct Slot {
    Path path;
    const InputValue* input = nullptr;
};

/// A field's arguments, or the fields of an input object among them.
struct Scope {
    [[nodiscard]] Slot slot(const InputValue& input) const;

    Path path;
    std::span<const InputValue> inputs;
    /// It says which records are meant, as `where` does, and not what to write.
    bool is_filter = false;
    /// It, or an object around it, cannot be left out.
    bool is_required = false;
};

/// Whether an input of this name says which records are meant, as `where` does.
bool is_filter_name(std::string_view name);

/// `inputs`, and the objects in them that wrap a record's fields or conditions, outermost first.
/// An object that is about a related record is never among them.
std::vector<Scope> scopes_of(const Api& api, const Collection& collection,
                             std::span<const InputValue> inputs);

enum class Comparison : std::uint8_t { eq, in, lt, lte, gt, gte };

/// The place in `scope` that keeps at least the records whose `field` compares so with its value.
std::optional<Slot> find_condition(const Api& api, const Collection& collection, const Scope& scope,
                                   const FieldDefinition& field, Comparison comparison);

struct KeySlot {
    Slot slot;
    Scope scope;
    /// It is an operator's value, as in `id: {in: ...}`.
    bool has_operator = false;
};

/// The place for one key or for many. One that is required goes first, and then one in a filter.
std::optional<KeySlot> find_key(const Api& api, const Collection& collection,
                                std::span<const Scope> scopes, bool many);

}  // namespace sheaf::graphql::describe
