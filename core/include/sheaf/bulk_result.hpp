// What a bulk, or a session's commit, reports.
#pragma once

#include <sheaf/effects.hpp>
#include <sheaf/error.hpp>
#include <sheaf/item.hpp>

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace sheaf {

/// What really landed. Patches count as updates.
struct BulkCounts {
    std::size_t inserted = 0;
    std::size_t updated = 0;
    std::size_t deleted = 0;
    /// Patches and deletes of missing keys.
    std::size_t skipped = 0;
};

struct WriteError {
    /// The write's position among the bulk's writes, from 0. Nothing if no single write is at
    /// fault, as when the backend is down or the commit fails.
    std::optional<std::size_t> index;
    Error error;
};

/// The key that an insert without one was given.
struct AssignedKey {
    std::size_t index;
    Key key;
};

struct BulkResult {
    /// No write and no effect failed.
    bool ok = false;
    /// Every write is stored for good. For a bulk in a session, only the commit says so.
    /// After an `outcome_unknown` among the errors it is false, though they may have landed.
    bool committed = false;
    BulkCounts operations;
    /// Why phase 1 failed: one error, or with `atomic: false` one for each write that failed.
    std::vector<WriteError> errors;
    /// For the keyless inserts that landed, by position.
    std::vector<AssignedKey> keys;
    /// In the order added. Absent unless phase 2 ran.
    std::optional<std::vector<EffectReport>> side_effects;
};

/// The `bad_request` of an effect with `throw_on_error`. The writes are committed.
/// `get`, `async_wait` and `co_await` throw it; `try_get` and `then` give only its Error part.
class EffectError : public Error {
public:
    EffectError(const std::string& message, BulkResult result)
        : Error(ErrorCode::bad_request, message),
          result_(std::make_shared<const BulkResult>(std::move(result))) {}

    /// The report so far.
    [[nodiscard]] const BulkResult& result() const noexcept { return *result_; }

private:
    std::shared_ptr<const BulkResult> result_;
};

}  // namespace sheaf
