#include "read/sorted.hpp"

#include <sheaf/sdk/predicate.hpp>

#include <algorithm>
#include <set>
#include <utility>

namespace sheaf::graphql {
namespace {

using plugin::FieldValue;
using SomeRows = std::optional<std::vector<Row>>;

/// Checks a list's rows against Sheaf's order, and tells when no later row can be among the first.
class OrderCheck {
public:
    OrderCheck(const plugin::Query& query, std::string_view key_field, bool by_bytes)
        : predicate_(query, key_field),
          key_field_(key_field),
          ordering_(query.order.front()),
          needed_(query.offset + query.limit.value_or(0)),
          by_bytes_(by_bytes) {}

    [[nodiscard]] FieldValue value_of(const Row& row) const {
        return FieldValue(plugin::field_of(Json(row.text), ordering_.field, key_field_));
    }

    /// False if the row is out of order.
    bool add(const Row& row) {
        auto value = value_of(row);
        // Sheaf has them last, so it does not matter where the server has them.
        if (value.type() == Json::Type::null && ordering_.descending) {
            return true;
        }
        const auto sortable = by_bytes_ ? Json::Type::string : Json::Type::number;
        if (value.type() > sortable || (latest_ && precedes(value, *latest_))) {
            return false;
        }
        // Sheaf breaks ties by the key, so all that tie with the last needed row are needed too.
        has_enough_ = has_enough_ || (bound_ && precedes(*bound_, value));
        if (predicate_.matches(Json(row.text)) && ++matches_ == needed_) {
            bound_ = value;
        }
        latest_ = std::move(value);
        return true;
    }

    [[nodiscard]] bool has_enough() const noexcept { return has_enough_; }
    [[nodiscard]] std::uint64_t needed() const noexcept { return needed_; }

private:
    [[nodiscard]] bool precedes(const FieldValue& a, const FieldValue& b) const {
        return ordering_.descending ? b < a : a < b;
    }

    plugin::Predicate predicate_;
    std::string_view key_field_;
    plugin::Ordering ordering_;
    std::uint64_t needed_;
    bool by_bytes_;
    std::optional<FieldValue> latest_;
    std::optional<FieldValue> bound_;
    std::uint64_t matches_ = 0;
    bool has_enough_ = false;
};

Scan sorted_scan(const OperationContext& context, ListCall call, const std::string& order) {
    call.bindings["order"] = order;
    return {Pager(context, std::move(call)), context.limits().max_rows};
}

/// Reads until `has_enough` says so of a page; that gives nothing if the page is of no use.
template <class HasEnough>
Task<SomeRows> read_sorted(Scan scan, const Route& route, std::size_t wanted,
                           HasEnough has_enough) {
    try {
        for (; !scan.is_done(); wanted = Scan::whole_page) {
            auto reading = scan.advance(wanted);
            const std::optional<bool> enough = has_enough(co_await std::move(reading));
            // Pages that repeat a row among ties may have skipped another. And $after leads to the
            // next key, not to the next row of this order.
            if (!enough || scan.has_repeats() || (!*enough && route.uses("after"))) {
                co_return std::nullopt;
            }
            if (*enough) {
                break;
            }
        }
    } catch (const Error& error) {
        // The server may not know this order, and still give the list without it.
        if (error.code() == ErrorCode::too_large || !may_depend_on_siblings(error.code())) {
            throw;
        }
        co_return std::nullopt;
    }
    co_return scan.take_rows();
}

}  // namespace

Task<SomeRows> read_top_rows(OperationContext context, const plugin::Query& query) {
    const auto call = choose_list(context.mapping(), query);
    if (call.route == nullptr || !query.limit || query.order.empty() ||
        !call.route->orders.contains(query.order.front().field)) {
        co_return std::nullopt;
    }
    const auto& route = *call.route;
    const auto& order = route.orders.at(query.order.front().field);
    const bool descending = query.order.front().descending;
    const auto& value = descending ? order.descending : order.ascending;
    if (value.empty()) {
        co_return std::nullopt;
    }

    OrderCheck check(query, context.mapping().key_field, order.by_bytes);
    const auto has_top = [&check](std::span<const Row> page) -> std::optional<bool> {
        const bool in_order =
            std::ranges::all_of(page, [&check](const Row& row) { return check.add(row); });
        return in_order ? std::optional(check.has_enough()) : std::nullopt;
    };
    const auto has_nulls = [&check](std::span<const Row> page) -> std::optional<bool> {
        return !page.empty() && check.value_of(page.back()).type() != Json::Type::null;
    };
    std::vector<Task<SomeRows>> tasks;
    tasks.push_back(read_sorted(sorted_scan(context, call, value), route,
                                first_page_size(check.needed()), has_top));
    // Sheaf has nulls first. A server that has them last shows them at the head of the other order.
    if (!descending && !order.descending.empty()) {
        tasks.push_back(
            read_sorted(sorted_scan(context, call, order.descending), route, 1, has_nulls));
    }
    for (auto& task : tasks) {
        co_await task.finished();
    }

    std::vector<Row> rows;
    std::set<std::string> keys;
    for (auto& task : tasks) {
        auto part = task.await_resume();
        if (!part) {
            co_return std::nullopt;
        }
        for (auto& row : *part) {
            if (keys.insert(row.key).second) {
                rows.push_back(std::move(row));
            }
        }
    }
    co_return rows;
}

}  // namespace sheaf::graphql
