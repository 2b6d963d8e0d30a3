#include "cache/shelf.hpp"

#include "data/edit.hpp"
#include "data/item_access.hpp"

namespace sheaf::detail {

Entry* Slot::entry(const Scope& scope, Time now) {
    const auto found = entries.find(scope);
    return found != entries.end() && now < found->second.expires ? &found->second : nullptr;
}

std::optional<Item> Slot::view(const Scope& scope, Time now) {
    const Entry* base = entry(scope, now);
    auto item = base != nullptr ? base->outcome.item : Ref<Text>();
    for (const auto& [moment, layer] : layers) {
        if (!layer.visible || layer.group != scope.group) {
            continue;
        }
        if (layer.type == OpType::update) {
            if (item) {
                item = Text::copy(merge_fields(Json(item->view()), Json(layer.item->view())));
            }
        } else if (layer.type != OpType::create || !item) {
            item = layer.item;
        }
    }
    return ItemAccess::wrap_if_any(std::move(item));
}

}  // namespace sheaf::detail
