// Reads a plan's text, unless the bulk would be too large.
#pragma once

#include "io/files.hpp"

#include <string>
#include <string_view>

namespace sheaf::cli {

/// Throws `too_large` for a plan above `max_bytes`, before it has taken more than a few megabytes
/// of memory. Throws FatalError if it cannot be read.
std::string read_plan_text(InputFile& file, std::string_view encoding, std::size_t max_bytes);

}  // namespace sheaf::cli
