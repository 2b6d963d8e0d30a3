// The text of items, and views that keep it alive. Not part of the API.
#pragma once

#include <sheaf/detail/ref.hpp>
#include <sheaf/json.hpp>

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <utility>

// With this, Clang warns if a view outlives the temporary that gave it.
#if __has_cpp_attribute(clang::lifetimebound)
#define SHEAF_LIFETIME_BOUND [[clang::lifetimebound]]
#else
#define SHEAF_LIFETIME_BOUND
#endif

namespace sheaf::detail {

/// Immutable, shared bytes. The header and the bytes are one allocation.
class Text {
public:
    static Ref<Text> copy(std::string_view bytes);

    [[nodiscard]] std::string_view view() const noexcept {
        return {reinterpret_cast<const char*>(this + 1), size_};
    }
    void retain() const noexcept { references_.fetch_add(1, std::memory_order_relaxed); }
    void release() const noexcept;

private:
    explicit Text(std::size_t size) noexcept : size_(size) {}

    mutable std::atomic<std::uint32_t> references_{1};
    std::size_t size_;
};

/// A view into the text of a temporary. It keeps that text alive, as do the views taken from it.
class HeldJson : public Json {
public:
    HeldJson(Json value, Ref<Text> text) noexcept : Json(value), held_(std::move(text)) {}

    // NOLINTBEGIN(bugprone-derived-method-shadowing-base-method): they give the same values.
    HeldJson& operator=(Json value) noexcept {
        Json::operator=(value);
        return *this;
    }
    [[nodiscard]] HeldJson operator[](std::string_view name) const {
        return {Json::operator[](name), held_};
    }
    [[nodiscard]] HeldJson at_path(std::string_view path) const {
        return {Json::at_path(path), held_};
    }
    // NOLINTEND(bugprone-derived-method-shadowing-base-method)

private:
    Ref<Text> held_;
};

}  // namespace sheaf::detail
