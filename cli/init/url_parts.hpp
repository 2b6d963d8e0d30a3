// The parts of URLs that may be secrets.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::cli {

struct UrlPart {
    enum class Kind : std::uint8_t { user, password, query };

    Kind kind;
    /// Its place in the text, without the characters that set it off.
    std::size_t start;
    std::size_t size;
};

/// The parts of each URL in the text, in order. A URL ends before any of `ends`.
std::vector<UrlPart> private_url_parts(std::string_view text, std::string_view ends = {});

std::string percent_decoded(std::string_view text);

}  // namespace sheaf::cli
