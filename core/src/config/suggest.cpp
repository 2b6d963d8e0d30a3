#include "config/suggest.hpp"

#include "text/format.hpp"

namespace sheaf::detail {

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
    return fmt::format("{}", fmt::join(parts, separator));
}

}  // namespace sheaf::detail
