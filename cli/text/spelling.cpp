#include "text/spelling.hpp"

#include <sheaf/json.hpp>

#include <algorithm>
#include <numeric>
#include <vector>

namespace sheaf::cli {
namespace {

char lower(char c) {
    return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> costs(b.size() + 1);
    std::iota(costs.begin(), costs.end(), std::size_t{0});
    for (const char letter : a) {
        auto diagonal = costs[0]++;
        for (std::size_t i = 0; i < b.size(); ++i) {
            const auto replaced = diagonal + (lower(letter) == lower(b[i]) ? 0 : 1);
            diagonal = costs[i + 1];
            costs[i + 1] = std::min({replaced, diagonal + 1, costs[i] + 1});
        }
    }
    return costs.back();
}

}  // namespace

std::string lower_case(std::string_view text) {
    std::string out(text);
    std::transform(out.begin(), out.end(), out.begin(), lower);
    return out;
}

bool equals_ignoring_case(std::string_view a, std::string_view b) {
    return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                      [](char x, char y) { return lower(x) == lower(y); });
}

std::string_view trim(std::string_view text) {
    constexpr std::string_view no_break = "\xC2\xA0";
    while (text.starts_with(' ') || text.starts_with('\t') || text.starts_with(no_break)) {
        text.remove_prefix(text.starts_with(no_break) ? 2 : 1);
    }
    while (text.ends_with(' ') || text.ends_with('\t') || text.ends_with(no_break)) {
        text.remove_suffix(text.ends_with(no_break) ? 2 : 1);
    }
    return text;
}

std::string excerpt(std::string_view text) {
    std::size_t size = 60;
    if (text.size() <= size) {
        return sheaf::quote(text);
    }
    while (size > 0 && (static_cast<unsigned char>(text[size]) & 0xC0U) == 0x80) {
        --size;
    }
    return sheaf::quote(text.substr(0, size)) + "...";
}

std::string suggest(std::string_view word, std::span<const std::string_view> names) {
    std::string_view closest;
    std::size_t best = word.size() < 4 ? 2 : 3;
    std::string list;
    for (const auto name : names) {
        const bool is_shuffled =
            std::is_permutation(word.begin(), word.end(), name.begin(), name.end());
        const auto distance = is_shuffled ? 1 : edit_distance(word.substr(0, 64), name);
        if (distance < best) {
            best = distance;
            closest = name;
        }
        list += list.empty() ? "" : ", ";
        list += name;
    }
    return closest.empty() ? "expected one of: " + list : "did you mean " + excerpt(closest) + "?";
}

}  // namespace sheaf::cli
