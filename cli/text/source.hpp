// Where input bytes come from.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>

namespace sheaf::cli {

class Source {
public:
    Source() = default;
    Source(const Source&) = delete;
    Source& operator=(const Source&) = delete;
    virtual ~Source() = default;

    /// Blocks until it has at least one byte. Returns how many it wrote, which is 0 at the end.
    virtual std::size_t read(std::span<char> into) = 0;
    /// Whether, within `limit`, `read` came to a state in which it does not block.
    virtual bool wait(std::chrono::milliseconds /*limit*/) { return true; }
};

/// Bytes that someone else owns, handed out at most `step` at a time.
class MemorySource final : public Source {
public:
    explicit MemorySource(std::string_view bytes, std::size_t step = std::string_view::npos)
        : rest_(bytes), step_(step) {}

    std::size_t read(std::span<char> into) override {
        const auto count = rest_.copy(into.data(), std::min(into.size(), step_));
        rest_.remove_prefix(count);
        return count;
    }

private:
    std::string_view rest_;
    std::size_t step_;
};

/// Bytes that are first written, and then read once.
class Spool : public Source {
public:
    virtual void write(std::string_view bytes) = 0;
};

class MemorySpool final : public Spool {
public:
    void write(std::string_view bytes) override { bytes_ += bytes; }
    std::size_t read(std::span<char> into) override {
        const auto count = bytes_.copy(into.data(), into.size(), position_);
        position_ += count;
        return count;
    }

private:
    std::string bytes_;
    std::size_t position_ = 0;
};

}  // namespace sheaf::cli
