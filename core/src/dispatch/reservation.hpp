// Reserving numbers from a collection's sequence.
#pragma once

#include "ops/request.hpp"

#include <cstdint>
#include <optional>

namespace sheaf::detail {

/// Asks for `count` numbers in a row.
inline Request reservation(const CollectionInfo& collection, std::int64_t count) {
    Request request(collection, OpType::reserve);
    request.number = count;
    return request;
}

/// Why the outcome of a reservation gives no numbers, as the writes that need them report it.
/// Without an error, `outcome.number` is the first.
inline std::optional<Error> reservation_error(const Request& request, const Outcome& outcome) {
    if (const auto* error = outcome.error()) {
        // A lost answer wastes numbers, but writes no item.
        const bool is_lost = error->code() == ErrorCode::outcome_unknown;
        return is_lost ? Error(ErrorCode::unavailable, error->what()) : *error;
    }
    if (!outcome.resolved || outcome.number > INT64_MAX - request.number) {
        return error_about(request, ErrorCode::plugin, "the plugin gave no usable number");
    }
    return std::nullopt;
}

}  // namespace sheaf::detail
