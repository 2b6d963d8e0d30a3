#include "queries/selection.hpp"

#include <algorithm>
#include <tuple>
#include <unordered_set>

namespace sheaf::mongo {
namespace {

/// A page that ends beyond this is fetched as if it had no limit.
constexpr std::uint64_t max_page_end = std::uint64_t{1} << 30U;
constexpr std::size_t spare_matches = 1000;

}  // namespace

Selection::Selection(const Filter& filter, const plugin::Query& query)
    : filter_(filter), after_(query.after.key_text()), offset_(query.offset), limit_(query.limit) {
    for (const auto& ordering : query.order) {
        orderings_.push_back({Field(filter.layout(), ordering.field), ordering.descending});
    }
    if (limit_ && *limit_ + offset_ <= max_page_end) {
        wanted_ = static_cast<std::size_t>(*limit_ + offset_);
    }
}

bool Selection::add(const Value& document) {
    if (!filter_.holds(document)) {
        return false;
    }
    const auto& layout = filter_.layout();
    auto key = layout.key_of(document);
    if (after_ && key <= *after_) {
        return false;
    }
    Match match{Bson::copy(document), std::move(key), {}, {}};
    for (const auto& ordering : orderings_) {
        match.order.push_back(ordering.field.find(document).value);
    }
    match.identity = name_of(match);
    if (!layout.facts.has_unique_ids &&
        (layout.facts.lacks_unique_ids || !in_this_lookup_.insert(match.identity).second)) {
        repeated_.insert(match.identity);
    }
    matches_.push_back(std::move(match));
    if (wanted_ > 0 && matches_.size() > (2 * wanted_) + spare_matches) {
        sort_and_trim();
    }
    return true;
}

/// It is the same for all versions of a document. A view may hide the `_id`, or repeat it.
std::string Selection::name_of(const Match& match) const {
    const auto& layout = filter_.layout();
    const auto key = layout.facts.has_unique_ids ? Value() : match.document[layout.key_path()];
    return std::string(Value(object({{"", match.document["_id"]}, {"key", key}})).bytes());
}

void Selection::sort_and_trim() {
    std::vector<Match*> distinct;
    std::unordered_set<std::string_view> seen(matches_.size());
    for (auto& match : matches_) {
        // Only their contents tell such documents apart.
        if (repeated_.contains(match.identity)) {
            match.identity = Value(match.document).bytes();
        }
        if (seen.insert(match.identity).second) {
            distinct.push_back(&match);
        }
    }
    std::ranges::sort(distinct, [this](const Match* a, const Match* b) {
        for (std::size_t level = 0; level < orderings_.size(); ++level) {
            if (const auto order = a->order[level] <=> b->order[level]; std::is_neq(order)) {
                return std::is_lt(order) != orderings_[level].descending;
            }
        }
        return std::tie(a->key, a->identity) < std::tie(b->key, b->identity);
    });
    distinct.resize(wanted_ > 0 ? std::min(wanted_, distinct.size()) : distinct.size());
    std::vector<Match> sorted;
    sorted.reserve(distinct.size());
    for (auto* match : distinct) {
        sorted.push_back(std::move(*match));
    }
    matches_ = std::move(sorted);
}

std::vector<Match> Selection::take() {
    sort_and_trim();
    auto page = std::exchange(matches_, {});
    const auto at = [&page](std::uint64_t position) {
        return page.begin() +
               static_cast<std::ptrdiff_t>(std::min<std::uint64_t>(position, page.size()));
    };
    page.erase(page.begin(), at(offset_));
    page.erase(at(limit_.value_or(page.size())), page.end());
    return page;
}

}  // namespace sheaf::mongo
