// What the writer does for one hook call.
#pragma once

#include "run/pending_results.hpp"
#include "run/transaction.hpp"

#include <cstddef>

namespace sheaf::sqlite {

/// A statement for this many rows spares SQLite most of the cost of starting and ending one.
constexpr std::size_t run_length = 32;

/// Applies a call's operations, in order, on the writer's thread.
///
/// Work is done in units: an atomic call is one unit, and in any other call each operation is.
/// To fail a unit, throw. The writer undoes what the unit wrote and fails the current operation,
/// so a Work needs no savepoints. When a neighbour's failure takes the transaction with it, the
/// unit is run again from `begin`. Hence a Work may change nothing outside the file, other than
/// through the transaction's callbacks, and may trust nothing that it read in an earlier unit.
class Work {
public:
    Work() = default;
    Work(const Work&) = delete;
    Work& operator=(const Work&) = delete;
    virtual ~Work() = default;

    virtual void begin(Transaction& /*transaction*/, const plugin::Call& /*call*/) {}
    virtual void apply(Transaction& transaction, const plugin::Operation& op,
                       PendingResults& results) = 0;
    /// A fast path: applies operations from `first` on in one go, and gives how many. That is at
    /// most `run_length`, which the call has, and may be none. Each must have succeeded, since this
    /// cannot fail just one: if it throws, the transaction starts over without it.
    virtual std::size_t apply_run(Transaction& /*transaction*/, const plugin::Call& /*call*/,
                                  std::size_t /*first*/, PendingResults& /*results*/) {
        return 0;
    }
    /// After the unit's last operation, unless one has failed.
    virtual void end(Transaction& /*transaction*/) {}
};

}  // namespace sheaf::sqlite
