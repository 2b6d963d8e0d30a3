#include "cache/entries.hpp"

#include "json/edit.hpp"
#include "ops/item_access.hpp"

#include <algorithm>

namespace sheaf::detail {

bool WriteHistory::add(std::string_view writer, std::uint64_t sequence, LogicalTime begun,
                       LogicalTime now) {
    if (writer_ != writer) {
        writer_ = writer;
        written_by_other_ = written_;
    }
    written_ = now;
    const bool is_latest = sequence > sequence_ && begun > written_by_other_;
    sequence_ = std::max(sequence_, sequence);
    return is_latest;
}

Entry* Slot::entry(const Scope& scope, Time now) {
    const auto found = entries.find(scope);
    return found != entries.end() && now < found->second.expires ? &found->second : nullptr;
}

std::optional<Item> Slot::view(const Scope& scope, Time now) {
    const Entry* base = entry(scope, now);
    auto item = base != nullptr ? base->outcome.item : Ref<Text>();
    for (const auto& [begun, write] : writes) {
        if (!write.visible || write.group != scope.group) {
            continue;
        }
        if (write.type == OpType::update) {
            if (item) {
                item = Text::copy(merge_fields(Json(item->view()), Json(write.item->view())));
            }
        } else if (write.type != OpType::create || !item) {
            item = write.item;
        }
    }
    return ItemAccess::wrap_if_any(std::move(item));
}

}  // namespace sheaf::detail
