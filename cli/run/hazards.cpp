#include "run/hazards.hpp"

namespace sheaf::cli {

void Hazards::Groups::add(const std::string& group) {
    several_ = other_than(group);
    if (!first_) {
        first_ = group;
    }
}

bool Hazards::blocks(const Access& access) const {
    const auto found = collections_.find(access.collection);
    if (found == collections_.end()) {
        return false;
    }
    const auto& uses = found->second;
    const auto& group = access.group;

    // A numbered create may get any key, and gets its number in the order of its group alone.
    if (uses.has_numbered && (!access.numbered || uses.numberers.other_than(group))) {
        return true;
    }
    if (access.numbered && !uses.keys.empty()) {
        return true;
    }
    if (access.writes && uses.scanners.other_than(group)) {
        return true;
    }
    if (!access.key) {
        return !access.writes && uses.writers.other_than(group);
    }
    const auto users = uses.keys.find(*access.key);
    return users != uses.keys.end() && (users->second.writers.other_than(group) ||
                                        (access.writes && users->second.readers.other_than(group)));
}

void Hazards::add(const Access& access) {
    auto& uses = collections_[access.collection];
    if (access.writes) {
        uses.writers.add(access.group);
    }
    if (access.numbered) {
        uses.numberers.add(access.group);
        uses.has_numbered = true;
    }
    if (access.key) {
        auto& users = uses.keys[*access.key];
        (access.writes ? users.writers : users.readers).add(access.group);
    } else if (!access.writes) {
        uses.scanners.add(access.group);
    }
}

}  // namespace sheaf::cli
