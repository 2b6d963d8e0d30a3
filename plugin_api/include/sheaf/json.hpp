// A view that slices JSON text without rewriting any of it. Shared by hosts and plugins.
#pragma once

#include <sheaf/error.hpp>
#include <sheaf/sdk/from_chars.hpp>
#include <sheaf/sdk/json_text.hpp>

#include <charconv>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <optional>
#include <string>
#include <string_view>

namespace sheaf {

/// Appends `text`, which must be UTF-8, as a JSON string. A control character becomes \u00XX,
/// unless it is among `short_escapes` and JSON has a shorter form for it, such as \n.
inline void append_quoted(std::string& out, std::string_view text,
                          std::string_view short_escapes = {}) {
    out += '"';
    std::size_t copied = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (detail::must_escape(text[at])) {
            out += text.substr(copied, at - copied);
            detail::append_escape(out, text[at], short_escapes);
            copied = at + 1;
        }
    }
    out += text.substr(copied);
    out += '"';
}

/// `text` as a JSON string.
inline std::string quote(std::string_view text) {
    std::string out;
    append_quoted(out, text);
    return out;
}

/// One JSON value inside text that someone else owns, or "missing".
///
/// It does not validate: on invalid JSON its answers mean nothing, though it never reads out of
/// bounds. Each look-up scans the text, so iterate when you need many members.
class Json {
public:
    enum class Type : std::uint8_t { missing, null, boolean, number, string, array, object };
    struct Member;
    class Iterator;
    struct End {};

    constexpr Json() noexcept = default;
    constexpr explicit Json(std::string_view text) noexcept
        : text_(text.substr(detail::skip_space(text, 0))) {
        while (!text_.empty() && detail::is_json_space(text_.back())) {
            text_.remove_suffix(1);
        }
    }

    /// The value exactly as it is written; empty if missing.
    [[nodiscard]] constexpr std::string_view text() const noexcept { return text_; }
    [[nodiscard]] constexpr bool exists() const noexcept { return !text_.empty(); }
    [[nodiscard]] constexpr Type type() const noexcept {
        if (text_.empty()) {
            return Type::missing;
        }
        switch (text_.front()) {
            case '{': return Type::object;
            case '[': return Type::array;
            case '"': return Type::string;
            case 'n': return Type::null;
            case 't':
            case 'f': return Type::boolean;
            default: return Type::number;
        }
    }

    /// The first member of that name; missing if there is none, or if this is no object.
    [[nodiscard]] Json operator[](std::string_view name) const;
    /// The value at a dotted path of member names, such as "contact.phone".
    [[nodiscard]] Json at_path(std::string_view path) const {
        Json value = *this;
        for (auto dot = path.find('.'); dot != std::string_view::npos; dot = path.find('.')) {
            value = value[path.substr(0, dot)];
            path.remove_prefix(dot + 1);
        }
        return value[path];
    }

    /// Iterates over an object's members or an array's elements; over nothing for other values.
    [[nodiscard]] Iterator begin() const noexcept;
    [[nodiscard]] static constexpr End end() noexcept { return {}; }

    /// These four throw `bad_request` for a value of another type, or one out of range.
    [[nodiscard]] std::string string() const {
        require(type() == Type::string && text_.size() > 1, "a string");
        return detail::unescape(text_.substr(1, text_.size() - 2));
    }
    [[nodiscard]] std::int64_t integer() const {
        const auto value = parse<std::int64_t>();
        require(value.has_value(), "a 64-bit integer");
        return value.value_or(0);
    }
    [[nodiscard]] double number() const {
        const auto value = parse<double>();
        require(value.has_value(), "a number");
        return value.value_or(0);
    }
    [[nodiscard]] bool boolean() const {
        require(type() == Type::boolean, "true or false");
        return text_.front() == 't';
    }

    /// Whether this is a number without fraction or exponent that fits in 64 bits.
    [[nodiscard]] bool is_integer() const noexcept { return parse<std::int64_t>().has_value(); }
    /// Whether this is a string that decodes to `text`.
    [[nodiscard]] bool is_string(std::string_view text) const {
        if (type() != Type::string || text_.size() < text.size() + 2) {
            return false;
        }
        const auto inner = text_.substr(1, text_.size() - 2);
        return inner.find('\\') == std::string_view::npos ? inner == text : string() == text;
    }
    /// The text of the key that this value is, if it is a string or a 64-bit integer.
    [[nodiscard]] std::optional<std::string> key_text() const {
        if (type() == Type::string) {
            return string();
        }
        const auto value = parse<std::int64_t>();
        return value ? std::optional(std::to_string(*value)) : std::nullopt;
    }

private:
    template <class T>
    [[nodiscard]] std::optional<T> parse() const noexcept {
        T value{};
        const char* last = text_.data() + text_.size();
        const auto [stop, error] = detail::from_chars(text_.data(), last, value);
        return error == std::errc{} && stop == last ? std::optional(value) : std::nullopt;
    }

    static void require(bool holds, const char* what) {
        if (!holds) {
            throw Error(ErrorCode::bad_request, std::string("expected ") + what);
        }
    }

    std::string_view text_;
};

/// An object's member, or with a missing name an array's element.
struct Json::Member {
    Json name;
    Json value;
};

/// An input iterator: the member that it gives lives in it, until it moves on.
class Json::Iterator {
public:
    using iterator_concept = std::input_iterator_tag;
    using value_type = Member;
    using difference_type = std::ptrdiff_t;

    constexpr explicit Iterator(Json container) noexcept : text_(container.text()) {
        if (container.type() == Type::object || container.type() == Type::array) {
            ++*this;
        }
    }

    constexpr const Member& operator*() const noexcept { return member_; }
    constexpr const Member* operator->() const noexcept { return &member_; }
    constexpr bool operator==(End /*end*/) const noexcept { return !member_.value.exists(); }
    constexpr Iterator& operator++() noexcept {
        member_.name = text_.front() == '{' ? next() : Json();
        member_.value = next();
        return *this;
    }
    constexpr void operator++(int) noexcept { ++*this; }

private:
    // Steps over one separator and the value behind it.
    constexpr Json next() noexcept {
        if (at_ >= text_.size() || text_[at_] == '}' || text_[at_] == ']') {
            return {};
        }
        const auto start = detail::skip_space(text_, at_ + 1);
        const auto stop = detail::skip_value(text_, start);
        at_ = detail::skip_space(text_, stop);
        return Json(text_.substr(start, stop - start));
    }

    std::string_view text_;
    std::size_t at_ = 0;
    Member member_;
};

inline Json::Iterator Json::begin() const noexcept {
    return Iterator(*this);
}

inline Json Json::operator[](std::string_view name) const {
    if (type() == Type::object) {
        for (const auto& member : *this) {
            if (member.name.is_string(name)) {
                return member.value;
            }
        }
    }
    return {};
}

}  // namespace sheaf
