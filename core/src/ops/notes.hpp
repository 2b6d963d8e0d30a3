// What hooks write to an operation's `meta`.
#pragma once

#include <atomic>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace sheaf::detail {

/// Safe from any thread. Notes are only ever added, so a view of one lives as long as they do.
class Notes {
public:
    Notes() = default;
    Notes(const Notes&) = delete;
    Notes& operator=(const Notes&) = delete;
    ~Notes() {
        for (const Note* note = latest_.load(std::memory_order_relaxed); note != nullptr;) {
            delete std::exchange(note, note->earlier);
        }
    }

    void set(std::string_view name, std::string_view value) {
        auto* note = new Note{std::string(name), std::string(value), latest_.load()};
        while (!latest_.compare_exchange_weak(note->earlier, note)) {
        }
    }

    [[nodiscard]] std::optional<std::string_view> find(std::string_view name) const noexcept {
        for (const Note* note = latest_.load(); note != nullptr; note = note->earlier) {
            if (note->name == name) {
                return note->value;
            }
        }
        return std::nullopt;
    }

    /// Takes over those of `other` whose names are new here.
    void adopt(const Notes& other) {
        for (const Note* note = other.latest_.load(); note != nullptr; note = note->earlier) {
            if (!find(note->name)) {
                set(note->name, note->value);
            }
        }
    }

private:
    struct Note {
        std::string name;
        std::string value;
        const Note* earlier;
    };

    std::atomic<const Note*> latest_{nullptr};
};

}  // namespace sheaf::detail
