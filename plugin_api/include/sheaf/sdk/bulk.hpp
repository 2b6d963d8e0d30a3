// The hook `execute_bulk`, for a backend without transactions: each write lands by itself.
#pragma once

#include <sheaf/sdk/call.hpp>
#include <sheaf/sdk/changes.hpp>

#include <string_view>

namespace sheaf::plugin {

/// Whether the bulk is atomic, or belongs to a session. A backend without transactions must answer
/// it with `unsupported`, before any write.
inline bool needs_transaction(const Call& call) noexcept {
    return call.atomic() || call.session() != 0;
}

/// Resolves a `bulk_insert` that has landed. `stored` is the item with its key, which is needed
/// only if the operation came without a key.
inline bool resolve_bulk_insert(const Operation& op, std::string_view stored) noexcept {
    return op.has_key() ? op.set_number(1) : op.set_result(stored);
}

/// Resolves a `bulk_update`, `bulk_patch` or `bulk_delete`, given whether its record was there.
/// Without one an update fails as `not_found`, and the other two count as skipped.
inline bool resolve_bulk_write(const Operation& op, bool found) noexcept {
    if (!found && op.type() == OpType::bulk_update) {
        return op.set_error(ErrorCode::not_found, "the server has no such record");
    }
    return op.set_number(found ? 1 : 0);
}

}  // namespace sheaf::plugin
