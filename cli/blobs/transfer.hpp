// Moving blobs from and to a folder.
#pragma once

#include "import/sink.hpp"

#include <sheaf/structures/blobs.hpp>

#include <filesystem>

namespace sheaf::cli {

/// Stores every file in and below the folder. It follows no link.
void import_folder(const std::filesystem::path& folder, const Destination& destination);

/// Returns how many it wrote.
std::uint64_t export_folder(const Store& store, const Blobs& blobs,
                            const std::filesystem::path& folder);

}  // namespace sheaf::cli
