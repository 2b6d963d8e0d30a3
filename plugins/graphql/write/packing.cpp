#include "write/packing.hpp"

#include <items/items.hpp>
#include <items/matching.hpp>

#include <algorithm>
#include <map>
#include <utility>

namespace sheaf::graphql {
namespace {

/// Equal for items without keys whose records may not be told apart.
std::string visible_signature(const Write& write) {
    common::ObjectWriter visible;
    for (const auto& [name, value] : Json(write.item)) {
        if (write.mapping->selects(name.string())) {
            visible.add(name.string(), value.text());
        }
    }
    return common::signature_of(Json(visible.text()));
}

/// If a field for many items fails, only the list can show which of those without keys have landed.
/// The list is trusted for that once it shows an item that is known to have.
bool is_needed_as_sample(const Write& write) {
    const auto& transport = write.context.transport();
    return !write.key && write.bindings && write.mapping->list &&
           (write.element || transport.settings().on_error == OnError::rollback) &&
           !transport.facts().created.contains(write.mapping);
}

/// How many of the first writes one field for many items carries.
std::size_t list_size(std::span<Write* const> writes) {
    const auto& first = *writes.front();
    const auto& route = *first.routes().many;
    const auto most = std::min(
        {writes.size(), route.max_items, first.context.transport().facts().items.of(route)});
    std::map<std::string, std::string_view> items;
    std::size_t size = first.context.field(route, {}).size + 256;
    std::size_t count = 0;
    for (; count < most && can_share_field(first, *writes[count]); ++count) {
        const auto& write = *writes[count];
        size += write.element->size() + 1;
        const bool is_confusable =
            !write.key &&
            items.emplace(visible_signature(write), write.item).first->second != write.item;
        if (count > 0 && (is_confusable || size > first.context.limits().max_body_size)) {
            break;
        }
    }
    return count;
}

Mutation next_mutation(std::span<Write* const> writes) {
    const auto& first = *writes.front();
    const auto count =
        can_share_field(first, first) && !is_needed_as_sample(first) ? list_size(writes) : 1;
    if (count == 1 && first.bindings) {
        return {first.context.field(*first.routes().one, *first.bindings), {&first}};
    }
    writes = writes.first(count);
    std::string list = "[";
    for (const auto* write : writes) {
        list.append(list.size() > 1 ? "," : "").append(*write->element);
    }
    Bindings bindings;
    bindings[first.purpose == Purpose::remove ? "keys" : "items"] = std::move(list += ']');
    return {first.context.field(*first.routes().many, std::move(bindings)),
            {writes.begin(), writes.end()}};
}

/// Whether a caller's answer could not be found out if a sibling's error wiped out the value.
bool needs_value(const Mutation& mutation, OnError on_error) {
    if (on_error == OnError::rollback) {
        // A read, or the list, has only to confirm that the write is not there.
        return std::ranges::any_of(mutation.changes, [](const Change* change) {
            return change->key ? !change->mapping->find : !change->mapping->list;
        });
    }
    const auto& signature = *mutation.field.signature;
    const auto& route = *mutation.field.route;
    const bool cannot_miss = signature.non_null == true && !route.many && route.result.empty() &&
                             !signature.selection.empty();
    const bool has_known_payload =
        signature.has_payload && (signature.shows_failure || !route.user_errors.empty());
    return has_known_payload || std::ranges::any_of(mutation.changes, [&](const Change* change) {
               return !change->key || !change->mapping->find ||
                      (change->needed == ResultDetail::found && !cannot_miss);
           });
}

/// What the fields of a document so far may do to each other.
class NullRisk {
public:
    explicit NullRisk(OnError on_error) : on_error_(on_error) {}

    [[nodiscard]] bool allows(const Mutation& mutation) const {
        const bool may_hide_earlier = mutation.field.propagates_null() && needs_values_;
        const bool may_be_hidden =
            propagates_null_ && (on_error_ == OnError::unknown ||
                                 (on_error_ != OnError::stop && needs_value(mutation, on_error_)));
        return !may_hide_earlier && !may_be_hidden;
    }
    void add(const Mutation& mutation) {
        propagates_null_ = propagates_null_ || mutation.field.propagates_null();
        needs_values_ = needs_values_ || needs_value(mutation, on_error_);
    }

private:
    OnError on_error_;
    bool propagates_null_ = false;
    bool needs_values_ = false;
};

}  // namespace

Packet pack(std::span<Write* const> writes, std::size_t max_documents) {
    auto& transport = writes.front()->context.transport();
    const auto& settings = transport.settings();
    Packet packet;
    DocumentBudget budget(settings.limits, transport.facts());
    NullRisk risk(settings.on_error);
    std::size_t earlier_size = 0;
    while (!writes.empty()) {
        const bool is_sample = is_needed_as_sample(*writes.front());
        auto mutation = next_mutation(writes);
        if (!risk.allows(mutation) && settings.on_error == OnError::unknown &&
            !writes.front()->routes().many) {
            transport.warn_once(
                "a non-null mutation ends its document; map a mutation for many items, or set "
                "`on_mutation_error` or its `non_null: false`, to send such writes together");
        }
        const bool starts_document =
            packet.documents.empty() || !budget.has_room(mutation.field) || !risk.allows(mutation);
        const bool is_full =
            (starts_document && packet.documents.size() == max_documents) ||
            earlier_size + budget.size() + mutation.field.size + 64 > settings.limits.max_body_size;
        if (is_full && !packet.documents.empty()) {
            break;
        }
        if (starts_document) {
            earlier_size += packet.documents.empty() ? 0 : budget.size();
            budget = DocumentBudget(settings.limits, transport.facts());
            risk = NullRisk(settings.on_error);
            packet.documents.emplace_back();
        }
        budget.add(mutation.field);
        risk.add(mutation);
        const auto taken = writes.first(mutation.changes.size());
        packet.writes.insert(packet.writes.end(), taken.begin(), taken.end());
        writes = writes.subspan(taken.size());
        packet.documents.back().push_back(std::move(mutation));
        if (is_sample) {
            packet.has_sample = true;
            break;
        }
    }
    return packet;
}

bool can_share_field(const Write& left, const Write& right) {
    return left.element && right.element && !left.goes_alone && !right.goes_alone &&
           left.purpose == right.purpose && left.context.group() == right.context.group();
}

}  // namespace sheaf::graphql
