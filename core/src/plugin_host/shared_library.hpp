// The system's loader.
#pragma once

#include <filesystem>

namespace sheaf::detail {

/// Loads a library, and gives the address of `name` in it, or null. Throws std::runtime_error with
/// the loader's words if it does not load.
///
/// A library's threads, thread-locals and exit handlers may outlive any instance, so none is ever
/// closed.
void* load_symbol(const std::filesystem::path& library, const char* name);

}  // namespace sheaf::detail
