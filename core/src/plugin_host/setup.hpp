// What a plugin is told, and what it declares, while it creates an instance.
#pragma once

#include "plugin_host/instance.hpp"

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

struct sheaf_setup {
    std::string name;
    std::string options;
    std::string collections;
    sheaf_logger* logger = nullptr;
    sheaf_links* links = nullptr;

    std::vector<sheaf::detail::BoundHook> hooks;
    std::uint32_t workers = 1;
    std::string failure = "it gave no reason";
    std::optional<std::string> failed_option;
};

namespace sheaf::detail {

extern const sheaf_setup_api setup_api;

}  // namespace sheaf::detail
