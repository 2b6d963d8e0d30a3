#include "read/lookup.hpp"

#include "read/fetch_check.hpp"
#include "wire/splitting.hpp"

#include <items/items.hpp>

#include <algorithm>
#include <iterator>
#include <map>
#include <unordered_map>
#include <utility>

namespace sheaf::graphql {
namespace {

using Lookups = std::vector<Lookup*>;

void settle(Lookup& lookup, std::optional<std::string_view> record) {
    if (lookup.answers_op) {
        lookup.context.op().set_result(record);
    } else if (record) {
        lookup.record = *record;
    }
}

void fail_lookups(const Lookups& lookups, const Error& error) {
    for (auto* lookup : lookups) {
        lookup->error = error;
        if (lookup->answers_op) {
            lookup->context.op().set_error(error);
        }
    }
}

/// The rows of one reply, handed to the lookups that asked for them.
struct Matching {
    /// Throws if a row is no record, and then settles nothing.
    Matching(const Lookups& lookups, const Route& route, Json value) {
        const auto& context = lookups.front()->context;
        std::unordered_map<std::string, Json> records;
        records.reserve(lookups.size());
        for (const auto row : route.results(value)) {
            ++rows;
            // An error member has no `result` in it.
            if (auto key = context.key_of(
                    row.exists() || !value["errorType"].exists() ? row : value, route)) {
                records.emplace(std::move(*key), row);
            }
        }
        for (auto* lookup : lookups) {
            if (const auto found = records.find(lookup->key); found != records.end()) {
                settle(*lookup, found->second.text());
            } else {
                unanswered.push_back(lookup);
            }
        }
        if (!unanswered.empty()) {
            for (const auto* lookup : lookups) {
                records.erase(lookup->key);
            }
            other_key = records.empty() ? std::nullopt : std::optional(records.begin()->first);
        }
    }

    std::size_t rows = 0;
    Lookups unanswered;
    /// The key of a row that nobody asked for.
    std::optional<std::string> other_key;
};

Bindings bind_keys(const Route& route, const Lookups& lookups) {
    const auto& mapping = lookups.front()->context.mapping();
    std::string keys = route.many ? "[" : "";
    for (const auto* lookup : lookups) {
        keys.append(keys.size() > 1 ? "," : "").append(mapping.key_json(lookup->key).value());
    }
    Bindings bindings;
    if (route.many) {
        bindings["keys"] = std::move(keys += ']');
        bindings["limit"] = std::to_string(lookups.size());
    } else {
        bindings["key"] = std::move(keys);
    }
    return bindings;
}

Task<bool> fetch_all(Lookups lookups, bool is_rest = false);

/// A limit on keys, or one bad key, fails the field as a whole.
Task<bool> fetch_in_halves(const Route& route, Lookups lookups, bool is_limit) {
    auto& limits = lookups.front()->context.transport().facts().items;
    const auto remember = [&](std::size_t size) { limits.lower(route, size); };
    const auto send = [](Lookups part) { return fetch_all(std::move(part)); };
    const auto half = lookups.size() / 2;
    auto splitting = is_limit ? send_in_parts(std::move(lookups), half, false, send, remember)
                              : send_both_halves(lookups, send);
    co_return co_await std::move(splitting);
}

/// Settles what the reply proves absent, and gives the lookups that it leaves open.
Lookups settle_absent(const Route& route, Json value, std::size_t asked, Matching matching) {
    if (matching.unanswered.empty()) {
        return {};
    }
    const auto& context = matching.unanswered.front()->context;
    if (matching.other_key && asked == 1) {
        throw Error(ErrorCode::backend, route.field() + " gave another record, with the key " +
                                            context.redact(quote(*matching.other_key)));
    }
    // A server may cut the list at a size of its own, and say nothing.
    const bool is_whole = matching.rows == 0 || asked == 1 ||
                          matching.rows < context.transport().facts().largest_page[&route] ||
                          route.count_entries(value) == asked;
    if (matching.other_key || !is_whole) {
        return std::move(matching.unanswered);
    }
    for (auto* lookup : matching.unanswered) {
        settle(*lookup, std::nullopt);
    }
    return {};
}

/// One field. It tells whether the server took the keys together. `is_rest` says that an earlier
/// reply lacked them, so that finding one now shows a cap.
Task<bool> fetch(Lookups lookups, bool is_rest = false) {
    const auto& context = lookups.front()->context;
    const auto& routes = context.mapping().find;
    const auto asked = lookups.size();
    const auto& route = asked == 1 && routes.one ? *routes.one : *routes.many;
    std::optional<Error> failure;
    bool is_general = true;
    try {
        auto reading = context.read(context.field(route, bind_keys(route, lookups)));
        const auto result = co_await std::move(reading);
        const Json value(result.value);
        failure = result.error;
        is_general = result.is_general;
        // Some servers give null, or `not_found`, for all keys if they lack one.
        const bool is_missing = result.kind == ReadResult::Kind::missing ||
                                value.type() == Json::Type::null ||
                                (asked > 1 && !failure && value.type() != Json::Type::array &&
                                 !route.count_entries(value));
        if (is_missing && asked == 1) {
            settle(*lookups.front(), std::nullopt);
            co_return false;
        }
        if (!is_missing && !failure) {
            Matching matching(lookups, route, value);
            auto& facts = context.transport().facts();
            facts.largest_page[&route] = std::max(facts.largest_page[&route], matching.rows);
            if (is_rest && route.many && matching.unanswered.size() < asked) {
                facts.items.lower(route, facts.largest_page[&route]);
            }
            if (route.many && facts.largest_page[&route] == 0) {
                auto checking = check_fetch(context, lookups.front()->key);
                const bool works = co_await std::move(checking);
                if (!works) {
                    auto singly = fetch_all(std::move(lookups));
                    co_return co_await std::move(singly);
                }
            }
            lookups = settle_absent(route, value, asked, std::move(matching));
            if (lookups.size() < asked) {
                auto rest = fetch_all(std::move(lookups), true);
                const bool took_rest = co_await std::move(rest);
                co_return asked > 1 && took_rest;
            }
        }
    } catch (const Error& error) {
        failure = error;
    }
    if (failure && (asked == 1 || is_general)) {
        fail_lookups(lookups, *failure);
        co_return false;
    }
    const bool is_limit = failure && (failure->code() == ErrorCode::too_large ||
                                      has_phrase(failure->what(), {"limit", "exceed", "more than",
                                                                   "higher than", "max", "too "}));
    auto halves = fetch_in_halves(route, std::move(lookups), is_limit);
    co_return co_await std::move(halves);
}

/// Lookups of one group.
Task<bool> fetch_all(Lookups lookups, bool is_rest) {
    if (lookups.empty()) {
        return all_true({});
    }
    const auto& context = lookups.front()->context;
    const auto& route = context.mapping().find.many;
    const auto most =
        route ? std::min(route->max_items, context.transport().facts().items.of(*route)) : 1;
    std::vector<Task<bool>> tasks;
    for (auto next = lookups.begin(); next != lookups.end();) {
        Lookups part;
        for (std::size_t size = 0; next != lookups.end() && part.size() < most &&
                                   size <= context.limits().max_body_size / 2;
             ++next) {
            part.push_back(*next);
            size += (*next)->key.size() + 3;
        }
        tasks.push_back(fetch(std::move(part), is_rest));
    }
    return all_true(std::move(tasks));
}

}  // namespace

Task<> look_up(std::vector<Lookup>& lookups) {
    std::map<std::pair<std::string_view, std::string_view>, Lookups> groups;
    std::vector<Task<bool>> tasks;
    for (auto& lookup : lookups) {
        const auto& mapping = lookup.context.mapping();
        if (!mapping.find) {
            fail_lookups({&lookup}, missing_route("find"));
        } else if (mapping.key_type != Mapping::KeyType::string && !mapping.key_json(lookup.key)) {
            settle(lookup, std::nullopt);
        } else if (!mapping.find.many || lookup.key.empty() || common::has_padding(lookup.key)) {
            // Filters often trim their values, and ignore an empty one.
            tasks.push_back(fetch({&lookup}));
        } else {
            groups[lookup.context.group()].push_back(&lookup);
        }
    }
    for (auto& [group, members] : groups) {
        tasks.push_back(fetch_all(std::move(members)));
    }
    auto all = all_true(std::move(tasks));
    co_await std::move(all);
}

}  // namespace sheaf::graphql
