#include "wire/keys.hpp"

#include <sheaf/sdk/keys.hpp>

#include <algorithm>
#include <iterator>

namespace sheaf::rest {
namespace {

/// Longer integers lose digits where a server holds numbers as doubles.
constexpr std::size_t max_exact_digits = 15;

bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

bool is_special(char c) {
    return !is_digit(c) && (c < 'a' || c > 'z') && (c < 'A' || c > 'Z') && c != '-' && c != '_';
}

}  // namespace

std::string special_characters(std::string_view key) {
    std::string found;
    std::ranges::copy_if(key, std::back_inserter(found), is_special);
    return found;
}

bool is_plain(std::string_view key) {
    return !key.empty() && std::ranges::none_of(key, is_special);
}

bool is_canonical(std::string_view key) {
    if (is_digits(key)) {
        return key.size() <= max_exact_digits && plugin::key_as_integer(key);
    }
    return is_uuid(key) && key.find_first_of("ABCDEF") == std::string_view::npos;
}

bool has_path_steps(std::string_view key) {
    return key.find_first_of(std::string_view("/\\\0", 3)) != std::string_view::npos ||
           key == "." || key == "..";
}

bool is_uuid(std::string_view key) {
    constexpr std::string_view shape = "xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx";
    return std::ranges::equal(key, shape, [](char c, char wanted) {
        return wanted == '-' ? c == '-'
                             : is_digit(c) || (c >= 'a' && c <= 'f') || (c >= 'A' && c <= 'F');
    });
}

bool is_digits(std::string_view key) {
    return !key.empty() && std::ranges::all_of(key, is_digit);
}

}  // namespace sheaf::rest
