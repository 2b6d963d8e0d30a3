#include "write/locate.hpp"

#include "read/sample.hpp"
#include "wire/keys.hpp"
#include "write/preview.hpp"

#include <utility>

namespace sheaf::rest {
namespace {

bool needs_lookup(const Resource& resource, Operation op) {
    if (is_create(op)) {
        return op.has_key() && resource.routes().check_conflicts;
    }
    // An update looks too, since some servers create what a PATCH does not find.
    const auto key = resource.typed_key(op.key(), op.key_is_integer());
    return op.type() != OpType::remove || !is_canonical(op.key()) || !key ||
           !resource.item_target(*key) || resource.routes().batch ||
           !resource.facts().paths_use_key;
}

Task<> check_path(const Resource& resource, KeyLookup& target) {
    const auto key = key_of(resource, target.op);
    if (target.error && !is_create(target.op)) {
        // An API may let this client write, but not read.
        const auto code = target.error->code();
        const bool is_unreadable = code == ErrorCode::unauthorized ||
                                   code == ErrorCode::unsupported || code == ErrorCode::config;
        if (is_unreadable && target.path != Destination::elsewhere && is_plain(key.text) &&
            resource.item_target(key) && (is_canonical(key.text) || !is_digits(key.text))) {
            target.error.reset();
        }
    }
    if (!target.item || is_create(target.op) || target.path != Destination::unknown ||
        !resource.item_target(key)) {
        co_return;
    }
    target.path = Destination::record;
    try {
        if (!is_plain(key.text) || !resource.facts().paths_use_key) {
            const auto read = co_await get_by_path(resource, key);
            target.path = read.destination;
        }
    } catch (const Error& error) {
        target.error = error;
    }
}

}  // namespace

bool is_create(Operation op) {
    return op.type() == OpType::create || op.type() == OpType::bulk_insert;
}

Task<> locate(const Resource& resource, Lookups& targets) {
    co_await learn_key_type(resource);
    if (resource.routes().envelope.type == "{collection}" && resource.facts().type.empty()) {
        co_await sample_of(resource);
    }
    Lookups needed;
    for (const auto& target : targets) {
        if (needs_lookup(resource, target.op)) {
            needed.push_back(target);
        }
    }
    // A write that is skipped for a record which the list only hides would be lost.
    const bool may_create = needed.empty() || is_create(needed.front().op) ||
                            needed.front().op.type() == OpType::upsert;
    co_await look_up(resource, needed, "", may_create ? Confirm::none : Confirm::all);
    std::vector<KeyLookup*> found;
    for (auto& target : targets) {
        if (found.size() < needed.size() && needed[found.size()].op.index() == target.op.index()) {
            target = std::move(needed[found.size()]);
            found.push_back(&target);
        }
    }
    const auto start = [&](KeyLookup* target) { return check_path(resource, *target); };
    // The first records show whether paths go by the key field, and spare the others a request.
    for (std::size_t at = 0; at < found.size() && !resource.facts().paths_use_key; ++at) {
        co_await start(found[at]);
        if (found[at]->item && found[at]->path != Destination::record) {
            break;
        }
    }
    co_await for_each_concurrently(found, start);
}

Task<KeyLookup> locate(const Resource& resource, Operation op) {
    Lookups targets(1, KeyLookup(op));
    co_await locate(resource, targets);
    if (targets.front().error) {
        throw Error(*targets.front().error);
    }
    co_return std::move(targets.front());
}

}  // namespace sheaf::rest
