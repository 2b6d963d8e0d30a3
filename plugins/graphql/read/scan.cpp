#include "read/scan.hpp"

#include <sheaf/sdk/predicate.hpp>

#include <algorithm>
#include <utility>

namespace sheaf::graphql {
namespace {

/// Servers that filter after they page can give empty pages that still lead on.
constexpr int max_idle_pages = 100;
constexpr int max_restarts = 3;

Task<std::vector<Row>> read_rows_once(const OperationContext& context, const plugin::Query& query,
                                      std::size_t shares) {
    Pager pager(context, choose_list(context.mapping(), query));
    const auto& route = pager.route();
    if (const auto after = query.after.key_text();
        after && route.key_order && route.uses("after")) {
        pager.start_after(*after);
    }
    Scan scan(std::move(pager), context.limits().max_rows * shares);
    const plugin::Predicate predicate(query, context.mapping().key_field);
    const bool can_stop = route.key_order && query.order.empty() && query.limit;
    const auto needed = query.offset + query.limit.value_or(0);
    std::uint64_t matches = 0;
    std::string last_key;
    for (auto wanted = can_stop ? first_page_size(needed) : Scan::whole_page;
         !scan.is_done() && !(can_stop && matches >= needed); wanted = Scan::whole_page) {
        auto reading = scan.advance(wanted);
        const auto page = co_await std::move(reading);
        for (const auto& row : page) {
            if (route.key_order && row.key < last_key) {
                throw Error(ErrorCode::backend, route.field() + " does not list in the order of " +
                                                    "the keys' bytes, as `key_order` says it does");
            }
            last_key = row.key;
            matches += can_stop && predicate.matches(Json(row.text)) ? 1U : 0U;
        }
    }
    co_return scan.take_rows();
}

}  // namespace

Task<std::span<const Row>> Scan::advance(std::size_t wanted) {
    const auto too_many = [this] {
        return Error(ErrorCode::too_large,
                     pager_.route().field() + " lists more than limits.max_rows, " +
                         std::to_string(max_rows_) +
                         "; map more of the query's fields, or raise that limit");
    };
    if (rows_.size() > max_rows_) {
        throw too_many();
    }
    auto reading = pager_.next(wanted);
    auto page = co_await std::move(reading);
    const auto before = rows_.size();
    for (auto& row : page) {
        if (keys_.insert(row.key).second) {
            rows_.push_back(std::move(row));
        } else {
            has_repeats_ = true;
        }
    }
    idle_pages_ = rows_.size() == before ? idle_pages_ + 1 : 0;
    if (idle_pages_ > max_idle_pages) {
        throw pager_.cut_short();
    }
    if (is_done() && rows_.size() > max_rows_) {
        throw too_many();
    }
    co_return std::span(rows_).subspan(before);
}

std::size_t first_page_size(std::size_t count) noexcept {
    constexpr std::size_t spare = 10;
    count = std::min(count, Scan::whole_page / 4);
    return count + std::max(count, spare);
}

Task<std::vector<Row>> read_rows(OperationContext context, const plugin::Query& query,
                                 std::size_t shares) {
    for (int restarts = 0;; ++restarts) {
        try {
            auto reading = read_rows_once(context, query, shares);
            co_return co_await std::move(reading);
        } catch (const Error& error) {
            if (error.code() != ErrorCode::conflict || restarts == max_restarts) {
                throw;
            }
        }
    }
}

}  // namespace sheaf::graphql
