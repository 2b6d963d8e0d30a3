// Finding and writing one record by its key. Each function throws its operation's Error.
#pragma once

#include "calls/context.hpp"

#include <optional>
#include <string>

namespace sheaf::graphql {

using Record = std::optional<std::string>;

/// What a write did.
struct WriteResult {
    /// False if it found no record to change.
    bool found = true;
    /// The stored record, if it was asked for.
    Record record{};
};

/// How much a write's caller must know.
enum class ResultDetail : std::uint8_t {
    /// That it did not fail.
    success,
    /// Also whether it found its record.
    found,
    /// Also the stored record.
    record,
};

Task<Record> find_record(OperationContext context, std::string key);
/// `item` is a JSON object, or empty for a remove. The write is submitted before this returns.
Task<WriteResult> write_record(OperationContext context, Purpose purpose, std::string item,
                               ResultDetail needed);

/// Answers a find, create, update, upsert or remove.
Task<> serve_record(OperationContext context);

}  // namespace sheaf::graphql
