#include "queries/search.hpp"

#include "queries/certainty.hpp"
#include "queries/filter.hpp"

#include <algorithm>
#include <limits>

namespace sheaf::mongo {
namespace {

/// A page that ends beyond this is fetched as if it had no limit.
constexpr std::uint64_t farthest_page = std::uint64_t{1} << 30U;

/// The integers of one sign and one number of digits. Their texts sort as their magnitudes do.
struct Decade {
    [[nodiscard]] std::string text(std::uint64_t magnitude) const {
        return (negative ? "-" : "") + std::to_string(magnitude);
    }
    [[nodiscard]] std::int64_t number(std::uint64_t magnitude) const {
        return static_cast<std::int64_t>(negative ? 0 - magnitude : magnitude);
    }
    /// The least magnitude whose text is above `key`, or `end`.
    [[nodiscard]] std::uint64_t first_above(std::string_view key) const {
        auto low = begin;
        for (auto high = end; low < high;) {
            const auto middle = low + ((high - low) / 2);
            if (text(middle) > key) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }

    bool negative = false;
    std::uint64_t begin = 0;
    std::uint64_t end = 0;
};

/// Those that cover the integers from `least` to `greatest`. The longest come first: they mostly
/// hold the most keys, and a full page from them leaves little to fetch from the others.
std::vector<Decade> decades(std::int64_t least, std::int64_t greatest) {
    std::vector<Decade> all;
    const auto add = [&all](bool negative, std::uint64_t low, std::uint64_t high) {
        for (std::uint64_t power = 1'000'000'000'000'000'000; power > 0; power /= 10) {
            all.push_back(
                {negative, std::max(low, power == 1 ? 0 : power), std::min(high + 1, power * 10)});
        }
    };
    const auto magnitude = [](std::int64_t number) {
        return number < 0 ? 0 - static_cast<std::uint64_t>(number)
                          : static_cast<std::uint64_t>(number);
    };
    if (least < 0) {
        add(true, magnitude(std::min<std::int64_t>(greatest, -1)), magnitude(least));
    }
    if (greatest >= 0) {
        add(false, magnitude(std::max<std::int64_t>(least, 0)), magnitude(greatest));
    }
    std::erase_if(all, [](const Decade& decade) { return decade.begin >= decade.end; });
    return all;
}

}  // namespace

Search::Search(Connection& connection, const Layout& layout, const plugin::Query& query)
    : connection_(connection),
      layout_(layout),
      query_(query),
      filter_(filter_for(layout, query.where)),
      after_(query.after.key_text()) {
    if (query.limit && *query.limit + query.offset <= farthest_page) {
        wanted_ = static_cast<std::size_t>(*query.limit + query.offset);
    }
}

std::vector<Candidate> Search::candidates() {
    if (query_.limit == 0U) {
        return {};
    }
    if (wanted_ == 0) {
        return fetch({}).candidates;
    }
    return query_.order.empty() ? first_by_key() : first_by_field(query_.order.front());
}

Search::Page Search::fetch(const Value& narrowing, const Value& sort, std::size_t limit) {
    Page page;
    const FindOptions options{
        .sort = sort, .limit = static_cast<std::int64_t>(limit), .bytewise = layout_.collated};
    connection_.find(
        layout_.collection, both(filter_, narrowing), options, [&](const Value& found) {
            Candidate candidate{layout_.key_of(found), layout_.decode(found)};
            candidate.certain =
                limit > 0 && (!after_ || candidate.key > *after_) &&
                certainly_selects(query_.where, layout_.key_field, Json(candidate.item));
            page.candidates.push_back(std::move(candidate));
        });
    page.complete = limit == 0 || page.candidates.size() < limit;
    return page;
}

Search::Page Search::fetch_enough(const Value& narrowing, const Value& sort) {
    for (auto limit = wanted_ + 1;; limit *= 4) {
        auto page = fetch(narrowing, sort, limit);
        const auto certain = std::ranges::count_if(page.candidates, &Candidate::certain);
        if (page.complete || static_cast<std::size_t>(certain) >= wanted_) {
            return page;
        }
    }
}

/// The server's order is only a good guess. But nothing that sorts behind enough certain items
/// can be in the result, so a second look-up leaves that out.
std::vector<Candidate> Search::first_by_field(const plugin::Ordering& ordering) {
    const auto sort = sort_for(layout_, ordering);
    auto guess = sort ? fetch_enough({}, *sort) : fetch({});
    if (guess.complete) {
        return std::move(guess.candidates);
    }
    Json last("null");
    std::size_t counted = 0;
    for (const auto& candidate : guess.candidates) {
        if (!candidate.certain || counted++ >= wanted_) {
            continue;
        }
        const auto value = field_of(Json(candidate.item), ordering.field, layout_.key_field);
        if (value.type() == Json::Type::null && !ordering.descending) {
            continue;
        }
        const auto order =
            ordering.descending ? certain_order(last, value) : certain_order(value, last);
        const bool is_scalar =
            value.type() == Json::Type::number || value.type() == Json::Type::string;
        if (!is_scalar || (last.type() != Json::Type::null && !std::is_gteq(order))) {
            return fetch({}).candidates;
        }
        last = value;
    }
    return fetch(filter_up_to(layout_, ordering, last)).candidates;
}

/// Keys sort by their text, but the server sorts them by type, and integers by value. So this
/// takes the first of each range of keys in which the two orders agree.
std::vector<Candidate> Search::first_by_key() {
    if (!after_) {
        if (auto few = fetch({}, {}, wanted_ + 1); few.complete) {
            return std::move(few.candidates);
        }
    }
    const auto path = layout_.key_path();
    const auto extreme = [&](int direction, const Value& filter) {
        const auto sort = object({{path, direction}});
        const auto only_key = object({{path, 1}});
        const auto found = connection_.find_one(
            layout_.collection, filter,
            {.sort = sort, .projection = only_key, .bytewise = layout_.collated});
        if (!found) {
            return Bson();
        }
        static_cast<void>(layout_.key_of(*found));
        return Bson::copy(*found);
    };
    // Types sort as numbers, then strings, then ObjectIds.
    const auto first = extreme(1, {});
    const auto last = first.empty() ? Bson() : extreme(-1, {});
    std::vector<Candidate> found;
    if (last.empty()) {
        return found;
    }
    const auto after = after_.value_or("");
    if (last[path].type() == BSON_TYPE_OID) {
        add_key_range(found, object({{"$gte", object_id_below(after)}}), 1);
    }
    if (first[path].type() != BSON_TYPE_OID && !last[path].integer()) {
        add_key_range(found, object({{after_ ? "$gt" : "$gte", after}}), 1);
    }
    if (const auto least = first[path].integer()) {
        auto greatest = last[path].integer();
        if (!greatest) {
            greatest = extreme(-1, where(path, "$gte", *least))[path].integer();
        }
        add_integer_keys(found, *least, greatest.value_or(*least));
    }
    return found;
}

void Search::add_integer_keys(std::vector<Candidate>& found, std::int64_t least,
                              std::int64_t greatest) {
    for (const auto& decade : decades(least, greatest)) {
        const auto stop = last_key(found);
        const auto begin = after_ ? decade.first_above(*after_) : decade.begin;
        const auto end = stop ? decade.first_above(*stop) : decade.end;
        if (begin < end) {
            const auto [low, high] = std::minmax({decade.number(begin), decade.number(end - 1)});
            add_key_range(found, object({{"$gte", low}, {"$lte", high}}), decade.negative ? -1 : 1);
        }
    }
}

void Search::add_key_range(std::vector<Candidate>& found, const Value& bounds, int direction) {
    const auto path = layout_.key_path();
    auto page = fetch_enough(object({{path, bounds}}), object({{path, direction}}));
    std::ranges::move(page.candidates, std::back_inserter(found));
}

std::optional<std::string> Search::last_key(const std::vector<Candidate>& found) const {
    std::vector<std::string_view> keys;
    for (const auto& candidate : found) {
        if (candidate.certain) {
            keys.emplace_back(candidate.key);
        }
    }
    if (keys.size() < wanted_) {
        return std::nullopt;
    }
    const auto last = keys.begin() + static_cast<std::ptrdiff_t>(wanted_ - 1);
    std::ranges::nth_element(keys, last);
    return std::string(*last);
}

}  // namespace sheaf::mongo
