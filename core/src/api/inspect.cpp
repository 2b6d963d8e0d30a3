// Store::check and Store::columns: questions to a plugin about its backend.
#include <sheaf/store.hpp>

#include "api/access.hpp"
#include "bulk/async_operation.hpp"
#include "ops/item_access.hpp"

#include <algorithm>

namespace sheaf {
namespace detail {
namespace {

/// Never destroyed, since a plugin may read its request until the process exits.
const CollectionInfo& no_collection() {
    static const auto* const info = new CollectionInfo();
    return *info;
}

// As the program loads; see future/fork.hpp.
[[maybe_unused]] const auto& early_no_collection = no_collection();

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

Task<Item> ask(AsyncOperation& operation, Job job) {
    const auto result = co_await operation.run(std::move(job));
    throw_first_error(result.outcomes);
    co_return ItemAccess::wrap(result.outcomes.front().item);
}

Task<Item> check_entry(AsyncOperation& operation, std::string entry, std::string collection) {
    auto& pipeline = operation.pipeline();
    Job job;
    job.routing = pipeline.routing();
    job.hooks.push_back(&check_hook_of(*job.routing, entry));
    job.requests.emplace_back(
        collection.empty() ? no_collection() : pipeline.catalog().collection(collection),
        OpType::check);
    co_return co_await ask(operation, std::move(job));
}

Task<Item> columns_of(AsyncOperation& operation, std::string collection) {
    auto& pipeline = operation.pipeline();
    const auto& info = pipeline.catalog().collection(collection);
    Job job;
    job.routing = pipeline.routing();
    job.hooks = job.routing->owners(info, Hook::columns);
    // A later entry's columns say nothing of the records that an earlier one holds.
    const auto writers = job.routing->plan(info, OpType::create, Path::alone);
    if (job.hooks.empty() ||
        (!writers.empty() && writers.front()->instance != job.hooks.front()->instance)) {
        co_return ItemAccess::wrap(Text::copy(R"({"columns":[]})"));
    }
    job.requests.emplace_back(info, OpType::columns);
    co_return co_await ask(operation, std::move(job));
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

Future<Item> Store::columns(std::string_view collection) const {
    return detail::start_async<Item>(detail::StoreAccess::pipeline(*this),
                                     [of = std::string(collection)](detail::AsyncOperation& self) {
                                         return detail::columns_of(self, of);
                                     });
}

}  // namespace sheaf
