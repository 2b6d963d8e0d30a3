// Plays a script on a real store.
#pragma once

#include "script.hpp"

#include <suite/backend.hpp>

#include <sheaf/store.hpp>

#include <string>
#include <vector>

namespace sheaf::test::model {

/// Each step's answer. `errors` gets the messages behind the codes among them.
std::vector<std::string> play(const Store& store, const Script& script, bool keeps_nulls,
                              std::string& errors);

/// What is stored under the scripts' keys. It removes all that, for the next script.
std::string take_data(const Backend& backend, const Store& store);

/// The item's fields in the order of their names. Without `keeps_nulls`, it leaves out those that
/// are null or empty text.
std::string canonical(const Item& item, bool keeps_nulls);

}  // namespace sheaf::test::model
