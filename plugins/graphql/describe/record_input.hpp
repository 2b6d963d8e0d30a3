// Puts a record's key and fields into a mutation's arguments.
#pragma once

#include "describe/route.hpp"

#include <optional>
#include <span>

namespace sheaf::graphql::describe {

struct RecordInput {
    /// Whether one of `fields.inputs` takes a value of the item, other than its key.
    [[nodiscard]] bool carries(const InputValue& input) const;
    /// Whether the key is beside the fields, and not around them or in a filter.
    [[nodiscard]] bool has_key_inside() const { return key && key->scope.path == fields.path; }

    /// Where the record's fields go.
    Scope fields;
    std::optional<KeySlot> key;
    /// The mutation also takes a filter, such as `where`.
    bool has_filter = false;
};

/// Nothing if no place among `inputs` takes the record's fields.
std::optional<RecordInput> find_record_input(const Api& api, const Collection& collection,
                                             std::span<const InputValue> inputs);

/// Uses `$item` or `$fields` where the input object has the record's own shape, and otherwise
/// `$fields.NAME` for each field. `is_element` says that the inputs are those of a list's element.
Arguments record_arguments(const Api& api, const Collection& collection, const RecordInput& input,
                           bool is_element);

}  // namespace sheaf::graphql::describe
