// Puts a caller's input into a request, checked. Each function throws `bad_request` or `too_large`
// with the cause alone; `error_about` adds whose it is.
#pragma once

#include "ops/request.hpp"

#include <sheaf/call_options.hpp>
#include <sheaf/config.hpp>

#include <string>
#include <string_view>

namespace sheaf::detail {

class Op;

/// Throws `too_large` if `size` is above `limit`, the value of limits.<setting>.
void check_size(std::string_view what, std::size_t size, std::string_view setting,
                std::size_t limit);
/// Throws `bad_request` unless the name of a group is UTF-8.
void check_group(std::string_view group);
/// Throws `bad_request` unless a call's time-out is positive.
void check_timeout(std::chrono::milliseconds timeout);

/// Throws unless it is UTF-8, and within limits.key_bytes.
void check_key(std::string_view key, const Limits& limits);
inline void set_key(Request& request, Key&& key, const Limits& limits) {
    check_key(key.text(), limits);
    request.has_key = true;
    request.key_is_integer = key.is_integer();
    request.key = std::move(key).text();
}
inline void set_key(Request& request, const Key& key, const Limits& limits) {
    set_key(request, Key(key), limits);
}

/// Any JSON value, within the limits on an item.
Ref<Text> checked_value(std::string_view json, const Limits& limits);
/// The same for text that is known to be valid.
Ref<Text> checked_value(const Item& item, const Limits& limits);

/// Takes an object from `checked_value`. For an update, whose key must be set first, it may not
/// change the key. For other types it supplies the key, which only an upsert must have.
void set_item(Request& request, Ref<Text> item, const Limits& limits);

void set_query(Request& request, std::string query, const Limits& limits);
/// The same for a page, which gets `cursor` whatever cursor the query has. Throws `unsupported` for
/// a query that orders or pages by itself.
void set_page_query(Request& request, std::string_view query, std::string_view cursor,
                    const Limits& limits);
/// A page is never cached, so for it `cache_only` throws `unsupported`.
void set_policy(Op& op, FetchPolicy policy);
void set_params(Request& request, std::string_view params, const Limits& limits);
void set_group(Request& request, std::string_view group);
void set_timeout(Op& op, std::chrono::milliseconds timeout);
void set_options(Op& op, const CallOptions& options, const Limits& limits);

/// Gives a keyless item that key, or the one that the `sequence` pattern makes of `number`.
void assign_key(Request& request, std::string key);
void assign_sequence_key(Request& request, std::string_view pattern, std::int64_t number);

}  // namespace sheaf::detail
