// A store's collections and limits: what a request is checked against.
#pragma once

#include "ops/request.hpp"

#include <sheaf/config.hpp>

#include <atomic>
#include <list>
#include <map>
#include <string>
#include <string_view>

namespace sheaf::detail {

/// Safe from any thread, and in a forked child. The references that it gives stay valid across a
/// reload.
class Catalog {
public:
    /// Throws `config`, and changes nothing, if a collection in use would get another key or kind.
    void configure(const Config& config);

    /// Throws `bad_request` for a bad name. With `plugin`, only that plugin serves it.
    const CollectionInfo& collection(std::string_view name, std::string_view plugin = {});
    [[nodiscard]] const Limits& limits() const noexcept {
        return *limits_.load(std::memory_order_acquire);
    }

private:
    decltype(Config::collections) declared_;
    /// By name, or for one that a single plugin serves, by name, NUL and plugin.
    std::map<std::string, CollectionInfo, std::less<>> in_use_;
    /// Callers may still read limits that were replaced.
    std::list<Limits> all_limits_{Limits()};
    std::atomic<const Limits*> limits_{&all_limits_.back()};
};

/// What `collections` say about that name, or the defaults.
CollectionConfig declared(const decltype(Config::collections)& collections, std::string_view name);

}  // namespace sheaf::detail
