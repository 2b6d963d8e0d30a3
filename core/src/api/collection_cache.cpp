// A collection's calls on the cache.
#include <sheaf/collection.hpp>

#include "engine/engine.hpp"
#include "ops/input.hpp"

namespace sheaf {
namespace {

using detail::Engine;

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
    if (const auto watcher = std::move(watcher_); watcher && !is_inherited(*context)) {
        Engine::of(context).cache().unwatch(*watcher);
        const std::lock_guard lock(watcher->running);
        watcher->stopped = true;
    }
}

std::optional<Item> Collection::peek(const Key& key, const CallOptions& options) const {
    return Engine::of(context_).cache().peek(*info_, key.text(), scope_in(options));
}

void Collection::prime(std::string_view item, const CallOptions& options) const {
    const auto& limits = detail::Pipeline::of(context_).catalog().limits();
    detail::Request request(*info_, OpType::upsert);
    set_item(request, detail::checked_value(item, limits), limits);
    set_group(request, options.group);
    set_params(request, options.params, limits);
    Engine::of(context_).cache().prime(request);
}

Subscription Collection::watch(const Key& key,
                               std::function<void(const std::optional<Item>&)> callback,
                               const CallOptions& options) const {
    auto& cache = Engine::of(context_).cache();
    if (detail::Loop::of(context_).closing()) {
        throw detail::Loop::closed_error();
    }
    if (!cache.enabled()) {
        throw Error(ErrorCode::config, "watch needs a cache, and none is configured");
    }
    Subscription subscription;
    subscription.context_ = context_;
    subscription.watcher_ = std::make_shared<detail::Watcher>();
    subscription.watcher_->callback = std::move(callback);
    subscription.watcher_->scope = scope_in(options);
    cache.watch(*info_, key.text(), subscription.watcher_);
    return subscription;
}

bool Collection::has_marker(std::string_view marker, const CallOptions& options) const {
    return Engine::of(context_).cache().has_marker(*info_, marker, scope_in(options));
}

void Collection::invalidate(const Key& key) const {
    Engine::of(context_).cache().invalidate(*info_, key.text());
}

void Collection::invalidate_marker(std::string_view marker) const {
    Engine::of(context_).cache().invalidate_marker(*info_, marker);
}

void Collection::invalidate() const {
    Engine::of(context_).cache().invalidate(*info_, std::nullopt);
}

}  // namespace sheaf
