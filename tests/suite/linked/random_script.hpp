// Draws scripts. Keys and values are few, so that calls often meet.
#pragma once

#include "script.hpp"

#include <string>
#include <vector>

namespace sheaf::test::linked {

/// All but the schema. Of the collections, the earlier ones are drawn more often.
Script random_script(const std::vector<std::string>& collections);

}  // namespace sheaf::test::linked
