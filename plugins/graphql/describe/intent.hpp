// What a mutation's name says that it does to a collection.
#pragma once

#include "describe/collection.hpp"

#include <cstdint>
#include <optional>

namespace sheaf::graphql::describe {

struct Intent {
    enum class Action : std::uint8_t { create, update, upsert, remove };

    Action action = Action::create;
    /// The verb can mean other things too, as `open` and `remove` can, so the shape must agree.
    bool is_vague = false;
    /// The name speaks of many records.
    bool is_many = false;
};

/// Nothing unless the name is a verb and the collection's noun, with at most words such as `many`
/// or `ById`. So `archiveTodo`, `updateTodoTitle` and `deleteAllTodos` have no intent.
std::optional<Intent> intent_of(const Api& api, const Collection& collection,
                                const FieldDefinition& mutation);

}  // namespace sheaf::graphql::describe
