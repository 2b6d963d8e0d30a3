// What the writer does for one hook call.
#pragma once

#include "run/answers.hpp"
#include "run/transaction.hpp"

namespace sheaf::sqlite {

/// Applies a call's operations, in order, on the writer's thread.
///
/// Work is done in units: an atomic call is one unit, and in any other call each operation is.
/// To fail a unit, throw. The writer undoes what the unit wrote and blames the current operation,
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
    virtual void apply(Transaction& transaction, const plugin::Operation& op, Answers& answers) = 0;
    /// After the unit's last operation, unless one has failed.
    virtual void end(Transaction& /*transaction*/) {}
};

}  // namespace sheaf::sqlite
