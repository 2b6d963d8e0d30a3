// Room for the text that a reader has looked ahead through.
#pragma once

#include "text/source.hpp"

#include <memory>

namespace sheaf::cli {

/// It holds a few MiB in memory, and the rest in a temporary file. Its members throw FatalError.
std::unique_ptr<Spool> make_file_spool();

}  // namespace sheaf::cli
