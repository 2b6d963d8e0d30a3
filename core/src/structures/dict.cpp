#include "structures/clock.hpp"
#include "structures/paging.hpp"
#include "structures/write_buffer.hpp"

#include <algorithm>
#include <cmath>

namespace sheaf {
namespace {

using namespace detail;

/// The time of expiry as plugins get it, where 0 means never.
std::int64_t expiry_number(const Expiry& expiry) {
    if (const auto& time = StructureAccess::time(expiry)) {
        return std::clamp<std::int64_t>(to_number(*time), 1, max_microseconds);
    }
    const auto& ttl = StructureAccess::ttl(expiry);
    if (!ttl) {
        return 0;
    }
    if (std::isnan(ttl->count()) || ttl->count() <= 0) {
        throw Error(ErrorCode::bad_request, "the time to live must be positive");
    }
    const auto span = std::min(std::ceil(ttl->count()), static_cast<double>(max_microseconds));
    return std::min(to_number(wall_time()) + static_cast<std::int64_t>(span), max_microseconds);
}

auto entry_input(Key& key, std::string_view value, const Expiry& expiry) {
    return [&key, value, &expiry](Request& request, const Limits& limits) {
        set_key(request, std::move(key), limits);
        request.item = checked_value(value, limits);
        request.number = expiry_number(expiry);
    };
}

DictEntry entry_of(Row& row) {
    const auto expires = row.number != 0 ? std::optional(to_timestamp(row.number)) : std::nullopt;
    return {std::move(row.key), value_of(row), expires};
}

}  // namespace

void DictBatch::set(Key key, std::string_view value, const Expiry& expiry) {
    buffer().add(OpType::put, entry_input(key, value, expiry));
}

void DictBatch::erase(Key key) {
    buffer().add(OpType::erase, [&](Request& request, const Limits& limits) {
        set_key(request, std::move(key), limits);
    });
}

Future<std::optional<Value>> Dict::get(Key key, const CallOptions& options) const {
    return keyed_call<std::optional<Value>>(*this, OpType::get, &take_first<Value, value_of>,
                                            std::move(key), options);
}

Future<void> Dict::set(Key key, std::string_view value, const Expiry& expiry,
                       const CallOptions& options) const {
    return single_call<void>(*this, OpType::put, &take_nothing, options,
                             entry_input(key, value, expiry));
}

Future<bool> Dict::erase(Key key, const CallOptions& options) const {
    return keyed_call<bool>(*this, OpType::erase, &take_found, std::move(key), options);
}

Stream<DictEntry> Dict::entries(std::size_t page_size, const CallOptions& options) const {
    return stream_of<DictEntry, entry_of>(*this, OpType::scan, in_key_order, page_size, options);
}

}  // namespace sheaf
