// Store::check: one question to one plugin entry.
#include <sheaf/store.hpp>

#include "api/access.hpp"
#include "bulk/async_operation.hpp"
#include "ops/item_access.hpp"

#include <algorithm>

namespace sheaf {
namespace detail {
namespace {

const BoundHook& check_hook_of(const Routing& routing, const std::string& entry) {
    const auto found = std::ranges::find(routing.instances(), entry, &Instance::name);
    if (found == routing.instances().end()) {
        throw Error(ErrorCode::not_found, "there is no plugin named " + quote(entry));
    }
    const auto* hook = (*found)->hook(Hook::check);
    if (hook == nullptr) {
        throw Error(ErrorCode::unsupported, "the plugin " + quote(entry) + " has no check hook");
    }
    return *hook;
}

Task<Item> check_entry(AsyncOperation& operation, std::string entry, std::string collection) {
    // Never destroyed, since a plugin may read its request until the process exits.
    static const auto* const no_collection = new CollectionInfo();
    auto& pipeline = operation.pipeline();
    Job job;
    job.routing = pipeline.routing();
    job.hooks.push_back(&check_hook_of(*job.routing, entry));
    job.requests.emplace_back(
        collection.empty() ? *no_collection : pipeline.catalog().collection(collection),
        OpType::check);
    const auto result = co_await operation.run(std::move(job));
    throw_first_error(result.outcomes);
    co_return ItemAccess::wrap(result.outcomes.front().item);
}

}  // namespace
}  // namespace detail

Future<Item> Store::check(std::string_view entry, std::string_view collection) const {
    return detail::start_async<Item>(
        detail::StoreAccess::pipeline(*this),
        [name = std::string(entry), of = std::string(collection)](detail::AsyncOperation& self) {
            return detail::check_entry(self, name, of);
        });
}

}  // namespace sheaf
