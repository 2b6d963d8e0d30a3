#include <sheaf/call_options.hpp>

#include <algorithm>
#include <array>

namespace sheaf {

std::optional<FetchPolicy> parse_fetch_policy(std::string_view name) noexcept {
    constexpr std::array<std::string_view, 5> names{"cache-first", "cache-and-fetch", "fetch-only",
                                                    "cache-only", "no-cache"};
    const auto place = std::ranges::find(names, name) - names.begin();
    return place < std::ssize(names) ? std::optional(static_cast<FetchPolicy>(place))
                                     : std::nullopt;
}

}  // namespace sheaf
