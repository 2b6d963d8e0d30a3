#include <sheaf/item.hpp>

#include "json/check.hpp"
#include "memory/pool.hpp"

#include <cstring>

namespace sheaf {
namespace detail {

Ref<Text> Text::copy(std::string_view bytes) {
    auto* memory = static_cast<char*>(pool::allocate(sizeof(Text) + bytes.size()));
    if (!bytes.empty()) {
        std::memcpy(memory + sizeof(Text), bytes.data(), bytes.size());
    }
    return Ref<Text>::adopt(new (memory) Text(bytes.size()));
}

void Text::release() const noexcept {
    if (references_.load(std::memory_order_acquire) == 1 ||
        references_.fetch_sub(1, std::memory_order_acq_rel) == 1) {
        pool::free(const_cast<Text*>(this), sizeof(Text) + size_);
    }
}

}  // namespace detail

Item::Item(std::string_view json) {
    if (const auto error = detail::check_json(json)) {
        throw Error(*error);
    }
    if (Json(json).type() != Json::Type::object) {
        throw Error(ErrorCode::bad_request, "an item must be a JSON object");
    }
    text_ = detail::Text::copy(json);
}

Key::Key(Json value) : is_integer_(value.type() == Json::Type::number) {
    auto text = value.key_text();
    if (!text) {
        throw Error(ErrorCode::bad_request, "a key must be a string or a 64-bit integer");
    }
    text_ = std::move(*text);
}

}  // namespace sheaf
