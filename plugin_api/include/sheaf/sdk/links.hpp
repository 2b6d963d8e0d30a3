// Declares whether an instance's records can depend on each other.
#pragma once

#include <sheaf/plugin.h>
#include <sheaf/sdk/operation.hpp>

#include <cstddef>
#include <string_view>

namespace sheaf::plugin {

/// <sheaf/abi/links.h> says what a declaration means. An instance may keep this object until it is
/// destroyed, and use it from any thread. On a host of release 1 it does nothing.
class Links {
public:
    Links(const sheaf_host& host, sheaf_setup* setup) noexcept
        : api_(host.size > offsetof(sheaf_host, links) ? host.links : nullptr),
          links_(api_ != nullptr ? api_->of(setup) : nullptr) {}

    /// For every collection that has no declaration of its own.
    void set_linked(bool linked) const noexcept { declare({}, linked); }
    void set_linked(std::string_view collection, bool linked) const noexcept {
        declare(to_abi(collection), linked);
    }

private:
    void declare(sheaf_str collection, bool linked) const noexcept {
        if (api_ != nullptr) {
            api_->set_linked(links_, collection, linked ? 1 : 0);
        }
    }

    const sheaf_links_api* api_;
    sheaf_links* links_;
};

}  // namespace sheaf::plugin
