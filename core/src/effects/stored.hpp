// What an operator does with the durable effects that are stored.
#pragma once

#include "bulk/async_operation.hpp"

#include <sheaf/effects.hpp>

#include <cstdint>
#include <string>
#include <vector>

namespace sheaf::detail {

enum class Unpark : std::uint8_t { retry, discard };

/// Oldest first.
Task<std::vector<StoredEffect>> list_effects(AsyncOperation& operation, bool only_parked);
/// Deals with the parked effect of that id, or with all if it is null. Gives their number.
Task<std::size_t> unpark(AsyncOperation& operation, Unpark action, const std::string* id);
/// Throws `not_found` unless a parked effect has that id.
Task<void> unpark_one(AsyncOperation& operation, Unpark action, std::string id);

}  // namespace sheaf::detail
