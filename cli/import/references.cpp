#include "import/references.hpp"

#include "text/fatal_error.hpp"
#include "text/spelling.hpp"

#include <sheaf/sdk/from_chars.hpp>

#include <algorithm>
#include <cmath>
#include <deque>
#include <functional>
#include <map>
#include <utility>

namespace sheaf::cli {
namespace {

/// In place of a link's number, for a value that can be referred to.
constexpr std::uint64_t no_link = References::none;

/// A backend may match 1.0 with 1, and "ANN " with "ann". Values that may match hash alike.
std::uint64_t loose_hash(std::string_view text) {
    text = trim(text);
    if (double number = 0;
        !text.empty() &&
        sheaf::detail::from_chars(text.data(), text.data() + text.size(), number).ptr ==
            text.data() + text.size() &&
        std::abs(number) < 0x1p53) {
        return std::hash<double>()(number);
    }
    return std::hash<std::string>()(lower_case(text));
}

}  // namespace

Json::Member cell_of(Json row, std::string_view column) {
    Json::Member found;
    for (const auto& member : row) {
        if (member.name.is_string(column)) {
            found = member;
            break;
        }
        if (member.name.text().size() == column.size() + 2 &&
            equals_ignoring_case(member.name.text().substr(1, column.size()), column)) {
            found = member;
        }
    }
    return found.value.type() == Json::Type::null ? Json::Member() : found;
}

References::References(const std::vector<Link>& links, const std::string& key_field)
    : targets_{Columns{key_field}} {
    for (const auto& link : links) {
        const auto target =
            static_cast<std::size_t>(std::ranges::find(targets_, link.targets) - targets_.begin());
        if (target == targets_.size()) {
            targets_.push_back(link.targets);
        }
        links_.push_back({link.columns, target});
    }
}

void References::add(Json row) {
    if (rows_ == none - 2) {
        throw FatalError("it has too many rows for one import into a table that refers to itself");
    }
    for (std::size_t target = 0; target < targets_.size(); ++target) {
        add_values(row, targets_[target], target, no_link);
    }
    for (std::size_t link = 0; link < links_.size(); ++link) {
        add_values(row, links_[link].columns, links_[link].target, link);
    }
    has_key_.push_back(cell_of(row, targets_[0][0]).value.exists());
    ++rows_;
}

void References::add_values(Json row, const Columns& columns, std::size_t target,
                            std::uint64_t link) {
    std::string text;
    std::uint64_t hash = 0;
    for (const auto& column : columns) {
        const auto value = cell_of(row, column).value;
        if (!value.exists()) {
            return;
        }
        const auto part = value.key_text().value_or(std::string(value.text()));
        hash = hash * 31 + loose_hash(part);
        text.append(part) += '\0';
    }
    // The lowest bit sorts the references to a value behind the rows that have it.
    const NumberKey group((hash + target) << 1U | (link == no_link ? 0U : 1U));
    std::string entry(NumberKey(link << 32U | rows_).text());
    values_.add(group.text(), entry.append(NumberKey(target).text()).append(text));
}

void References::match_values() {
    struct Holders {
        Index first;
        Index last;
    };
    edges_.assign(rows_ * stride(), none);
    std::uint64_t group = 0;
    std::map<std::string, Holders, std::less<>> holders;
    values_.for_each([&](std::string_view key, std::string_view entry) {
        if (const auto hash = NumberKey::read(key) >> 1U; hash != group) {
            group = hash;
            holders.clear();
        }
        const auto link = NumberKey::read(entry) >> 32U;
        const auto row = static_cast<Index>(NumberKey::read(entry));
        const auto value = entry.substr(NumberKey::size);
        const auto exact = holders.find(value);
        if (link != no_link) {
            if (!holders.empty()) {
                const auto parent =
                    (exact != holders.end() ? exact : holders.begin())->second.first;
                edges_[row * stride() + link] = parent == row ? none : parent;
            }
        } else if (exact == holders.end()) {
            holders.emplace(value, Holders{row, row});
        } else if (NumberKey::read(value) == 0) {
            edges_[row * stride() + links_.size()] = std::exchange(exact->second.last, row);
        }
    });
    values_ = SortedRows(0);
}

bool References::points_forward() const {
    for (std::size_t i = 0; i < edges_.size(); ++i) {
        if (edges_[i] != none && edges_[i] > i / stride()) {
            return true;
        }
    }
    return false;
}

std::vector<bool> References::parents() const {
    std::vector<bool> parents(rows_);
    for (std::size_t i = 0; i < edges_.size(); ++i) {
        if (edges_[i] != none && i % stride() < links_.size()) {
            parents[edges_[i]] = true;
        }
    }
    return parents;
}

// A depth-first search with a stack of its own, since a chain may be as long as the file.
void References::order_rows(const std::vector<bool>& stored) {
    for (std::size_t i = 0; i < edges_.size(); ++i) {
        if (edges_[i] != none && i % stride() < links_.size() && stored[edges_[i]]) {
            edges_[i] = none;
        }
    }

    constexpr Index on_stack = none - 1;
    positions_.assign(rows_, none);
    Index next = 0;
    std::deque<Index> stack;
    const auto visit = [&](Index row) {
        // A row without a key never moves before one with a key, which it might be given.
        const bool is_new = row != none && positions_[row] == none &&
                            (has_key_[row] || stack.empty() || !has_key_[stack.back()]);
        if (is_new) {
            positions_[row] = on_stack;
            stack.push_back(row);
        }
        return is_new;
    };
    for (Index row = 0; row < rows_; ++row) {
        for (visit(row); !stack.empty();) {
            const auto top = stack.back();
            if (!std::ranges::any_of(std::span(edges_).subspan(top * stride(), stride()), visit)) {
                positions_[top] = next++;
                stack.pop_back();
            }
        }
    }
}

}  // namespace sheaf::cli
