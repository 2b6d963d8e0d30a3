// Sorts a call's operations by their collections, and keeps a failure to those it concerns.
#pragma once

#include <sheaf/plugin.hpp>

#include <span>
#include <unordered_map>
#include <vector>

namespace sheaf::mongo {

inline std::vector<plugin::Operation> operations_of(const plugin::Call& call) {
    std::vector<plugin::Operation> ops;
    ops.reserve(call.size());
    for (const auto op : call) {
        ops.push_back(op);
    }
    return ops;
}

/// The operations that somebody still waits for.
inline std::vector<plugin::Operation> unresolved(const plugin::Call& call) {
    auto ops = operations_of(call);
    std::erase_if(ops, [](const plugin::Operation& op) { return op.resolved(); });
    return ops;
}

/// Each collection's operations in their order, and the collections as they first appear.
inline std::vector<std::vector<plugin::Operation>> by_collection(
    std::span<const plugin::Operation> ops) {
    std::vector<std::vector<plugin::Operation>> groups;
    std::unordered_map<std::string_view, std::size_t> places;
    for (const auto& op : ops) {
        const auto [place, is_new] = places.try_emplace(op.collection(), groups.size());
        if (is_new) {
            groups.emplace_back();
        }
        groups[place->second].push_back(op);
    }
    return groups;
}

/// Runs `work`, and gives an Error from it to those of `ops` that it has left unresolved.
template <class Work>
void run_or_fail(std::span<const plugin::Operation> ops, Work work) {
    try {
        work();
    } catch (const Error& error) {
        // Without a server, whatever comes next would only wait to fail in the same way.
        if (error.code() == ErrorCode::unavailable) {
            throw;
        }
        for (const auto& op : ops) {
            op.set_error(error);
        }
    }
}

}  // namespace sheaf::mongo
