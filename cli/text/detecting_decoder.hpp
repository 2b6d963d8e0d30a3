// Decoding a file that does not say what its encoding is.
#pragma once

#include "text/decoder.hpp"

#include <functional>

namespace sheaf::cli {

/// Reads UTF-8. Until a line has proved the file to be UTF-8, a line that is not UTF-8 is read as
/// Windows-1252 if it looks like Western European text; `on_guess` is called for the first. Other
/// lines stay invalid.
std::unique_ptr<Decoder> make_detecting_decoder(std::function<void()> on_guess);

}  // namespace sheaf::cli
