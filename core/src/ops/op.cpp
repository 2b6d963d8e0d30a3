#include "ops/op.hpp"

#include <atomic>

namespace sheaf::detail {

std::uint32_t new_origin() noexcept {
    static std::atomic<std::uint32_t> origins{0};
    return (origins++ << 1U) | 1U;
}

}  // namespace sheaf::detail
