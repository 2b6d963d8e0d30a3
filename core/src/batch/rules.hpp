// The batching settings, with every default and inheritance worked out.
#pragma once

#include <sheaf/config.hpp>

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace sheaf::detail {

inline constexpr std::size_t unlimited = SIZE_MAX;

struct GroupRules {
    bool fetch = false;
    bool mutations = false;
    bool adaptive = false;
    std::chrono::milliseconds delay{0};
    std::optional<std::chrono::milliseconds> max_wait;
    std::size_t max_size = unlimited;
    std::size_t max_bytes = unlimited;
    std::size_t max_in_flight = unlimited;
};

struct Rules {
    Rules() = default;
    explicit Rules(const Config& config);

    [[nodiscard]] const GroupRules& of(std::string_view group) const noexcept;
    /// The least that any group has of a limit.
    [[nodiscard]] std::size_t least(std::size_t GroupRules::* limit) const noexcept;

    std::chrono::milliseconds timeout{0};
    GroupRules common;
    std::map<std::string, GroupRules, std::less<>> groups;
};

}  // namespace sheaf::detail
