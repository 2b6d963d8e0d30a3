#include "write/twins.hpp"

#include <map>
#include <utility>

namespace sheaf::graphql {

KeylessGuard::KeylessGuard(ServerFacts& facts, const Writes& writes)
    : all_(&facts.keyless), own_(all_->emplace(all_->end())) {
    for (const auto* write : writes) {
        if (write->key || !own_->items.insert(write->item).second) {
            continue;
        }
        for (auto other = all_->begin(); other != own_; ++other) {
            if (other->items.contains(write->item)) {
                other->shared.insert(write->item);
                own_->shared.insert(write->item);
            }
        }
    }
}

void KeylessGuard::mark_twins(Sent& sent) const {
    for (auto& one : sent.cases) {
        one.has_twin = one.has_twin || own_->shared.contains(one.claim.change->item);
    }
}

void mark_repeated_keys(std::vector<Sent>& documents) {
    std::map<std::pair<const Mapping*, std::string_view>, Case*> owners;
    for (auto& sent : documents) {
        for (auto& one : sent.cases) {
            if (!one.claim.key || one.claim.change->key) {
                continue;
            }
            auto*& owner = owners[{one.claim.change->mapping, *one.claim.key}];
            if (owner != nullptr && owner->claim.change->item == one.claim.change->item) {
                owner->has_twin = one.has_twin = true;
            }
            owner = &one;
        }
    }
}

}  // namespace sheaf::graphql
