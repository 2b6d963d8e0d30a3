// Moves text in and out of an Item without checking it again.
#pragma once

#include <sheaf/item.hpp>

#include <optional>
#include <utility>

namespace sheaf::detail {

struct ItemAccess {
    /// `text` must be a valid JSON object.
    static Item wrap(Ref<Text> text) noexcept {
        Item item;
        item.text_ = std::move(text);
        return item;
    }
    /// Nothing for a null `text`.
    static std::optional<Item> wrap_if_any(Ref<Text> text) noexcept {
        return text ? std::optional(wrap(std::move(text))) : std::nullopt;
    }
    static Ref<Text> text(const Item& item) {
        return item.text_ ? item.text_ : Text::copy(item.text());
    }
};

}  // namespace sheaf::detail
