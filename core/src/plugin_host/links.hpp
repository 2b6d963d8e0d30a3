// What an instance has declared about linked records; see <sheaf/abi/links.h>.
#pragma once

#include <sheaf/plugin.h>

#include <atomic>
#include <cstdint>
#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>

/// Safe from any thread.
struct sheaf_links {
    /// Changes whenever an answer may have, in any store, so that answers can be remembered.
    inline static std::atomic<std::uint64_t> version{1};

    /// `configured` replaces all declarations.
    explicit sheaf_links(std::optional<bool> configured) noexcept : configured_(configured) {}

    void set(std::optional<std::string_view> collection, bool linked);
    /// Nothing if it is not declared.
    [[nodiscard]] std::optional<bool> linked(std::string_view collection) const;

private:
    const std::optional<bool> configured_;
    mutable std::mutex mutex_;
    std::optional<bool> others_;
    std::map<std::string, std::optional<bool>, std::less<>> collections_;
};

namespace sheaf::detail {

extern const sheaf_links_api links_api;

}  // namespace sheaf::detail
