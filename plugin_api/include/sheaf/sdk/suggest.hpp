// Guesses what a misspelt name was meant to be. Not part of the API.
#pragma once

#include <sheaf/json.hpp>
#include <sheaf/sdk/edit_distance.hpp>

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::detail {

/// Makes max_size, max-size and maxSize the same.
inline std::string fold_name(std::string_view name) {
    std::string out;
    for (const char c : name) {
        if (c != '_' && c != '-' && c != ' ') {
            out += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
        }
    }
    return out;
}

/// `; did you mean "<name>"?` if one of `names` is near enough to `given`, else nothing.
inline std::string did_you_mean(std::string_view given, const std::vector<std::string>& names) {
    const auto wrong = fold_name(given.substr(0, 100));
    const std::string* best = nullptr;
    std::size_t least = SIZE_MAX;
    for (const auto& name : names) {
        const auto right = fold_name(name);
        const auto edits = edit_distance<char>(wrong, right);
        const bool part = wrong.size() >= 3 && (right.starts_with(wrong) || right.ends_with(wrong));
        if ((part || edits <= std::max<std::size_t>(1, right.size() / 3)) && edits < least) {
            best = &name;
            least = edits;
        }
    }
    return best != nullptr ? "; did you mean " + quote(*best) + "?" : "";
}

}  // namespace sheaf::detail
