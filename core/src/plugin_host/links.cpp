#include "plugin_host/links.hpp"

#include "plugin_host/setup.hpp"

#include <sheaf/sdk/operation.hpp>

#include <utility>

void sheaf_links::set(std::optional<std::string_view> collection, bool linked) {
    const std::lock_guard lock(mutex_);
    auto& declared = collection ? collections_[std::string(*collection)] : others_;
    if (std::exchange(declared, linked) != linked) {
        ++version;
    }
}

std::optional<bool> sheaf_links::linked(std::string_view collection) const {
    if (configured_) {
        return configured_;
    }
    const std::lock_guard lock(mutex_);
    const auto found = collections_.find(collection);
    return found != collections_.end() ? found->second : others_;
}

namespace sheaf::detail {
namespace {

sheaf_status set_linked(sheaf_links* links, sheaf_str collection, std::int32_t linked) noexcept {
    if (links == nullptr || (linked != 0 && linked != 1)) {
        return SHEAF_INVALID;
    }
    const bool named = collection.data != nullptr;
    links->set(named ? std::optional(plugin::from_abi(collection)) : std::nullopt, linked == 1);
    return SHEAF_OK;
}

}  // namespace

constinit const sheaf_links_api links_api{
    .size = sizeof(sheaf_links_api),
    .of = [](sheaf_setup* setup) { return setup->links; },
    .set_linked = set_linked,
};

}  // namespace sheaf::detail
