#include "bulk/plan.hpp"

#include "bulk/plain_writes.hpp"
#include "data/json_check.hpp"

#include <algorithm>

namespace sheaf::detail {
namespace {

constexpr const char* remedy = "; with atomic: false each write lands or fails by itself";

void check_options(const BulkOptions& options) {
    if (options.concurrency == 0) {
        throw Error(ErrorCode::bad_request, "concurrency must be at least 1");
    }
    if (options.durable && !options.atomic) {
        throw Error(ErrorCode::bad_request,
                    "durable effects are stored in the bulk's transaction, so durable: true cannot "
                    "go with atomic: false");
    }
    if (!is_utf8(options.group)) {
        throw Error(ErrorCode::bad_request, "the group is not UTF-8");
    }
    if (options.timeout) {
        check_duration("timeout", *options.timeout);
    }
    check_duration("lease", options.lease);
}

void add_to_leg(std::vector<Leg>& legs, Route hooks, const CollectionInfo* collection) {
    auto leg = std::ranges::find(legs, hooks, &Leg::hooks);
    if (leg == legs.end()) {
        leg = legs.insert(leg, Leg{std::move(hooks), {}});
    }
    leg->collections.push_back(collection);
}

/// One call can serve them all if they begin at the same plugin.
void join_legs(std::vector<Leg>& legs) {
    for (const auto& leg : legs) {
        if (leg.hooks.empty()) {
            throw Error(ErrorCode::unsupported, "the bulk cannot be atomic, as no plugin of " +
                                                    quote(leg.collections.front()->name) +
                                                    " has transactions" + remedy);
        }
    }
    const auto whose = [](const Leg& leg) {
        return quote(leg.collections.front()->name) + " is in " +
               quote(leg.hooks.front()->instance->name());
    };
    for (; legs.size() > 1; legs.pop_back()) {
        auto& first = legs.front();
        const auto& last = legs.back();
        if (first.hooks.front() != last.hooks.front()) {
            throw Error(ErrorCode::unsupported, "the bulk cannot be atomic, as it spans plugins: " +
                                                    whose(first) + " and " + whose(last) + remedy);
        }
        std::erase_if(first.hooks, [&](const BoundHook* hook) {
            return std::ranges::find(last.hooks, hook) == last.hooks.end();
        });
        first.collections.insert(first.collections.end(), last.collections.begin(),
                                 last.collections.end());
    }
}

void check_plain_writes(const BulkDraft& draft, const Leg& leg) {
    for (std::size_t i = 0; i < draft.writes.size(); ++i) {
        const auto& write = draft.writes[i];
        if (std::ranges::find(leg.collections, write.collection) != leg.collections.end() &&
            !has_plain_form(write)) {
            throw about_write(i, error_about(write, ErrorCode::unsupported,
                                             "its plugin serves no bulks, so only top-level fields "
                                             "can be set: no dotted path, unset or inc"));
        }
    }
}

}  // namespace

Plan plan_bulk(const BulkDraft& draft, const BulkOptions& options) {
    check_options(options);
    Plan plan;
    plan.routing = draft.engine->routing();
    const auto& routing = *plan.routing;
    for (std::size_t i = 0; i < draft.effects.size(); ++i) {
        try {
            receivers(routing, draft.effects[i]);
        } catch (const Error& unknown) {
            throw about_effect(i, unknown);
        }
    }

    for (const auto& [collection, keyless] : draft.targets) {
        add_to_leg(plan.writes, routing.owners(*collection, Hook::execute_bulk), collection);
        if (keyless > 0 && !routing.sequence(*collection).empty()) {
            auto hooks = routing.owners(*collection, Hook::reserve);
            if (hooks.empty()) {
                throw Error(ErrorCode::unsupported,
                            quote(collection->name) +
                                " has a sequence, but none of its plugins keeps counters");
            }
            add_to_leg(plan.counters, std::move(hooks), collection);
        }
    }
    if (options.atomic) {
        join_legs(plan.writes);
    }
    for (const auto& leg : plan.writes) {
        if (leg.hooks.empty()) {
            check_plain_writes(draft, leg);
        }
    }
    return plan;
}

Instance& pin_to_plugin(Plan& plan, const Instance* preferred) {
    if (plan.writes.empty()) {
        for (const auto& plugin : plan.routing->instances()) {
            const auto* hook = plugin->hook(Hook::execute_bulk);
            if (hook != nullptr && (preferred == nullptr || preferred == plugin.get())) {
                plan.writes.push_back({{hook}, {}});
                break;
            }
        }
    }
    if (plan.writes.empty()) {
        throw Error(ErrorCode::unsupported,
                    "no plugin has transactions to store durable effects in");
    }
    plan.writes.front().hooks.resize(1);
    return *plan.plugin();
}

}  // namespace sheaf::detail
