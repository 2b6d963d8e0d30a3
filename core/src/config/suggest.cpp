#include "config/suggest.hpp"

#include <sheaf/json.hpp>

#include <algorithm>
#include <numeric>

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

/// Counts insertions, deletions, replacements and swaps of neighbours.
std::size_t distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), std::size_t{0});
    auto above = row;
    auto two_above = row;
    for (std::size_t i = 1; i <= a.size(); ++i) {
        two_above.swap(above);
        above.swap(row);
        row[0] = i;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            const std::size_t change = a[i - 1] == b[j - 1] ? 0 : 1;
            row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + change});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                row[j] = std::min(row[j], two_above[j - 2] + 1);
            }
        }
    }
    return row.back();
}

}  // namespace

std::string did_you_mean(std::string_view given, const std::vector<std::string>& names) {
    const auto wrong = folded(given.substr(0, 100));
    const std::string* best = nullptr;
    std::size_t least = SIZE_MAX;
    for (const auto& name : names) {
        const auto right = folded(name);
        const auto edits = distance(wrong, right);
        const bool part = wrong.size() >= 3 && (right.starts_with(wrong) || right.ends_with(wrong));
        if ((part || edits <= std::max<std::size_t>(1, right.size() / 3)) && edits < least) {
            best = &name;
            least = edits;
        }
    }
    return best != nullptr ? "; did you mean " + quote(*best) + "?" : "";
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
    std::string out;
    for (const auto& part : parts) {
        out += &part == parts.data() ? "" : separator;
        out += part;
    }
    return out;
}

}  // namespace sheaf::detail
