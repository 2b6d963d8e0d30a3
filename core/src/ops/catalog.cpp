#include "ops/catalog.hpp"

#include "text/format.hpp"
#include "text/utf8.hpp"

#include <sheaf/sdk/fork.hpp>

#include <algorithm>

namespace sheaf::detail {
namespace {

// As the program loads; see future/fork.hpp.
[[maybe_unused]] const auto& early_catalog_mutex = fork_safe_mutex<Catalog>();

void check_name(std::string_view name, const Limits& limits) {
    constexpr std::size_t always_allowed = 255;
    if (name.empty() || name.size() > std::max(limits.key_bytes, always_allowed) ||
        name.find('\0') != std::string_view::npos || !is_utf8(name)) {
        throw Error(ErrorCode::bad_request,
                    "a collection's name must be UTF-8 without NUL, neither empty nor longer than "
                    "limits.key_bytes");
    }
}

}  // namespace

CollectionConfig declared(const decltype(Config::collections)& collections, std::string_view name) {
    const auto found = collections.find(name);
    return found != collections.end() ? found->second : CollectionConfig{};
}

void Catalog::configure(const Config& config) {
    const std::lock_guard lock(fork_safe_mutex<Catalog>());
    for (const auto& [id, info] : in_use_) {
        const auto wanted = declared(config.collections, info.name);
        if (wanted.key != info.key_field || wanted.kind != info.kind) {
            throw Error(ErrorCode::config,
                        fmt::format("the collection {} is in use as {} with the key {}, and a "
                                    "reload cannot change that",
                                    quote(info.name), to_string(info.kind), quote(info.key_field)));
        }
    }
    declared_ = config.collections;
    if (config.limits != limits()) {
        limits_ = &all_limits_.emplace_back(config.limits);
    }
}

const CollectionInfo& Catalog::collection(std::string_view name, std::string_view plugin) {
    check_name(name, limits());
    const auto pinned = plugin.empty() ? std::string() : fmt::format("{}{}{}", name, '\0', plugin);
    const std::string_view id = plugin.empty() ? name : pinned;
    const std::lock_guard lock(fork_safe_mutex<Catalog>());
    if (const auto known = in_use_.find(id); known != in_use_.end()) {
        return known->second;
    }
    const auto config = declared(declared_, name);
    CollectionInfo info{std::string(name), config.key, config.kind, std::string(plugin),
                        in_use_.size()};
    return in_use_.emplace(id, std::move(info)).first->second;
}

}  // namespace sheaf::detail
