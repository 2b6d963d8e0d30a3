// How BLOB columns appear in JSON.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace sheaf::sqlite {

/// The standard alphabet, with padding.
void append_base64(std::string& out, std::string_view bytes);
/// Nothing unless `text` is exactly what `append_base64` would give.
std::optional<std::string> decode_base64(std::string_view text);

}  // namespace sheaf::sqlite
