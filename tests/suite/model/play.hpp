// Plays a script on a real store.
#pragma once

#include "script.hpp"

#include <sheaf/store.hpp>

#include <string>
#include <vector>

namespace sheaf::test::model {

/// Each step's answer. `errors` gets the messages behind the codes among them.
std::vector<std::string> play(const Store& store, const Script& script, bool keeps_nulls,
                              std::string& errors);

/// What is stored under the scripts' keys. It removes all that, for the next script.
std::string take_data(const Store& store, bool keeps_nulls);

/// The item's fields in the order of their names.
std::string canonical(const Item& item, bool keeps_nulls);

}  // namespace sheaf::test::model
