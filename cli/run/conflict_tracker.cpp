#include "run/conflict_tracker.hpp"

namespace sheaf::cli {

void ConflictTracker::Groups::add(const std::string& group) {
    several_ = other_than(group);
    if (!first_) {
        first_ = group;
    }
}

bool ConflictTracker::must_wait(const Access& access) const {
    const auto found = collections_.find(access.collection);
    if (found == collections_.end()) {
        return false;
    }
    const auto& accesses = found->second;
    const auto& group = access.group;

    // A numbered create may get any key, and gets its number in the order of its group alone.
    if (accesses.has_numbered &&
        (!access.numbered || accesses.sequence_writers.other_than(group))) {
        return true;
    }
    if (access.numbered && !accesses.keys.empty()) {
        return true;
    }
    if (access.writes && accesses.scanners.other_than(group)) {
        return true;
    }
    if (!access.key) {
        return !access.writes && accesses.writers.other_than(group);
    }
    const auto on_key = accesses.keys.find(*access.key);
    return on_key != accesses.keys.end() &&
           (on_key->second.writers.other_than(group) ||
            (access.writes && on_key->second.readers.other_than(group)));
}

void ConflictTracker::add(const Access& access) {
    auto& accesses = collections_[access.collection];
    if (access.writes) {
        accesses.writers.add(access.group);
    }
    if (access.numbered) {
        accesses.sequence_writers.add(access.group);
        accesses.has_numbered = true;
    }
    if (access.key) {
        auto& on_key = accesses.keys[*access.key];
        (access.writes ? on_key.writers : on_key.readers).add(access.group);
    } else if (!access.writes) {
        accesses.scanners.add(access.group);
    }
}

}  // namespace sheaf::cli
