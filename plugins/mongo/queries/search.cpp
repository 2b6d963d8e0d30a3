#include "queries/search.hpp"

#include "queries/key_ranges.hpp"

#include <algorithm>
#include <set>

namespace sheaf::mongo {
namespace {

/// Up to so many more ties than are wanted are fetched outright, and not in the order of their
/// keys.
constexpr std::size_t few_ties = 15;

/// The documents that tie in the first orderings.
struct Scope {
    Bson filter;
    /// Their value in each of those.
    std::vector<Comparand> values;
};

struct Batch {
    struct Entry {
        Bson document;
        /// Whether the query selects it, and the server has sorted it by its true value.
        bool counts = false;
    };

    std::vector<Entry> entries;
    /// Whether the server has no more.
    bool complete = false;
};

class Search {
public:
    Search(Filter& filter, Selection& selection)
        : filter_(filter),
          selection_(selection),
          wanted_(selection.wanted()),
          key_(filter.layout(), filter.layout().key_field) {}

    /// Finds the first `wanted_` of the scope.
    void find_first(const Scope& scope) {
        const auto& orderings = selection_.orderings();
        if (wanted_ == 0) {
            return fetch_all(scope, {});
        }
        if (scope.values.size() == orderings.size()) {
            return first_by_key(scope);
        }
        const auto& ordering = orderings[scope.values.size()];
        if (ordering.field.path().empty()) {
            fetch_all(scope, {});
        } else if (ordering.field.is_key()) {
            for (const auto& range : key_ranges().by_value()) {
                fetch_range(scope, range, ordering.descending ? -1 : 1);
            }
        } else {
            first_by_field(scope, ordering);
        }
    }

private:
    /// The server sorts the values of one rank as Sheaf does, but not the ranks. So each round
    /// reads on in the server's order, among the ranks that can still come first. Mostly one is
    /// enough.
    void first_by_field(const Scope& scope, const Selection::Ordering& ordering) {
        const auto& field = ordering.field;
        const int direction = ordering.descending ? -1 : 1;
        const auto ahead = [&](const auto& a, const auto& b) {
            return ordering.descending ? b < a : a < b;
        };
        auto ranks = filter_.ranks_of(field);
        bool needs_arrays = ranks.erase(Rank::array) > 0;
        bool needs_nulls = ranks.contains(Rank::null);
        // The values found in the ranks that are done.
        std::vector<Comparand> found;
        for (Bson narrowing; !ranks.empty();
             narrowing = ranks.empty() ? Bson() : in_ranks(field.path(), ranks)) {
            const auto batch = fetch_enough(scope, narrowing, field, direction, false);
            const auto earlier = found.size();
            std::optional<Field::Found> edge;
            for (const auto& entry : batch.entries) {
                if (auto value = field.find(entry.document); value.regular) {
                    found.insert(found.end(),
                                 entry.counts && ranks.contains(value.value.rank()) ? 1 : 0,
                                 value.value);
                    edge = std::move(value);
                }
            }
            if (batch.complete && narrowing.empty()) {
                return;
            }
            if (batch.complete || !edge || found.size() < wanted_) {
                break;
            }
            auto sorted = found;
            std::ranges::sort(sorted, ahead);
            const auto& last = sorted[wanted_ - 1];
            if (last == edge->value) {
                Scope ties{both(scope.filter, tied_with(field.path(), edge->stored)), scope.values};
                ties.values.push_back(last);
                find_first(ties);
            }
            const auto edge_rank = edge->value.rank();
            const bool edge_is_done = !ahead(edge->value, last);
            std::erase_if(ranks, [&](Rank rank) {
                return ahead(last.rank(), rank) ||
                       (rank == edge_rank
                            ? edge_is_done
                            : ahead(server_position(rank), server_position(edge_rank)));
            });
            needs_arrays = needs_arrays && ahead(Rank::array, last.rank());
            needs_nulls = needs_nulls && !ahead(last.rank(), Rank::null);
            // The next round meets these again.
            found.erase(std::remove_if(
                            found.begin() + static_cast<std::ptrdiff_t>(earlier), found.end(),
                            [&](const Comparand& value) { return ranks.contains(value.rank()); }),
                        found.end());
        }
        fetch_irregular(scope, field, needs_arrays, needs_nulls);
    }

    /// No index has these in their place.
    void fetch_irregular(const Scope& scope, const Field& field, bool with_arrays,
                         bool with_nulls) {
        auto alternatives = Bson::array();
        field.add_irregular(alternatives, with_nulls, [this](const std::string& path) {
            return filter_.may_have_arrays(path);
        });
        if (with_arrays && field.wrapper() == BSON_TYPE_EOD &&
            filter_.may_have_arrays(field.path())) {
            alternatives.push(in_ranks(field.path(), {Rank::array}));
        }
        if (!alternatives.empty()) {
            fetch_all(scope, any_of(alternatives));
        }
    }

    void first_by_key(const Scope& scope) {
        const auto& after = selection_.after();
        const auto probe = wanted_ + (scope.values.empty() ? 1 : few_ties);
        if (!after &&
            fetch(scope, {}, key_, {.limit = static_cast<std::int64_t>(probe)}).complete) {
            return;
        }
        std::set<std::string> keys;
        const auto add = [&](const KeyRanges::Range& range) {
            for (const auto& entry : fetch_range(scope, range, range.direction).entries) {
                if (entry.counts) {
                    keys.insert(filter_.layout().key_of(entry.document));
                }
            }
            while (keys.size() > wanted_) {
                keys.erase(std::prev(keys.end()));
            }
        };
        const auto& ranges = key_ranges();
        std::ranges::for_each(ranges.others(after), add);
        // A full page from the first ranges leaves little to fetch from the others.
        for (const auto& whole : ranges.integers()) {
            const auto last = keys.size() == wanted_ ? std::optional(*keys.rbegin()) : std::nullopt;
            if (const auto range = ranges.slice(whole, after, last)) {
                add(*range);
            }
        }
    }

    Batch fetch_range(const Scope& scope, const KeyRanges::Range& range, int direction) {
        if (range.direction == 0) {
            fetch_all(scope, range.filter);
            return {};
        }
        return fetch_enough(scope, range.filter, key_, direction, range.bytewise);
    }

    /// Fetches until `wanted_` of them count, or there are no more. One more shows whether the last
    /// of them has ties.
    Batch fetch_enough(const Scope& scope, const Value& narrowing, const Field& field,
                       int direction, bool bytewise) {
        const auto sort = object({{field.path(), direction}});
        const auto is_string = [&field](const Batch::Entry& entry) {
            return rank_of(field.find(entry.document).stored) == Rank::string;
        };
        for (auto limit = static_cast<std::int64_t>(wanted_) + (field.is_key() ? 0 : 1);;) {
            auto batch = fetch(scope, narrowing, field,
                               {.sort = sort, .limit = limit, .bytewise = bytewise});
            const auto counted = std::ranges::count_if(batch.entries, &Batch::Entry::counts);
            if (batch.complete) {
                return batch;
            }
            // The collection's own collation lets its indexes serve, for as long as no string
            // shows.
            if (filter_.layout().collated && !bytewise &&
                std::ranges::any_of(batch.entries, is_string)) {
                bytewise = true;
            } else if (static_cast<std::size_t>(counted) >= wanted_) {
                return batch;
            } else {
                limit *= 4;
            }
        }
    }

    Batch fetch(const Scope& scope, const Value& narrowing, const Field& field,
                const FindOptions& options) {
        Batch batch;
        selection_.begin_lookup();
        filter_.find(both(scope.filter, narrowing), options, [&](const Value& document) {
            const bool counts =
                selection_.add(document) && is_in(scope, document) && field.find(document).regular;
            batch.entries.push_back({Bson::copy(document), counts});
        });
        batch.complete = std::ssize(batch.entries) < options.limit;
        return batch;
    }

    void fetch_all(const Scope& scope, const Value& narrowing) {
        selection_.begin_lookup();
        filter_.find(both(scope.filter, narrowing), {},
                     [this](const Value& document) { selection_.add(document); });
    }

    [[nodiscard]] bool is_in(const Scope& scope, const Value& document) const {
        for (std::size_t level = 0; level < scope.values.size(); ++level) {
            if (selection_.orderings()[level].field.find(document).value != scope.values[level]) {
                return false;
            }
        }
        return true;
    }

    const KeyRanges& key_ranges() {
        return key_ranges_ ? *key_ranges_
                           : key_ranges_.emplace(filter_.connection(), filter_.layout());
    }

    Filter& filter_;
    Selection& selection_;
    std::size_t wanted_;
    Field key_;
    std::optional<KeyRanges> key_ranges_;
};

}  // namespace

void search(Filter& filter, Selection& selection) {
    Search(filter, selection).find_first({});
}

}  // namespace sheaf::mongo
