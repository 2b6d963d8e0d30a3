// Text in which "${NAME}" stands for an environment variable, as in a config's values.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::cli {

/// What the config reader makes of it. Throws FatalError, as for a variable that is not set.
std::string expand_variables(std::string_view text);
/// Text that the reader turns back into `literal`.
std::string escape_variables(std::string_view literal);

/// The names of the variables that the text refers to.
std::vector<std::string> variables_in(std::string_view text);
/// The text without its references, except for those that have a default.
std::string without_variables(std::string_view text);

std::optional<std::string> get_variable(const std::string& name);
/// For this process only.
void set_variable(const std::string& name, const std::string& value);

}  // namespace sheaf::cli
