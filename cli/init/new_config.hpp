// From a plugin's description to the text of a config.
#pragma once

#include "init/offer.hpp"

#include <cstddef>
#include <string>
#include <vector>

namespace sheaf::cli {

struct NewConfig {
    std::string yaml{};
    /// The collections that are mapped.
    std::vector<std::string> collections{};
    /// How many suggestions it has, and how many comments on what is left out.
    std::size_t suggestions = 0;
    std::size_t notes = 0;
    /// The variables that it was given in place of secrets.
    std::vector<Secrets::Variable> variables{};
};

/// `file` is where it will be written, or "-". Throws FatalError if the text would not load.
NewConfig make_config(const InitRequest& request, Claim claim, const std::string& file);

}  // namespace sheaf::cli
