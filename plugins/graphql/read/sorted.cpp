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

/// One of a list's orders.
struct SortedList {
    [[nodiscard]] Scan scan() const {
        auto sorted = call;
        sorted.bindings["order"] = order;
        return {Pager(context, std::move(sorted)), context.limits().max_rows};
    }

    OperationContext context;
    ListCall call;
    std::string order;
    /// Whether it is read only for the nulls at its head.
    bool for_nulls = false;
};

/// Nothing if the pages are of no use, or if the first has too few rows and `may_page` is false.
Task<SomeRows> read_pages(const SortedList& list, OrderCheck check, std::size_t wanted,
                          bool may_page) {
    const auto& route = *list.call.route;
    auto scan = list.scan();
    for (bool is_first = true;; is_first = false) {
        auto reading = scan.advance(is_first ? wanted : Scan::whole_page);
        const auto page = co_await std::move(reading);
        const auto add = [&check](const Row& row) { return check.add(row); };
        // Pages that repeat a row among ties may have skipped another.
        if ((!list.for_nulls && !std::ranges::all_of(page, add)) || scan.has_repeats()) {
            co_return std::nullopt;
        }
        const bool ends_with_value =
            !page.empty() && check.value_of(page.back()).type() != Json::Type::null;
        // A cursor that compares values leads neither to a null nor on from one.
        const bool by_cursor = route.uses("cursor");
        if ((list.for_nulls ? ends_with_value : check.has_enough()) ||
            (scan.is_done() && (is_first || !by_cursor))) {
            co_return scan.take_rows();
        }
        // $after leads to the next key, not to the next row of this order.
        if (!may_page || scan.is_done() || route.uses("after") || (by_cursor && !ends_with_value)) {
            co_return std::nullopt;
        }
    }
}

Task<SomeRows> read_sorted(SortedList list, const OrderCheck& check, std::size_t wanted) {
    const auto& route = *list.call.route;
    try {
        // Only an offset surely leads on from a short page. Other lists start again with a long
        // one.
        if (route.uses("limit") && !route.uses("offset") && wanted < route.page_size) {
            auto reading = read_pages(list, check, wanted, false);
            auto rows = co_await std::move(reading);
            if (rows) {
                co_return rows;
            }
            wanted = Scan::whole_page;
        }
        auto reading = read_pages(list, check, wanted, true);
        co_return co_await std::move(reading);
    } catch (const Error& error) {
        // The server may not know this order, and still give the list without it.
        if (error.code() == ErrorCode::too_large || !may_depend_on_siblings(error.code())) {
            throw;
        }
    }
    co_return std::nullopt;
}

}  // namespace

Task<SomeRows> read_top_rows(OperationContext context, const plugin::Query& query) {
    const auto call = choose_list(context.mapping(), query);
    if (call.route == nullptr || !query.limit || query.order.empty() ||
        !call.route->orders.contains(query.order.front().field)) {
        co_return std::nullopt;
    }
    const auto& order = call.route->orders.at(query.order.front().field);
    const bool descending = query.order.front().descending;
    const auto& value = descending ? order.descending : order.ascending;
    if (value.empty()) {
        co_return std::nullopt;
    }

    const OrderCheck check(query, context.mapping().key_field, order.by_bytes);
    std::vector<Task<SomeRows>> tasks;
    tasks.push_back(read_sorted({context, call, value}, check, first_page_size(check.needed())));
    // Sheaf has nulls first. A server that has them last shows them at the head of the other order.
    if (!descending && !order.descending.empty()) {
        tasks.push_back(
            read_sorted({context, call, order.descending, true}, check, first_page_size(0)));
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
