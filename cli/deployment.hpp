// From `--config` to a running store.
#pragma once

#include "command.hpp"

#include <sheaf/store.hpp>

#include <string>

namespace sheaf::cli {

/// The arguments that several commands have.
Argument config_argument(std::string& file);
Argument encoding_argument(std::string& encoding);

// These throw FatalError.

/// Plugins' warnings and errors will go to standard error.
Config load_config(const std::string& file);
Store open_store(Config config);
Collection open_collection(const Store& store, const std::string& name);

/// For moving a whole collection: batching on and without delays, and no cache.
void tune_for_transfer(Config& config);

}  // namespace sheaf::cli
