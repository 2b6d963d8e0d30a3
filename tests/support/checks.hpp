// doctest, with Sheaf's types printable and a short way to look at failures.
#pragma once

#include <sheaf/future.hpp>
#include <sheaf/item.hpp>

#include <doctest/doctest.h>

#include <optional>
#include <ostream>
#include <string>
#include <string_view>

namespace sheaf {

inline std::ostream& operator<<(std::ostream& out, ErrorCode code) {
    return out << to_string(code);
}

inline std::ostream& operator<<(std::ostream& out, const Item& item) {
    return out << item.text();
}

}  // namespace sheaf

namespace sheaf::test {

/// Waits, and gives "ok" or the name of the error's code.
template <class T>
std::string outcome(const Future<T>& future) {
    const auto result = future.try_get();
    return std::string(result ? "ok" : to_string(result.error().code()));
}

/// Waits, and gives the error's message, or "ok".
template <class T>
std::string message(const Future<T>& future) {
    const auto result = future.try_get();
    return result ? "ok" : result.error().what();
}

/// "<code>: <message>" of the Error that `action` throws, or "ok".
template <class Action>
std::string thrown(Action action) {
    try {
        action();
    } catch (const Error& error) {
        return std::string(to_string(error.code())) + ": " + error.what();
    }
    return "ok";
}

/// The item's text, or "nothing".
inline std::string text(const std::optional<Item>& item) {
    return std::string(item ? item->text() : "nothing");
}

inline void check_contains(int line, std::string_view whole, std::string_view part) {
    INFO("line ", line, ": expected <", part, "> in <", whole, ">");
    CHECK(whole.find(part) != std::string_view::npos);
}

}  // namespace sheaf::test

#define CHECK_CONTAINS(whole, part) ::sheaf::test::check_contains(__LINE__, whole, part)
