// Stepping through JSON that is too large to hold, a value at a time.
#pragma once

#include "text/text_input.hpp"

#include <optional>
#include <string_view>

namespace sheaf::cli {

/// It finds where values end, and leaves checking them to the caller. Every member first skips
/// white space, and a view that one gives is valid until the next is called.
class JsonCursor {
public:
    JsonCursor(TextInput& input, std::size_t max_bytes) : input_(input), max_bytes_(max_bytes) {}

    /// Nothing at the end.
    std::optional<char> peek();
    bool take(char expected);
    /// Each gives nothing for a value above the limit, which is never held whole.
    std::optional<std::string_view> peek_value();
    std::optional<std::string_view> take_value();

    /// The line of what `peek` last gave.
    [[nodiscard]] std::size_t line() const { return line_; }

private:
    void consume(std::size_t size);

    TextInput& input_;
    std::size_t max_bytes_;
    std::size_t line_ = 1;
    bool after_cr_ = false;
};

}  // namespace sheaf::cli
