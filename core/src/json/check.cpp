// simdjson would not do: its parser refuses numbers beyond 64 bits, needs a padded copy of the
// text, and says neither where a fault is nor that a name is repeated.
#include "json/check.hpp"

#include "memory/small_vector.hpp"
#include "text/utf8.hpp"

#include <sheaf/sdk/json_text.hpp>

#include <algorithm>
#include <bit>
#include <cstring>
#include <forward_list>
#include <string>
#include <tuple>

namespace sheaf::detail {
namespace {

constexpr std::uint64_t in_each_byte(std::uint8_t byte) noexcept {
    return 0x0101010101010101ULL * byte;
}

constexpr std::uint64_t high_bits = in_each_byte(0x80);

/// A member of an open object.
struct Name {
    /// Equal names have equal digests, and few others do.
    std::uint32_t digest;
    std::string_view text;
};

std::uint32_t digest_of(std::string_view name) noexcept {
    if (name.empty()) {
        return 0;
    }
    const auto byte = [](char c) { return std::uint32_t{static_cast<unsigned char>(c)}; };
    return (static_cast<std::uint32_t>(name.size()) << 24U) | (byte(name.front()) << 16U) |
           (byte(name[name.size() / 2]) << 8U) | byte(name.back());
}

bool has_repeats(Name* first, Name* last) {
    const auto same = [](const Name& a, const Name& b) {
        return a.digest == b.digest && a.text == b.text;
    };
    if (last - first > 32) {
        std::sort(first, last, [](const Name& a, const Name& b) {
            return std::tie(a.digest, a.text) < std::tie(b.digest, b.text);
        });
        return std::adjacent_find(first, last, same) != last;
    }
    std::uint64_t seen = 0;
    for (auto* name = first; name != last; ++name) {
        const auto bit = std::uint64_t{1} << ((name->digest * 0x9E3779B1U) >> 26U);
        if ((seen & bit) != 0 &&
            std::any_of(first, name, [&](const Name& other) { return same(*name, other); })) {
            return true;
        }
        seen |= bit;
    }
    return false;
}

/// One pass without recursion. Each step takes a position and gives the next, or null for a fault.
class Checker {
public:
    Checker(std::string_view text, std::size_t max_depth, RepeatedNames repeated) noexcept
        : text_(text),
          end_(text.data() + text.size()),
          max_depth_(max_depth),
          repeated_(repeated) {}

    std::optional<Error> run() {
        if (document() == nullptr) {
            return error();
        }
        if ((bits_ & high_bits) != 0 && !validate_utf8(text_)) {
            return Error(ErrorCode::bad_request, "invalid JSON: the text is not UTF-8");
        }
        return std::nullopt;
    }

private:
    /// In `open_`, which for an object holds the index of its first name.
    static constexpr std::size_t array = SIZE_MAX;

    const char* document() {
        const char* at = text_.data();
        bool wants_value = true;
        while (at != nullptr) {
            at = space(at);
            if (wants_value) {
                const auto depth = open_.size();
                at = value(at);
                wants_value = open_.size() > depth;
            } else if (open_.empty()) {
                return at == end_ ? at : fail(at, "more text follows the value");
            } else if (peek(at) == ',') {
                at = open_.back() == array ? at + 1 : name(space(at + 1));
                wants_value = true;
            } else {
                at = close(at);
            }
        }
        return nullptr;
    }

    const char* value(const char* at) {
        switch (peek(at)) {
            case '"': return string(at);
            case '{':
            case '[': return open(at);
            case 't': return word(at, "true");
            case 'f': return word(at, "false");
            case 'n': return word(at, "null");
            default: return number(at);
        }
    }

    const char* open(const char* at) {
        if (open_.size() >= max_depth_) {
            too_deep_ = true;
            return nullptr;
        }
        const bool object = *at == '{';
        at = space(at + 1);
        if (peek(at) == (object ? '}' : ']')) {
            return at + 1;
        }
        open_.push_back(object ? names_.size() : array);
        return object ? name(at) : at;
    }

    const char* close(const char* at) {
        const auto first = open_.back();
        open_.pop_back();
        if (first == array) {
            return peek(at) == ']' ? at + 1 : fail(at, "expected , or ]");
        }
        if (peek(at) != '}') {
            return fail(at, "expected , or }");
        }
        if (has_repeats(names_.data() + first, names_.data() + names_.size())) {
            return fail(at, "a member name is repeated in the object that ends here");
        }
        names_.erase(names_.begin() + static_cast<std::ptrdiff_t>(first), names_.end());
        return at + 1;
    }

    /// A member's name and its colon.
    const char* name(const char* start) {
        if (peek(start) != '"') {
            return fail(start, "expected a member name in double quotes");
        }
        escaped_ = false;
        const char* at = string(start);
        if (at == nullptr) {
            return nullptr;
        }
        if (repeated_ == RepeatedNames::refuse) {
            std::string_view text(start + 1, at - 1);
            if (escaped_) {
                text = decoded_.emplace_front(unescape(text));
            }
            names_.push_back({digest_of(text), text});
        }
        at = space(at);
        return peek(at) == ':' ? at + 1 : fail(at, "expected :");
    }

    const char* string(const char* at) noexcept {
        for (at = plain_text(at + 1); peek(at) != '"'; at = plain_text(at)) {
            at = peek(at) == '\\' ? escape(at) : fail(at, "a control character is not escaped");
            if (at == nullptr) {
                return nullptr;
            }
        }
        return at + 1;
    }

    /// Runs up to a quote, a backslash or a control character, eight bytes at a time.
    const char* plain_text(const char* at) noexcept {
        for (; std::endian::native == std::endian::little && end_ - at >= 8; at += 8) {
            std::uint64_t bytes = 0;
            std::memcpy(&bytes, at, sizeof bytes);
            bits_ |= bytes;
            // Flipping bit 1 turns a quote into 0x20, right above the control characters.
            const auto low = (bytes ^ in_each_byte(2)) - in_each_byte(0x21);
            const auto backslash = (bytes ^ in_each_byte('\\')) - in_each_byte(1);
            if (const auto stops = (low | backslash) & ~bytes & high_bits; stops != 0) {
                return at + (std::countr_zero(stops) / 8);
            }
        }
        for (; static_cast<unsigned char>(peek(at)) >= 0x20 && *at != '"' && *at != '\\'; ++at) {
            bits_ |= static_cast<unsigned char>(*at);
        }
        return at;
    }

    const char* escape(const char* at) noexcept {
        escaped_ = true;
        if (std::string_view("\"\\/bfnrt").find(peek(at + 1)) != std::string_view::npos) {
            return at + 2;
        }
        const auto unit = code_unit(at);
        if (!unit) {
            return fail(at, "a backslash starts no valid escape");
        }
        if ((*unit & 0xF800U) != 0xD800) {
            return at + 6;
        }
        const bool paired = *unit < 0xDC00 && (code_unit(at + 6).value_or(0) & 0xFC00U) == 0xDC00;
        return paired ? at + 12 : fail(at, "an escape is half of a surrogate pair");
    }

    [[nodiscard]] std::optional<std::uint32_t> code_unit(const char* at) const noexcept {
        std::uint32_t unit = 0;
        const bool valid = end_ - at >= 6 && at[0] == '\\' && at[1] == 'u' &&
                           std::from_chars(at + 2, at + 6, unit, 16).ptr == at + 6;
        return valid ? std::optional(unit) : std::nullopt;
    }

    const char* number(const char* start) noexcept {
        const char* whole = peek(start) == '-' ? start + 1 : start;
        const char* at = digits(whole);
        if (at == whole) {
            const std::string_view rest(whole, end_);
            return fail(start, rest.starts_with("NaN") || rest.starts_with("Infinity")
                                   ? "a number cannot be NaN or infinite"
                                   : "expected a value");
        }
        if (*whole == '0' && at - whole > 1) {
            return fail(start, "a number has a leading zero");
        }
        if (peek(at) == '.') {
            at = some_digits(at + 1);
        }
        if (at != nullptr && (peek(at) == 'e' || peek(at) == 'E')) {
            ++at;
            at = some_digits(peek(at) == '+' || peek(at) == '-' ? at + 1 : at);
        }
        return at;
    }

    const char* some_digits(const char* start) noexcept {
        const char* at = digits(start);
        return at != start ? at : fail(at, "expected a digit");
    }

    const char* digits(const char* at) const noexcept {
        while (at != end_ && *at >= '0' && *at <= '9') {
            ++at;
        }
        return at;
    }

    const char* word(const char* at, std::string_view word) noexcept {
        return std::string_view(at, end_).starts_with(word) ? at + word.size()
                                                            : fail(at, "expected a value");
    }

    const char* space(const char* at) const noexcept {
        while (at != end_ && *at <= ' ' && is_json_space(*at)) {
            ++at;
        }
        return at;
    }

    [[nodiscard]] char peek(const char* at) const noexcept { return at != end_ ? *at : '\0'; }

    const char* fail(const char* at, const char* reason) noexcept {
        fault_ = at;
        reason_ = at == end_ ? "the text ends too early" : reason;
        return nullptr;
    }

    [[nodiscard]] Error error() const {
        if (too_deep_) {
            return {ErrorCode::too_large,
                    "the JSON is nested deeper than the limit of " + std::to_string(max_depth_)};
        }
        return {
            ErrorCode::bad_request,
            "invalid JSON at byte " + std::to_string(fault_ - text_.data() + 1) + ": " + reason_};
    }

    std::string_view text_;
    const char* end_;
    std::size_t max_depth_;
    RepeatedNames repeated_;
    bool escaped_ = false;
    bool too_deep_ = false;
    /// Every bit that was set in a string, to tell whether all of them were ASCII.
    std::uint64_t bits_ = 0;
    const char* fault_ = nullptr;
    const char* reason_ = nullptr;
    SmallVector<std::size_t, 32> open_;
    SmallVector<Name, 96> names_;
    std::forward_list<std::string> decoded_;
};

}  // namespace

[[gnu::flatten]] std::optional<Error> check_json(std::string_view text, std::size_t max_depth,
                                                 RepeatedNames repeated) {
    if (text.empty()) {
        return Error(ErrorCode::bad_request, "invalid JSON: the text is empty");
    }
    return Checker(text, max_depth, repeated).run();
}

}  // namespace sheaf::detail
