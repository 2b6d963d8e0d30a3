// Puts a caller's input into a request, checked. Each function throws `bad_request` or `too_large`
// with the cause alone; `error_about` adds whose it is.
#pragma once

#include "ops/request.hpp"

#include <sheaf/call_options.hpp>
#include <sheaf/config.hpp>

#include <string>
#include <string_view>

namespace sheaf::detail {

struct Op;

void take_key(Request& request, Key&& key, const Limits& limits);
inline void take_key(Request& request, const Key& key, const Limits& limits) {
    take_key(request, Key(key), limits);
}

/// Any JSON value, within the limits on an item.
Ref<Text> checked_value(std::string_view json, const Limits& limits);
/// The same for text that is known to be valid.
Ref<Text> checked_value(const Item& item, const Limits& limits);

/// Takes an object from `checked_value`. For an update, whose key must be taken first, it may not
/// change the key. For other types it supplies the key, which only a create or insert may lack.
void take_item(Request& request, Ref<Text> item, const Limits& limits);

void take_query(Request& request, std::string query, const Limits& limits);
void take_params(Request& request, std::string_view params, const Limits& limits);
void take_group(Request& request, std::string_view group);
void take_timeout(Op& op, std::chrono::milliseconds timeout);
void take_options(Op& op, const CallOptions& options, const Limits& limits);

/// Gives a keyless item the key that the `sequence` pattern makes of `number`.
void assign_sequence_key(Request& request, std::string_view pattern, std::int64_t number);

}  // namespace sheaf::detail
