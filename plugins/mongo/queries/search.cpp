#include "queries/search.hpp"

#include "queries/filter.hpp"

#include <sheaf/sdk/key_order.hpp>

#include <algorithm>
#include <limits>

namespace sheaf::mongo {
namespace {

/// A page that ends beyond this is fetched as if it had no limit.
constexpr std::uint64_t max_page_end = std::uint64_t{1} << 30U;

}  // namespace

Search::Search(Connection& connection, const Layout& layout, const plugin::Query& query)
    : connection_(connection),
      layout_(layout),
      query_(query),
      predicate_(query, layout.key_field),
      filter_(filter_for(layout, query.where)),
      after_(query.after.key_text()) {
    if (query.limit && *query.limit + query.offset <= max_page_end) {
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
    connection_.find(layout_.collection, both(filter_, narrowing), options,
                     [&](const Value& found) {
                         Candidate candidate{layout_.key_of(found), layout_.decode(found)};
                         candidate.matches = limit > 0 && predicate_.matches(Json(candidate.item));
                         page.candidates.push_back(std::move(candidate));
                     });
    page.complete = limit == 0 || page.candidates.size() < limit;
    return page;
}

Search::Page Search::fetch_enough(const Value& narrowing, const Value& sort) {
    for (auto limit = wanted_ + 1;; limit *= 4) {
        auto page = fetch(narrowing, sort, limit);
        const auto matching = std::ranges::count_if(page.candidates, &Candidate::matches);
        if (page.complete || static_cast<std::size_t>(matching) >= wanted_) {
            return page;
        }
    }
}

/// The server's order is only a good guess. But nothing that sorts behind enough matching items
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
        if (!candidate.matches || counted++ >= wanted_) {
            continue;
        }
        const auto value =
            plugin::field_of(Json(candidate.item), ordering.field, layout_.key_field);
        const plugin::FieldValue current(value);
        if (current.type() == Json::Type::null && !ordering.descending) {
            continue;
        }
        const plugin::FieldValue previous(last);
        const bool is_scalar =
            current.type() == Json::Type::number || current.type() == Json::Type::string;
        const bool in_order = current.type() == previous.type() &&
                              (ordering.descending ? current <= previous : current >= previous);
        if (!is_scalar || (last.type() != Json::Type::null && !in_order)) {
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
    // A full page from the first ranges leaves little to fetch from the others.
    for (const auto& whole : plugin::integer_key_ranges(least, greatest)) {
        if (const auto range = whole.slice(after_, last_key(found))) {
            add_key_range(found, object({{"$gte", range->low}, {"$lte", range->high}}),
                          range->descending() ? -1 : 1);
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
        if (candidate.matches) {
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
