// What hooks write to an operation's `meta`.
#pragma once

#include <atomic>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace sheaf::detail {

/// Safe from any thread. Values are only ever added, so a view of one lives as long as they do.
class HookMeta {
public:
    HookMeta() = default;
    HookMeta(const HookMeta&) = delete;
    HookMeta& operator=(const HookMeta&) = delete;
    ~HookMeta() {
        for (const Entry* entry = latest_.load(std::memory_order_relaxed); entry != nullptr;) {
            delete std::exchange(entry, entry->earlier);
        }
    }

    /// `of_result` if it comes from a backend's hook, and so is about the result, not the caller.
    void set(std::string_view name, std::string_view value, bool of_result) {
        auto* entry = new Entry{std::string(name), std::string(value), of_result, latest_.load()};
        while (!latest_.compare_exchange_weak(entry->earlier, entry)) {
        }
    }

    [[nodiscard]] std::optional<std::string_view> find(std::string_view name) const noexcept {
        for (const Entry* entry = latest_.load(); entry != nullptr; entry = entry->earlier) {
            if (entry->name == name) {
                return entry->value;
            }
        }
        return std::nullopt;
    }

    /// Takes over those of `other` whose names are new here, and that `wants(name, of_result)`.
    template <class Wants>
    void adopt(const HookMeta& other, Wants wants) {
        for (const Entry* entry = other.latest_.load(); entry != nullptr; entry = entry->earlier) {
            if (!find(entry->name) && wants(entry->name, entry->of_result)) {
                set(entry->name, entry->value, entry->of_result);
            }
        }
    }

private:
    struct Entry {
        std::string name;
        std::string value;
        bool of_result;
        const Entry* earlier;
    };

    std::atomic<const Entry*> latest_{nullptr};
};

}  // namespace sheaf::detail
