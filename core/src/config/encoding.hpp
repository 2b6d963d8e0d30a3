// From the bytes that an editor saved, and the paths written in them, to what Sheaf uses.
#pragma once

#include "text/paths.hpp"

#include <filesystem>
#include <string>
#include <string_view>

namespace sheaf::detail {

/// UTF-8, UTF-16, UTF-32 or Windows-1252, as UTF-8 without a byte-order mark, with "\n" line ends.
/// Throws `config` for any other encoding, and for control characters.
std::string decode_text(std::string_view bytes, std::string_view file);

/// `path` made absolute from `base`, which if empty is the working directory.
std::filesystem::path anchored(const std::filesystem::path& path,
                               const std::filesystem::path& base);

}  // namespace sheaf::detail
