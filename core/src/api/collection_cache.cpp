// A collection's calls on the cache.
#include <sheaf/collection.hpp>

#include "cache/cache.hpp"
#include "engine/engine.hpp"
#include "ops/intake.hpp"

namespace sheaf {
namespace {

detail::Cache& cache_behind(const Collection& collection) noexcept {
    return detail::CollectionAccess::engine(collection).cache();
}

detail::Scope scope_in(const CallOptions& options) {
    return {options.group.empty() ? std::string(detail::default_group) : options.group,
            options.params};
}

}  // namespace

Subscription& Subscription::operator=(Subscription&& other) noexcept {
    if (this != &other) {
        stop();
        context_ = std::move(other.context_);
        watcher_ = std::move(other.watcher_);
    }
    return *this;
}

void Subscription::stop() noexcept {
    const auto context = std::move(context_);
    if (const auto watcher = std::move(watcher_)) {
        detail::Engine::of(context).cache().unwatch(*watcher);
        const std::lock_guard lock(watcher->running);
        watcher->stopped = true;
    }
}

std::optional<Item> Collection::peek(const Key& key, const CallOptions& options) const {
    return cache_behind(*this).peek(*info_, key.text(), scope_in(options));
}

void Collection::prime(std::string_view item, const CallOptions& options) const {
    const auto& limits = detail::Engine::of(context_).limits();
    detail::Request request(*info_, OpType::upsert);
    take_item(request, detail::checked_value(item, limits), limits);
    take_group(request, options.group);
    take_params(request, options.params, limits);
    cache_behind(*this).prime(request);
}

Subscription Collection::watch(const Key& key,
                               std::function<void(const std::optional<Item>&)> callback,
                               const CallOptions& options) const {
    auto& engine = detail::Engine::of(context_);
    if (engine.closing()) {
        throw Error(ErrorCode::closed, "the store is closed");
    }
    if (!engine.has_cache()) {
        throw Error(ErrorCode::config, "watch needs a cache, and none is configured");
    }
    Subscription subscription;
    subscription.context_ = context_;
    subscription.watcher_ = std::make_shared<detail::Watcher>();
    subscription.watcher_->callback = std::move(callback);
    subscription.watcher_->scope = scope_in(options);
    engine.cache().watch(*info_, key.text(), subscription.watcher_);
    return subscription;
}

bool Collection::has_marker(std::string_view marker, const CallOptions& options) const {
    return cache_behind(*this).has_marker(*info_, marker, scope_in(options));
}

void Collection::invalidate(const Key& key) const {
    cache_behind(*this).invalidate(*info_, key.text());
}

void Collection::invalidate_marker(std::string_view marker) const {
    cache_behind(*this).invalidate_marker(*info_, marker);
}

void Collection::invalidate() const {
    cache_behind(*this).invalidate(*info_, std::nullopt);
}

}  // namespace sheaf
