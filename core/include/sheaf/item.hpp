// Items and keys.
#pragma once

#include <sheaf/detail/text.hpp>
#include <sheaf/json.hpp>

#include <concepts>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

namespace sheaf {
namespace detail {

/// Integers, without the types that merely convert to them.
template <class T>
concept Integer = std::integral<T> && !std::same_as<T, bool> && !std::same_as<T, char>;

struct ItemAccess;

}  // namespace detail

/// A JSON object, held as the very text that it was given in. It is immutable, cheap to copy, and
/// safe to share between threads.
class Item {
public:
    /// The empty object.
    Item() noexcept = default;
    /// Throws `bad_request` unless `json` is one valid JSON object in UTF-8.
    explicit Item(std::string_view json);

    /// These give views into the text, valid while a copy of this item lives.
    [[nodiscard]] std::string_view text() const noexcept SHEAF_LIFETIME_BOUND {
        return text_ ? text_->view() : "{}";
    }
    [[nodiscard]] Json json() const noexcept SHEAF_LIFETIME_BOUND { return Json(text()); }
    Json operator[](std::string_view field) const& SHEAF_LIFETIME_BOUND { return json()[field]; }
    /// On a temporary, the Json keeps the text alive, so `auto name = future.get()["name"]` is
    /// safe.
    detail::HeldJson operator[](std::string_view field) const&& { return {json()[field], text_}; }

    /// Compares the text, so a different order of fields or spacing makes a difference.
    friend bool operator==(const Item& a, const Item& b) noexcept { return a.text() == b.text(); }

private:
    friend struct detail::ItemAccess;

    detail::Ref<detail::Text> text_;
};

/// A string or a 64-bit integer. Keys compare by their text: 7 and "7" name one record.
class Key {
public:
    Key(std::string text) noexcept : text_(std::move(text)) {}
    Key(std::string_view text) : text_(text) {}
    Key(const char* text) : text_(text) {}
    template <detail::Integer T>
    Key(T number)
        : text_(std::to_string(number)), is_integer_(std::in_range<std::int64_t>(number)) {}
    /// From a field, as in `find_first(post["author"])`. Throws `bad_request` for other types.
    Key(Json value);

    [[nodiscard]] const std::string& text() const& noexcept { return text_; }
    [[nodiscard]] std::string text() && noexcept { return std::move(text_); }
    [[nodiscard]] bool is_integer() const noexcept { return is_integer_; }

    friend bool operator==(const Key& a, const Key& b) noexcept { return a.text_ == b.text_; }

private:
    std::string text_;
    bool is_integer_ = false;
};

}  // namespace sheaf
