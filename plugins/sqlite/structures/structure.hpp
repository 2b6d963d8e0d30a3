// What each kind of structure provides, and the results that it gives.
#pragma once

#include "run/transaction.hpp"

#include <sheaf/sdk/operation.hpp>

#include <cstdint>
#include <string>
#include <variant>
#include <vector>

namespace sheaf::sqlite {

/// A sheaf_row that owns its text.
struct Entry {
    std::string key{};
    std::string value{};
    std::string bytes{};
    std::int64_t number = 0;
    double score = 0;
};

using Entries = std::vector<Entry>;
using StructureResult = std::variant<std::int64_t, Entries>;

void resolve(const plugin::Operation& op, const StructureResult& result);

/// The result of a read of a structure that has no tables yet.
StructureResult empty_result(const plugin::Operation& op);

/// Takes rows of a key, a value, a number and bytes, or of as many of these as `columns` says.
Entries entries_of(Rows&& rows, int columns);

/// Runs a SCAN on a statement that takes the lowest key as ?1, and the limit as ?2.
Entries scan(Statement& statement, const plugin::Operation& op, int columns);

Error not_applicable(const plugin::Operation& op);

/// Serves one hook call, and so one collection. Operations fail by throwing.
class Structure {
public:
    using Operation = plugin::Operation;

    Structure() = default;
    Structure(const Structure&) = delete;
    Structure& operator=(const Structure&) = delete;
    virtual ~Structure() = default;

    virtual StructureResult read(Connection& connection, const Operation& op) = 0;

    // For a call that has writes. These follow the rules of a Work, and `apply` gets its reads too.

    virtual void begin() {}
    virtual StructureResult apply(Transaction& transaction, const Operation& op) = 0;
    virtual void end(Transaction& /*transaction*/) {}
};

}  // namespace sheaf::sqlite
