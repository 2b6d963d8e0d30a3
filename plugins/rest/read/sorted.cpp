#include "read/sorted.hpp"

#include "read/pager.hpp"
#include "read/selection.hpp"
#include "wire/top_rows.hpp"

#include <sheaf/sdk/keys.hpp>

#include <algorithm>
#include <iterator>
#include <utility>

namespace sheaf::rest {
namespace {

/// Even for a small limit this many rows are read, as evidence of how the server sorts.
constexpr std::uint64_t least_page_size = 100;

using Rows = std::vector<Row>;

KeyOrder key_order_of(const Rows& rows) {
    const auto as_integer = [](const Row& row) { return plugin::key_as_integer(row.key); };
    const bool by_bytes = std::ranges::is_sorted(rows, {}, &Row::key);
    if (!std::ranges::all_of(rows, [&](const Row& row) { return as_integer(row).has_value(); })) {
        return by_bytes ? KeyOrder::bytes : KeyOrder::other;
    }
    // Digits in quotes come from a numeric column only if 9 has been seen before 10.
    const bool numeric = rows.front().key_is_integer || !by_bytes;
    return numeric && std::ranges::is_sorted(rows, {}, as_integer) ? KeyOrder::integers
                                                                   : KeyOrder::unknown;
}

class SortedRead {
public:
    SortedRead(const Resource& resource, const plugin::Query& query, Narrowing narrowing)
        : resource_(resource),
          query_(query),
          narrowing_(std::move(narrowing)),
          predicate_(query, resource.key_field()),
          key_name_(narrowing_.order.back().name) {
        goal_.predicate = &predicate_;
        goal_.key_field = resource.key_field();
        goal_.ordering = query.order.empty()
                             ? plugin::Ordering{std::string(resource.key_field()), false}
                             : query.order.front();
        goal_.count = *query.limit + query.offset;
        goal_.text = resource.routes().query.order->text;
        goal_.ties_by_key = query.order.size() == 1 && narrowing_.order.size() == 2;
    }

    Task<Rows> run() {
        if (!query_.order.empty()) {
            co_return co_await read(narrowing_, goal_);
        }
        co_return co_await read_in_key_order();
    }

private:
    [[nodiscard]] ListToRead start_of(const Narrowing& narrowing) const {
        return {.target = targets_of(resource_, narrowing).front().target,
                .size = static_cast<std::size_t>(std::max(goal_.count + 2, least_page_size))};
    }

    Task<Scan> first_page(ListToRead list) const {
        return scan(resource_, std::move(list), [](auto /*rows*/, bool /*first*/) { return true; });
    }

    /// The first rows of the list when it is sorted the other way.
    Task<Rows> far_end(Narrowing narrowing, std::size_t size = 1) const {
        narrowing.order.resize(1);
        narrowing.order.front().descending = !narrowing.order.front().descending;
        auto list = start_of(narrowing);
        list.size = size;
        auto found = co_await first_page(std::move(list));
        co_return std::move(found.rows);
    }

    /// Whether the other end of the list agrees with its start. The first rows may be in order by
    /// chance, where the server ignores the order or sorts text by the rules of a language.
    Task<bool> far_end_agrees(const Narrowing& narrowing, const TopRows& top) const {
        auto& facts = resource_.facts();
        const auto& order = *resource_.routes().query.order;
        const bool by_key = goal_.ordering.field == goal_.key_field;
        if (by_key ? facts.sorts_by_key || order.text == TextOrder::all : !order.verify) {
            co_return true;
        }
        const auto end = co_await far_end(narrowing, by_key ? least_page_size : 1);
        auto backwards = goal_;
        backwards.ordering.descending = !backwards.ordering.descending;
        TopRows bottom(backwards);
        bottom.add(end);
        const bool agrees = !end.empty() && top.ends_with(end.front()) && bottom.is_in_order();
        facts.sorts_by_key = facts.sorts_by_key || (by_key && agrees);
        co_return agrees;
    }

    /// One small page if that is enough, else as many full ones as it takes.
    Task<Rows> read(Narrowing narrowing, TopRows::Goal goal, std::optional<Scan> start = {}) {
        auto list = start_of(narrowing);
        if (!start) {
            start = co_await first_page(list);
        }
        if (start->whole) {
            co_return std::move(start->rows);
        }
        TopRows top(goal);
        top.add(start->rows);
        bool sorts = top.is_in_order();
        if (sorts && !goal.range) {
            sorts = co_await far_end_agrees(narrowing, top);
        }
        if (!sorts || !top.has_enough()) {
            list.size.reset();
            const ScanWatcher watcher = [&](std::span<const Row> rows, bool first) {
                top = first ? TopRows(goal) : top;
                top.add(rows);
                return sorts && top.has_enough();
            };
            start = co_await scan(resource_, std::move(list), watcher);
        }
        in_order_ = in_order_ && top.is_in_order();
        co_return std::move(start->rows);
    }

    /// The narrowing with one more bound on the key, if the server takes that and honours it.
    Task<Narrowing> bounded(Narrowing narrowing, Compare compare, FilterValue key) const {
        Filter filter{std::string(resource_.key_field()), key_name_, compare, {}};
        filter.values.push_back(std::move(key));
        auto narrower = narrowing;
        if (!add_filter(resource_, narrower, filter)) {
            co_return narrowing;
        }
        const bool trusted = co_await can_trust(resource_, filter);
        co_return trusted ? narrower : narrowing;
    }

    Task<Rows> read_in_key_order() {
        auto& known = resource_.facts().key_order;
        const auto after = query_.after.key_text();
        std::optional<Scan> start;
        if (known != KeyOrder::bytes || !after) {
            start = co_await first_page(start_of(narrowing_));
            if (start->whole || start->rows.empty()) {
                co_return co_await read(narrowing_, goal_, std::move(start));
            }
            known = known == KeyOrder::other ? known : key_order_of(start->rows);
            if (known == KeyOrder::bytes && goal_.text != TextOrder::none) {
                TopRows top(goal_);
                top.add(start->rows);
                const bool agrees = co_await far_end_agrees(narrowing_, top);
                known = agrees ? known : KeyOrder::other;
            }
        }
        if (known == KeyOrder::integers) {
            co_return co_await read_integers(std::move(*start));
        }
        if (known != KeyOrder::bytes || goal_.text == TextOrder::none) {
            co_return co_await read_all(resource_, narrowing_);
        }
        auto narrowing = narrowing_;
        if (after) {
            FilterValue key{*after};
            narrowing = co_await bounded(narrowing_, Compare::gte, std::move(key));
            start.reset();
        }
        auto rows = co_await read(std::move(narrowing), goal_, std::move(start));
        // A short list that is out of order is whole, but a bound may have cut it in the wrong
        // place.
        if (in_order_ && (!after || std::ranges::is_sorted(rows, {}, &Row::key))) {
            co_return rows;
        }
        known = KeyOrder::other;
        if (after) {
            throw resource_.option_error("query.order.text",
                                         "the server does not sort its keys by their bytes, so "
                                         "earlier pages may have missed records; set it to none");
        }
        co_return rows;
    }

    /// Key order is by text, where 10 comes before 9. So the first keys are among the first of each
    /// number of digits.
    Task<Rows> read_integers(Scan start) {
        const auto end = co_await far_end(narrowing_);
        const auto least = plugin::key_as_integer(start.rows.front().key);
        const auto read_so_far = plugin::key_as_integer(start.rows.back().key);
        const auto greatest = end.empty() ? std::nullopt : plugin::key_as_integer(end.front().key);
        if (!(greatest > read_so_far)) {
            co_return co_await read_all(resource_, narrowing_);
        }
        std::vector<plugin::IntegerKeyRange> ranges;
        for (const auto& whole : plugin::integer_key_ranges(*least, *greatest)) {
            if (const auto range = whole.slice(query_.after.key_text());
                range && range->high > *read_so_far) {
                ranges.push_back(*range);
            }
        }
        auto rows = std::move(start.rows);
        const auto read_range = [&](const plugin::IntegerKeyRange& range) -> Task<> {
            auto goal = goal_;
            goal.range = range;
            goal.ordering.descending = range.descending();
            FilterValue bound{std::to_string(range.descending() ? range.high : range.low), false};
            auto narrowing = co_await bounded(
                narrowing_, range.descending() ? Compare::lte : Compare::gte, std::move(bound));
            narrowing.order.front().descending = range.descending();
            auto found = co_await read(std::move(narrowing), goal);
            std::ranges::move(found, std::back_inserter(rows));
        };
        co_await for_each_concurrently(ranges, read_range);
        co_return rows;
    }

    const Resource& resource_;
    const plugin::Query& query_;
    Narrowing narrowing_;
    plugin::Predicate predicate_;
    std::string key_name_;
    TopRows::Goal goal_;
    bool in_order_ = true;
};

}  // namespace

Task<std::vector<Row>> read_top(const Resource& resource, const plugin::Query& query,
                                const Narrowing& narrowing) {
    // A long list of values already narrows the candidates to few.
    if (targets_of(resource, narrowing).size() > 1) {
        co_return co_await read_all(resource, narrowing);
    }
    SortedRead read(resource, query, narrowing);
    co_return co_await read.run();
}

}  // namespace sheaf::rest
