#include "formats/json_syntax.hpp"

#include "text/decoder.hpp"
#include "text/text_input.hpp"

#include <sheaf/json.hpp>

#include <algorithm>
#include <charconv>

namespace sheaf::cli {
namespace {

bool is_space(char c) {
    return c == ' ' || c == '\n' || c == '\r' || c == '\t';
}

/// Whether a run of plain characters in a string ends here.
bool ends_plain_text(char c) {
    return c == '"' || c == '\\' || static_cast<unsigned char>(c) < 0x20;
}

/// Each step returns false at a fault, and leaves the position there.
class SyntaxChecker {
public:
    explicit SyntaxChecker(std::string_view text) : text_(text) {}

    std::optional<SyntaxError> run() {
        do {
            if (!descend() || !ascend()) {
                return SyntaxError{at_, at_ < text_.size() ? cause_ : "the text ends too early"};
            }
        } while (!closers_.empty());
        if (at_ < text_.size()) {
            return SyntaxError{at_, "more text follows the value"};
        }
        return std::nullopt;
    }

private:
    /// Steps over opening brackets and the first scalar or empty container within them.
    bool descend() {
        for (skip_space(); peek() == '{' || peek() == '['; skip_space()) {
            const char closer = text_[at_++] == '{' ? '}' : ']';
            skip_space();
            if (take(closer)) {
                return true;
            }
            closers_ += closer;
            if (closer == '}' && !name()) {
                return false;
            }
        }
        if (peek() == '"') {
            return string();
        }
        if (peek() == '-' || is_digit()) {
            return number() || fail("a malformed number");
        }
        return take("true") || take("false") || take("null") || fail("expected a value");
    }

    /// Steps over closing brackets, up to the start of the next value.
    bool ascend() {
        for (skip_space(); !closers_.empty(); skip_space()) {
            const bool in_object = closers_.back() == '}';
            if (take(',')) {
                return !in_object || name();
            }
            if (!take(closers_.back())) {
                return fail(in_object ? "expected a comma or }" : "expected a comma or ]");
            }
            closers_.pop_back();
        }
        return true;
    }

    bool name() {
        skip_space();
        if (peek() != '"') {
            return fail("expected a name in double quotes");
        }
        if (!string()) {
            return false;
        }
        skip_space();
        return take(':') || fail("expected a colon");
    }

    bool string() {
        for (++at_;;) {
            while (!ends_plain_text(peek())) {
                ++at_;
            }
            if (take('"')) {
                return true;
            }
            if (!take('\\')) {
                return fail("a line break or other control character in a string");
            }
            if (!escape()) {
                return fail("an invalid escape in a string");
            }
        }
    }

    bool escape() {
        if (std::string_view("\"\\/bfnrt").find(peek()) != std::string_view::npos) {
            ++at_;
            return true;
        }
        const auto first = code_unit();
        if (!first || (*first & 0xFC00U) == 0xDC00) {
            return false;
        }
        return (*first & 0xFC00U) != 0xD800 ||
               (take('\\') && (code_unit().value_or(0) & 0xFC00U) == 0xDC00);
    }

    std::optional<unsigned> code_unit() {
        if (!take('u') || text_.size() - at_ < 4) {
            return std::nullopt;
        }
        unsigned unit = 0;
        const char* start = text_.data() + at_;
        if (std::from_chars(start, start + 4, unit, 16).ptr != start + 4) {
            return std::nullopt;
        }
        at_ += 4;
        return unit;
    }

    bool number() {
        take('-');
        if (take('0') ? is_digit() : !digits()) {
            return false;
        }
        if (take('.') && !digits()) {
            return false;
        }
        if (take('e') || take('E')) {
            if (!take('+')) {
                take('-');
            }
            return digits();
        }
        return true;
    }

    bool digits() {
        const auto start = at_;
        while (is_digit()) {
            ++at_;
        }
        return at_ > start;
    }

    [[nodiscard]] char peek() const { return at_ < text_.size() ? text_[at_] : '\0'; }
    [[nodiscard]] bool is_digit() const { return peek() >= '0' && peek() <= '9'; }

    void skip_space() {
        while (is_space(peek())) {
            ++at_;
        }
    }
    bool take(char c) {
        const bool found = peek() == c;
        at_ += found ? 1 : 0;
        return found;
    }
    bool take(std::string_view word) {
        const bool found = text_.substr(at_).starts_with(word);
        at_ += found ? word.size() : 0;
        return found;
    }
    bool fail(std::string_view cause) {
        cause_ = cause;
        return false;
    }

    std::string_view text_;
    std::size_t at_ = 0;
    std::string closers_;
    std::string_view cause_;
};

/// What people write in JSON by mistake, by the text at which the check stopped.
std::string_view hint(std::string_view before, std::string_view rest) {
    if (rest.starts_with("//") || rest.starts_with("/*") || rest.starts_with('#')) {
        return " (JSON has no comments)";
    }
    if (rest.starts_with('\'') || rest.starts_with("\xE2\x80\x9C")) {
        return " (JSON takes straight double quotes only)";
    }
    const auto last = before.find_last_not_of(" \t\r\n");
    if ((rest.starts_with('}') || rest.starts_with(']')) && last != std::string_view::npos &&
        before[last] == ',') {
        return " (JSON allows no comma before a closing bracket)";
    }
    return {};
}

}  // namespace

std::optional<SyntaxError> find_syntax_error(std::string_view text) {
    return SyntaxChecker(text).run();
}

std::string json_problem(std::string_view text, std::size_t first_line) {
    if (!is_utf8(text)) {
        return std::string(not_utf8);
    }
    const auto error = find_syntax_error(text);
    if (!error) {
        return {};
    }
    const auto before = text.substr(0, error->offset);
    const auto line = before.substr(before.find_last_of("\r\n") + 1);
    const auto column = 1 + std::count_if(line.begin(), line.end(), [](char c) {
                            return (static_cast<unsigned char>(c) & 0xC0U) != 0x80;
                        });

    std::string problem = "invalid JSON at ";
    if (text.find_first_of("\r\n") != std::string_view::npos) {
        problem += "line " + std::to_string(first_line + count_line_breaks(before)) + ", ";
    }
    problem += "column " + std::to_string(column) + ": ";
    problem += error->cause;
    problem += hint(before, text.substr(error->offset));
    return problem;
}

void append_string(std::string& out, std::string_view text) {
    sheaf::append_quoted(out, text, "\n\r\t");
}

void append_on_one_line(std::string& out, std::string_view json) {
    if (json.find('\n') == std::string_view::npos && json.find('\r') == std::string_view::npos) {
        out += json;
        return;
    }
    bool in_string = false;
    bool escaped = false;
    for (const char c : json) {
        if (in_string || !is_space(c)) {
            out += c;
        }
        in_string = in_string != (c == '"' && !escaped);
        escaped = c == '\\' && !escaped;
    }
}

}  // namespace sheaf::cli
