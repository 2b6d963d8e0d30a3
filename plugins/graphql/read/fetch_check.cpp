#include "read/fetch_check.hpp"

#include "read/pager.hpp"

#include <algorithm>
#include <utility>

namespace sheaf::graphql {
namespace {

/// Nothing if the route fails.
Task<std::optional<bool>> gives_key(const OperationContext& context, const Route& route,
                                    const std::string& key) {
    const auto json = context.mapping().key_json(key).value_or("null");
    Bindings bindings;
    bindings[route.many ? "keys" : "key"] = route.many ? '[' + json + ']' : json;
    bindings["limit"] = "1";
    auto reading = context.read(context.field(route, std::move(bindings)));
    const auto result = co_await std::move(reading);
    if (result.kind == ReadResult::Kind::failed) {
        co_return std::nullopt;
    }
    co_return std::ranges::any_of(route.results(Json(result.value)), [&](Json row) {
        return row[context.mapping().key_field].key_text() == key;
    });
}

/// The key of a record that exists, if one is easily had.
Task<Record> known_key(const OperationContext& context, const std::string& asked) {
    const auto& mapping = context.mapping();
    try {
        if (mapping.list && mapping.list->uses("limit")) {
            Pager pager(context, choose_list(mapping, plugin::Query()));
            auto reading = pager.next(1);
            const auto rows = co_await std::move(reading);
            co_return rows.empty() ? Record() : Record(rows.front().key);
        }
    } catch (const Error& error) {
        // The list may need params that this call lacks.
        if (!may_depend_on_siblings(error.code())) {
            throw;
        }
    }
    if (!mapping.find.one) {
        co_return std::nullopt;
    }
    auto finding = gives_key(context, *mapping.find.one, asked);
    const auto found = co_await std::move(finding);
    co_return found == true ? Record(asked) : Record();
}

}  // namespace

Task<bool> check_fetch(OperationContext context, std::string key) {
    const auto& routes = context.mapping().find;
    const auto& route = *routes.many;
    auto searching = known_key(context, key);
    const auto known = co_await std::move(searching);
    if (!known) {
        co_return true;
    }
    auto fetching = gives_key(context, route, *known);
    const auto found = co_await std::move(fetching);
    auto& facts = context.transport().facts();
    if (found == true) {
        facts.largest_page[&route] = std::max<std::size_t>(facts.largest_page[&route], 1);
        co_return true;
    }
    // Another client may have removed the record meanwhile.
    auto again = known_key(context, *known);
    const auto still = co_await std::move(again);
    if (still != known) {
        co_return true;
    }
    const auto fault = "the option " + route.pointer + " does not find a record that is there";
    if (!routes.one) {
        throw Error(ErrorCode::config, fault);
    }
    context.transport().warn_once(fault + ", so `find` is used");
    facts.items.lower(route, 1);
    co_return false;
}

}  // namespace sheaf::graphql
