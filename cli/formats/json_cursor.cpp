#include "formats/json_cursor.hpp"

#include <utility>

namespace sheaf::cli {
namespace {

/// Finds the end of one value in text that comes piece by piece. A value has at least one byte.
class ValueScanner {
public:
    /// How much of `piece` belongs to the value.
    std::size_t feed(std::string_view piece) {
        std::size_t at = 0;
        while (at < piece.size() && !complete_ && step(piece[at])) {
            ++at;
        }
        return at;
    }
    [[nodiscard]] bool complete() const { return complete_; }

private:
    bool step(char c) {
        const bool started = std::exchange(started_, true);
        if (in_string_) {
            // No string spans lines, so a quote that is missing spoils only its own.
            in_string_ = c != '\n' && c != '\r' && (escaped_ || c != '"');
            escaped_ = !escaped_ && c == '\\';
            complete_ = !in_string_ && depth_ == 0;
        } else if (depth_ == 0 && started &&
                   std::string_view(" \t\r\n,:]}").find(c) != std::string_view::npos) {
            complete_ = true;
            return false;
        } else if (c == '"') {
            in_string_ = true;
        } else if (c == '{' || c == '[') {
            ++depth_;
        } else if (c == '}' || c == ']') {
            depth_ -= depth_ > 0 ? 1 : 0;
            complete_ = depth_ == 0;
        }
        return true;
    }

    std::size_t depth_ = 0;
    bool started_ = false;
    bool in_string_ = false;
    bool escaped_ = false;
    bool complete_ = false;
};

}  // namespace

std::optional<char> JsonCursor::peek() {
    for (;; input_.fill()) {
        consume(std::min(input_.text().find_first_not_of(" \t\r\n"), input_.text().size()));
        if (!input_.text().empty()) {
            return input_.text().front();
        }
        if (input_.ended()) {
            return std::nullopt;
        }
    }
}

bool JsonCursor::take(char expected) {
    const bool found = peek() == expected;
    consume(found ? 1 : 0);
    return found;
}

std::optional<std::string_view> JsonCursor::peek_value() {
    peek();
    ValueScanner scanner;
    for (std::size_t size = 0;; input_.fill()) {
        size += scanner.feed(input_.text().substr(size));
        if (size > max_bytes_) {
            return std::nullopt;
        }
        if (scanner.complete() || input_.ended()) {
            return input_.text().substr(0, size);
        }
    }
}

std::optional<std::string_view> JsonCursor::take_value() {
    if (const auto value = peek_value()) {
        consume(value->size());
        input_.expect_row(max_bytes_);
        return value;
    }
    for (ValueScanner scanner;; input_.fill()) {
        consume(scanner.feed(input_.text()));
        if (scanner.complete() || input_.ended()) {
            return std::nullopt;
        }
    }
}

void JsonCursor::consume(std::size_t size) {
    if (size > 0) {
        const auto text = input_.text().substr(0, size);
        line_ += count_line_breaks(text.substr(after_cr_ && text.front() == '\n' ? 1 : 0));
        after_cr_ = text.back() == '\r';
        input_.consume(size);
    }
}

}  // namespace sheaf::cli
