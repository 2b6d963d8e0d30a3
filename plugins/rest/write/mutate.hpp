// Resolves creates, updates, upserts, removes and bulk inserts. None of these throws Error.
#pragma once

#include "read/lookup.hpp"
#include "resource.hpp"

#include <string_view>

namespace sheaf::rest {

/// For writes of one type, on different keys: through the route for many, if there is one.
/// With `in_order`, no request of theirs starts before the one ahead of it has ended.
Task<> serve_writes(const Resource& resource, Ops ops, bool in_order);
/// The same by each record's own request, which may travel through the batch endpoint.
Task<> write_singly(const Resource& resource, Ops ops, bool in_order);
/// The same for writes that a list may already have applied.
Task<> resend_singly(const Resource& resource, Ops ops);

/// Many servers ignore the key of a new item, and assign their own. So until this one has kept a
/// key, one such item goes ahead of the others. It is taken out of `targets` if it is resolved.
Task<> try_first_key(const Resource& resource, Lookups& targets, bool in_order);

Ops ops_of(const Lookups& targets);

/// Resolves a write that has stored `item`.
void resolve_write(Operation op, std::string_view item);

/// Runs `start(element)` for all elements: one after another, or side by side.
template <class Range, class Start>
Task<> run_all(const Range& range, const Start& start, bool in_order) {
    if (!in_order) {
        co_return co_await for_each_concurrently(range, start);
    }
    for (const auto& element : range) {
        co_await start(element);
    }
}

// The routes for many, in create_lists.cpp and change_lists.cpp.
Task<> create_in_lists(const Resource& resource, Ops ops, bool in_order);
Task<> change_in_lists(const Resource& resource, Ops ops);

}  // namespace sheaf::rest
