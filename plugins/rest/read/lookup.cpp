#include "read/lookup.hpp"

#include "lists.hpp"
#include "read/list_rows.hpp"
#include "read/sample.hpp"
#include "read/selection.hpp"
#include "wire/keys.hpp"

#include <algorithm>
#include <functional>
#include <map>
#include <unordered_map>
#include <utility>

namespace sheaf::rest {
namespace {

using Keys = std::vector<KeyLookup*>;

constexpr std::size_t spot_checks = 3;

void fail_all(const Keys& keys, const Error& error) {
    for (auto* one : keys) {
        one->fail(error);
    }
}

/// A cut page is not continued by offset, which would skip a row if another client deleted one
/// meanwhile. The keys that it left open are asked for again.
class Fetcher {
public:
    Fetcher(const Resource& resource, std::string query, Confirm confirm)
        : resource_(resource),
          routes_(resource.routes()),
          query_(std::move(query)),
          confirm_(confirm) {}

    Task<> fetch(Keys keys) {
        try {
            co_await learn_key_type(resource_);
            co_await resolve_mistyped(keys);
        } catch (const Error& error) {
            co_return fail_all(keys, error);
        }
        const auto& lacking = resource_.facts().unlisted_fields;
        if (!routes_.fetch || (lacking && !lacking->empty())) {
            co_return co_await fetch_singly(std::move(keys));
        }
        const auto most = max_keys(resource_, *routes_.fetch);
        co_await fetch_listed(std::move(keys), std::min(most, routes_.paging.size.value_or(most)));
        const auto waiting = unlisted_;
        try {
            if (!waiting.empty()) {
                co_await confirm_unlisted();
            }
        } catch (const Error& error) {
            fail_all(waiting, error);
        }
    }

private:
    /// Takes out the keys that cannot exist, since the collection's are of another type.
    Task<> resolve_mistyped(Keys& keys) const {
        const auto is_mistyped = [&](const KeyLookup* one) {
            return !resource_.typed_key(one->key, one->op.key_is_integer());
        };
        const auto rest = std::ranges::stable_partition(keys, std::not_fn(is_mistyped));
        for (auto* one : rest) {
            one->path = Destination::elsewhere;
        }
        if (!rest.empty() && routes_.key_type != KeyType::as_given) {
            const auto sample = co_await sample_of(resource_);
            const auto fits = [&](const Row& row) {
                return resource_.typed_key(row.key, false).has_value();
            };
            if (!std::ranges::all_of(sample.rows, fits)) {
                throw resource_.option_error("key_type", "the server has keys of another type");
            }
        }
        for (auto* one : rest) {
            one->resolve(std::nullopt);
        }
        keys.erase(rest.begin(), rest.end());
    }

    [[nodiscard]] FilterValue key_of(const KeyLookup& one) const {
        return resource_.key_value(one.key, one.op.key_is_integer());
    }

    [[nodiscard]] std::vector<FilterValue> values_of(const Keys& keys) const {
        std::vector<FilterValue> values;
        values.reserve(keys.size());
        for (const auto* one : keys) {
            values.push_back(key_of(*one));
        }
        return values;
    }

    [[nodiscard]] bool has_path(const KeyLookup& one) const {
        return resource_.item_target(key_of(one)).has_value();
    }

    [[nodiscard]] PackedLists lists_of(const std::vector<FilterValue>& keys, std::size_t max_count,
                                       const std::string& query) const {
        std::vector<std::string> entries;
        entries.reserve(keys.size());
        for (const auto& key : keys) {
            entries.push_back(entry_of(resource_, *routes_.fetch, key));
        }
        const ListShape shape{.route = &*routes_.fetch,
                              .field = resource_.key_field(),
                              .max_count = max_count,
                              .query = join_query(query, resource_.page_query())};
        return pack(resource_, shape, entries);
    }

    Task<> fetch_listed(Keys keys, std::size_t max_count) {
        const auto packed = lists_of(values_of(keys), max_count, query_);
        const auto start = [&](const ListRequest& list) {
            return fetch_one_list(list.request, pick(keys, list.entries));
        };
        co_await for_each_concurrently(packed.lists, start);
        co_await fetch_singly(pick(keys, packed.left_over));
    }

    Task<> fetch_one_list(const http::Request& request, Keys keys) {
        if (const auto& only = *keys.front();
            keys.size() == 1 && is_plain(only.key) && has_path(only)) {
            co_return co_await fetch_singly(std::move(keys));
        }
        const auto reply = co_await resource_.send(request);
        const auto page = resource_.page(reply);
        if (!page) {
            co_return co_await recover(reply, std::move(keys));
        }
        if (confirm_ == Confirm::some || keys.front()->op.type() == OpType::upsert) {
            const auto lacking = co_await unlisted_fields(resource_, page->rows, query_);
            if (!lacking.empty()) {
                resource_.warn("the list lacks fields of its records, so finds go one by one");
                co_return co_await fetch_singly(std::move(keys));
            }
        }
        const auto asked = values_of(keys);
        const auto rows = page->rows.size();
        const bool has_others = match(*page, asked, keys);
        const bool whole = ending_of(page->continuation, routes_.paging, rows, rows,
                                     resource_.facts().links_work) == Ending::proven;
        // Other records mean that the server ignores the filter, or takes "007" for 7.
        if (has_others || !page->failures.empty() || (!whole && keys.size() == asked.size())) {
            if (has_others && rows > asked.size()) {
                resource_.warn("the server ignores the filter of `fetch`, so finds go one by one");
            }
            co_return co_await fetch_singly(std::move(keys));
        }
        if (!whole) {
            co_return co_await fetch_listed(std::move(keys), asked.size());
        }
        unlisted_.insert(unlisted_.end(), keys.begin(), keys.end());
        if (!keys.empty() && asked.size() > longest_.size()) {
            longest_ = asked;
        }
    }

    /// Resolves keys from the rows, and leaves in `keys` those that got none. True if some row is
    /// not the record of one of them.
    bool match(const Page& page, const std::vector<FilterValue>& asked, Keys& keys) const {
        auto& facts = resource_.facts();
        std::unordered_map<std::string_view, const Row*> rows(page.rows.size());
        for (const auto& row : page.rows) {
            if (!row.complaint || !row.complaint->is_bare || facts.stores_complaints) {
                rows.emplace(row.key, &row);
            }
        }
        std::set<std::string, std::less<>> found;
        std::erase_if(keys, [&](KeyLookup* one) {
            const auto row = rows.find(one->key);
            if (row != rows.end()) {
                found.emplace(one->key);
                facts.fetch_finds_numbers = facts.fetch_finds_numbers || is_digits(one->key);
                one->resolve(row->second->text);
            }
            return row != rows.end();
        });
        const bool has_others = found.size() < page.rows.size();
        if (!has_others) {
            note_matches(facts, "fetch", asked, found);
        }
        return has_others;
    }

    /// Keys that a whole list lacks are absent, if the filter finds keys that exist.
    Task<> confirm_unlisted() {
        FilterUse use;
        use.name = "fetch";
        use.field = resource_.key_field();
        use.values = std::exchange(longest_, {});
        use.request = [this](const std::vector<FilterValue>& keys) {
            auto packed = lists_of(keys, keys.size(), "");
            const bool fits = packed.lists.size() == 1 && packed.left_over.empty();
            return fits ? std::optional(std::move(packed.lists.front().request)) : std::nullopt;
        };
        auto keys = std::exchange(unlisted_, {});
        const bool works = co_await finds_what_exists(resource_, use);
        if (!works && use.values.size() > safe_bracket_count) {
            use.values.resize(safe_bracket_count);
            const bool short_lists_work = co_await finds_what_exists(resource_, use);
            if (short_lists_work) {
                resource_.warn("the server cuts long lists of keys; lower `limits.max_keys`");
                co_await fetch_listed(std::move(keys), safe_bracket_count);
                keys = std::exchange(unlisted_, {});
                co_return co_await resolve_absent(std::move(keys));
            }
        }
        if (works) {
            co_return co_await resolve_absent(std::move(keys));
        }
        resource_.warn("the filter of `fetch` misses records that exist, so finds go one by one");
        co_await fetch_singly(std::move(keys));
    }

    Task<> resolve_absent(Keys keys) const {
        auto& hides = resource_.facts().list_hides_records;
        const auto confirm = routes_.fetch->confirm_missing == false ? Confirm::none : confirm_;
        Keys checked;
        std::erase_if(keys, [&](KeyLookup* one) {
            const bool is_picked = hides || confirm == Confirm::all ||
                                   (confirm == Confirm::some && checked.size() < spot_checks);
            if (needs_confirming(*one) || (is_picked && has_path(*one))) {
                checked.push_back(one);
                return true;
            }
            return false;
        });
        co_await fetch_singly(checked);
        hides = hides || std::ranges::any_of(checked, [](const KeyLookup* one) {
                    return one->path == Destination::record && !is_easily_misread(one->key);
                });
        std::erase_if(keys, [&](KeyLookup* one) {
            const bool is_absent = !hides || !has_path(*one);
            if (is_absent) {
                one->resolve(std::nullopt);
            }
            return is_absent;
        });
        co_await fetch_singly(std::move(keys));
    }

    /// Whether a filter that finds other keys may still have missed this one.
    [[nodiscard]] bool needs_confirming(const KeyLookup& one) const {
        const auto style = routes_.fetch->style;
        // Servers with bracketed filters tend to compare by type, and a URL holds only text.
        const bool mistyped = style == Style::brackets && is_digits(one.key) &&
                              !resource_.facts().fetch_finds_numbers;
        const bool misread = style != Style::filter && is_easily_misread(one.key);
        return (misread || routes_.fetch->confirm_missing.value_or(mistyped)) && has_path(one);
    }

    Task<> recover(const http::Reply& reply, Keys keys) {
        const auto count = keys.size();
        const bool all_have_paths =
            std::ranges::all_of(keys, [&](const KeyLookup* one) { return has_path(*one); });
        if (count > 1 && (reply.failed_as(ErrorCode::too_large) ||
                          (may_stem_from_one_entry(reply) && !all_have_paths))) {
            co_await fetch_listed(std::move(keys), (count + 1) / 2);
        } else if (may_stem_from_one_entry(reply) && all_have_paths) {
            co_await fetch_singly(std::move(keys));
        } else {
            fail_all(keys, resource_.list_error(reply));
        }
    }

    Task<> fetch_singly(Keys keys) const {
        const auto start = [&](KeyLookup* one) { return fetch_alone(*one); };
        co_await for_each_concurrently(keys, start);
    }

    Task<> fetch_alone(KeyLookup& one) const {
        try {
            std::optional<std::string> item;
            if (has_path(one)) {
                auto read = co_await get_by_path(resource_, key_of(one), query_);
                one.path = read.destination;
                item = std::move(read.item);
                if (!item) {
                    item =
                        co_await confirm_absence(resource_, key_of(one), std::move(read), query_);
                }
            } else if (!routes_.fetch && one.key.empty()) {
                throw Error(ErrorCode::bad_request, "an empty key cannot stand in a path");
            } else {
                one.path = Destination::elsewhere;
                item = co_await search_key(resource_, std::string(one.key), query_);
            }
            one.resolve(item);
        } catch (const Error& error) {
            one.fail(error);
        }
    }

    const Resource& resource_;
    const Routes& routes_;
    std::string query_;
    Confirm confirm_;
    /// The keys that whole lists lack, and the longest of those lists.
    Keys unlisted_;
    std::vector<FilterValue> longest_;
};

/// Finds that share their params, and so can share a request.
Task<> serve_group(const Resource& resource, const Ops& ops) {
    Lookups lookups(ops.begin(), ops.end());
    try {
        co_await look_up(resource, lookups, query_of_params(ops.front().find_options()),
                         Confirm::some);
    } catch (const Error& error) {
        for (const auto op : ops) {
            op.set_error(error);
        }
    }
}

}  // namespace

void KeyLookup::resolve(std::optional<std::string_view> record) {
    if (op.type() == OpType::find) {
        op.set_result(record);
    } else {
        item = record;
        is_absent = !record;
    }
}

void KeyLookup::fail(const Error& cause) {
    if (op.type() == OpType::find) {
        op.set_error(cause);
    } else {
        error = cause;
    }
}

Task<> look_up(const Resource& resource, Lookups& lookups, std::string query, Confirm confirm) {
    Keys keys;
    keys.reserve(lookups.size());
    for (auto& one : lookups) {
        keys.push_back(&one);
    }
    if (!keys.empty()) {
        Fetcher fetcher(resource, std::move(query), confirm);
        co_await fetcher.fetch(std::move(keys));
    }
}

Task<std::optional<std::string>> find(const Resource& resource, Operation op) {
    Lookups lookups(1, KeyLookup(op));
    co_await look_up(resource, lookups);
    if (lookups.front().error) {
        throw Error(*lookups.front().error);
    }
    co_return std::move(lookups.front().item);
}

Task<> serve_finds(const Resource& resource, const plugin::Call& call) {
    std::map<std::string_view, std::vector<Operation>> by_params;
    for (const auto op : call) {
        if (!op.resolved()) {
            by_params[op.find_options().text()].push_back(op);
        }
    }
    const auto start = [&](const auto& group) { return serve_group(resource, group.second); };
    co_await for_each_concurrently(by_params, start);
}

}  // namespace sheaf::rest
