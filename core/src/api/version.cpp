#include <sheaf/store.hpp>

namespace sheaf {

std::string_view version() noexcept {
    return SHEAF_VERSION;
}

}  // namespace sheaf
