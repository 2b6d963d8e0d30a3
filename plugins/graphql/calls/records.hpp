// Finding and writing one record by its key. Each function throws its operation's Error.
#pragma once

#include "calls/errand.hpp"

#include <optional>
#include <string>

namespace sheaf::graphql {

using Record = std::optional<std::string>;

/// What a write did.
struct Written {
    /// False if it found no record to change.
    bool hit = true;
    /// The stored record, if it was asked for.
    Record record{};
};

/// How much a write's caller must know.
enum class Need : std::uint8_t {
    /// That it did not fail.
    success,
    /// Also whether it found its record.
    hit,
    /// Also the stored record.
    record,
};

Task<Record> find_record(Errand errand, std::string key);
/// `item` is a JSON object, or empty for a remove. The write is asked for before this returns.
Task<Written> write_record(Errand errand, Purpose purpose, std::string item, Need need);

/// Answers a find, create, update, upsert or remove.
Task<> serve_record(Errand errand);

}  // namespace sheaf::graphql
