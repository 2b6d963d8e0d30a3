#include "config/suggest.hpp"

#include <sheaf/json.hpp>
#include <sheaf/sdk/edit_distance.hpp>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace sheaf::detail {
namespace {

/// Makes max_size, max-size and maxSize the same.
std::string folded(std::string_view name) {
    std::string out;
    for (const char c : name) {
        if (c != '_' && c != '-' && c != ' ') {
            out += c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
        }
    }
    return out;
}

}  // namespace

std::string did_you_mean(std::string_view given, const std::vector<std::string>& names) {
    const auto wrong = folded(given.substr(0, 100));
    const std::string* best = nullptr;
    std::size_t least = SIZE_MAX;
    for (const auto& name : names) {
        const auto right = folded(name);
        const auto edits = edit_distance<char>(wrong, right);
        const bool part = wrong.size() >= 3 && (right.starts_with(wrong) || right.ends_with(wrong));
        if ((part || edits <= std::max<std::size_t>(1, right.size() / 3)) && edits < least) {
            best = &name;
            least = edits;
        }
    }
    return best != nullptr ? "; did you mean " + quote(*best) + "?" : "";
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
    return fmt::format("{}", fmt::join(parts, separator));
}

}  // namespace sheaf::detail
