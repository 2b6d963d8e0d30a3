#include "ops/input.hpp"

#include "json/check.hpp"
#include "json/edit.hpp"
#include "json/select.hpp"
#include "memory/hints.hpp"
#include "ops/item_access.hpp"
#include "ops/op.hpp"
#include "text/format.hpp"
#include "text/utf8.hpp"

#include <algorithm>
#include <array>

namespace sheaf {

std::optional<FetchPolicy> parse_fetch_policy(std::string_view name) noexcept {
    constexpr std::array<std::string_view, 5> names{"cache-first", "cache-and-fetch", "fetch-only",
                                                    "cache-only", "no-cache"};
    const auto place = std::ranges::find(names, name) - names.begin();
    return place < std::ssize(names) ? std::optional(static_cast<FetchPolicy>(place))
                                     : std::nullopt;
}

namespace detail {
namespace {

SHEAF_NOINLINE [[noreturn]] void refuse_size(std::string_view what, std::size_t size,
                                             std::string_view setting, std::size_t limit) {
    throw Error(ErrorCode::too_large, fmt::format("the {} has {} bytes, and limits.{} is {}", what,
                                                  size, setting, limit));
}

void check_value(std::string_view what, std::string_view json, const Limits& limits) {
    check_size(what, json.size(), "item_bytes", limits.item_bytes);
    if (const auto error = check_json(json, limits.json_depth)) {
        throw Error(*error);
    }
}

[[noreturn]] void refuse_key_field(const Request& request, std::string_view fault) {
    throw Error(ErrorCode::bad_request,
                fmt::format("the key field {} {}", quote(request.collection->key_field), fault));
}

void check_query_text(std::string_view query, const Limits& limits) {
    check_size("query", query.size(), "item_bytes", limits.item_bytes);
    if (const auto error = check_json(query)) {
        throw Error(error->code(), fmt::format("a field or value of the query: {}", error->what()));
    }
}

}  // namespace

void check_key(std::string_view key, const Limits& limits) {
    check_size("key", key.size(), "key_bytes", limits.key_bytes);
    if (!is_utf8(key)) {
        throw Error(ErrorCode::bad_request, "the key is not UTF-8");
    }
}

void check_size(std::string_view what, std::size_t size, std::string_view setting,
                std::size_t limit) {
    if (size > limit) {
        refuse_size(what, size, setting, limit);
    }
}

void check_group(std::string_view group) {
    if (!is_utf8(group)) {
        throw Error(ErrorCode::bad_request, "the group is not UTF-8");
    }
}

void check_timeout(std::chrono::milliseconds timeout) {
    if (timeout.count() <= 0) {
        throw Error(ErrorCode::bad_request, "the timeout must be at least 1 ms");
    }
}

Ref<Text> checked_value(std::string_view json, const Limits& limits) {
    check_value("item", json, limits);
    return Text::copy(json);
}

Ref<Text> checked_value(const Item& item, const Limits& limits) {
    // Each level takes two bytes, so a short text cannot be too deep.
    if (item.text().size() > std::min(2 * limits.json_depth, limits.item_bytes)) {
        check_value("item", item.text(), limits);
    }
    return ItemAccess::text(item);
}

void set_item(Request& request, Ref<Text> item, const Limits& limits) {
    const Json object(item->view());
    if (object.type() != Json::Type::object) {
        throw Error(ErrorCode::bad_request, "an item must be a JSON object");
    }
    const auto field = object[request.collection->key_field];
    if (request.type == OpType::update) {
        if (field.exists() && field.key_text() != request.key) {
            refuse_key_field(request, "cannot be changed by an update");
        }
    } else if (field.exists() && field.type() != Json::Type::null) {
        auto key = field.key_text();
        if (!key) {
            refuse_key_field(request, "must hold a string or a 64-bit integer");
        }
        check_size("key", key->size(), "key_bytes", limits.key_bytes);
        request.has_key = true;
        request.key_is_integer = field.type() == Json::Type::number;
        request.key = std::move(*key);
    } else if (request.type != OpType::upsert) {
        request.has_key = false;
        request.key.clear();
    } else {
        refuse_key_field(request, "is missing");
    }
    request.item = std::move(item);
}

void set_query(Request& request, std::string query, const Limits& limits) {
    check_query_text(query, limits);
    check_query(Json(query));
    request.extend().arguments = std::move(query);
}

void set_page_query(Request& request, std::string_view query, std::string_view cursor,
                    const Limits& limits) {
    check_size("cursor", cursor.size(), "item_bytes", limits.item_bytes);
    if (!is_utf8(cursor)) {
        throw Error(ErrorCode::bad_request, "the cursor is not UTF-8");
    }
    check_query_text(query, limits);
    check_page_query(Json(query));
    request.extend().arguments = with_member(Json(query), "cursor", quote(cursor));
}

void set_policy(Op& op, FetchPolicy policy) {
    if (op.path == Path::page && policy == FetchPolicy::cache_only) {
        throw Error(ErrorCode::unsupported, "the policy is cache-only, but pages are never cached");
    }
    op.policy = op.path == Path::page ? FetchPolicy::no_cache : policy;
}

SHEAF_NOINLINE void set_params(Request& request, std::string_view params, const Limits& limits) {
    if (!params.empty()) {
        try {
            check_value("text", params, limits);
        } catch (const Error& error) {
            throw Error(error.code(), fmt::format("params: {}", error.what()));
        }
        if (Json(params).type() != Json::Type::object) {
            throw Error(ErrorCode::bad_request, "params must be a JSON object");
        }
    }
    if (!params.empty() || request.extras) {
        request.extend().params = params;
    }
}

SHEAF_NOINLINE void set_group(Request& request, std::string_view group) {
    check_group(group);
    if (!group.empty() || request.extras) {
        request.extend().group = group;
    }
}

SHEAF_NOINLINE void set_timeout(Op& op, std::chrono::milliseconds timeout) {
    check_timeout(timeout);
    op.timeout_ms = static_cast<std::uint32_t>(std::min<std::int64_t>(timeout.count(), UINT32_MAX));
}

void set_options(Op& op, const CallOptions& options, const Limits& limits) {
    if (!options.batch && op.path == Path::queued) {
        op.path = Path::alone;
    }
    op.policy = options.fetch_policy;
    if (!options.group.empty()) {
        set_group(op, options.group);
    }
    if (!options.params.empty()) {
        set_params(op, options.params, limits);
    }
    if (!options.meta.empty()) {
        op.extend().meta = options.meta;
    }
    if (options.timeout) {
        set_timeout(op, *options.timeout);
    }
}

void assign_sequence_key(Request& request, std::string_view pattern, std::int64_t number) {
    assign_key(request, fmt::format(fmt::runtime(pattern), number));
}

void assign_key(Request& request, std::string key) {
    request.key = std::move(key);
    request.has_key = true;
    request.key_is_integer = false;
    request.item = Text::copy(
        with_member(Json(request.item->view()), request.collection->key_field, quote(request.key)));
}

}  // namespace detail
}  // namespace sheaf
