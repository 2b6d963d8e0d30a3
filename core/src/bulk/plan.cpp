#include "bulk/plan.hpp"

#include "bulk/plain_writes.hpp"
#include "ops/input.hpp"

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
    check_group(options.group);
    if (options.timeout) {
        check_duration("timeout", *options.timeout);
    }
    check_duration("lease", options.lease);
}

void add_to_segment(std::vector<BulkSegment>& segments, Route hooks,
                    const CollectionInfo* collection) {
    auto segment = std::ranges::find(segments, hooks, &BulkSegment::hooks);
    if (segment == segments.end()) {
        segment = segments.insert(segment, BulkSegment{std::move(hooks), {}});
    }
    segment->collections.push_back(collection);
}

/// One call can serve them all if they begin at the same plugin.
void join_segments(std::vector<BulkSegment>& segments) {
    for (const auto& segment : segments) {
        if (segment.hooks.empty()) {
            throw Error(ErrorCode::unsupported, "the bulk cannot be atomic, as no plugin of " +
                                                    quote(segment.collections.front()->name) +
                                                    " has transactions" + remedy);
        }
    }
    const auto whose = [](const BulkSegment& segment) {
        return quote(segment.collections.front()->name) + " is in " +
               quote(segment.hooks.front()->instance->name());
    };
    for (; segments.size() > 1; segments.pop_back()) {
        auto& first = segments.front();
        const auto& last = segments.back();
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

void check_plain_writes(const BulkDraft& draft, const BulkSegment& segment) {
    for (std::size_t i = 0; i < draft.writes.size(); ++i) {
        const auto& write = draft.writes[i];
        if (segment.has(write) && !has_plain_form(write)) {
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
    plan.routing = draft.routing ? draft.routing : draft.pipeline().routing();
    const auto& routing = *plan.routing;
    for (std::size_t i = 0; i < draft.effects.size(); ++i) {
        try {
            receivers(routing, draft.effects[i]);
        } catch (const Error& unknown) {
            throw about_effect(i, unknown);
        }
    }

    warn_of_few_workers(draft.pipeline().loop(), routing, draft.effects, options.concurrency);

    for (const auto& [collection, keyless] : draft.targets) {
        add_to_segment(plan.writes, routing.owners(*collection, Hook::execute_bulk), collection);
        if (keyless > 0 && !routing.sequence(*collection).empty()) {
            auto hooks = routing.owners(*collection, Hook::reserve);
            if (hooks.empty()) {
                throw Error(ErrorCode::unsupported,
                            quote(collection->name) +
                                " has a sequence, but none of its plugins keeps counters");
            }
            add_to_segment(plan.counters, std::move(hooks), collection);
        }
    }
    if (options.atomic) {
        join_segments(plan.writes);
    }
    for (const auto& segment : plan.writes) {
        if (segment.hooks.empty()) {
            check_plain_writes(draft, segment);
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
    auto& hooks = plan.writes.front().hooks;
    hooks.resize(1);
    return *hooks.front()->instance;
}

}  // namespace sheaf::detail
