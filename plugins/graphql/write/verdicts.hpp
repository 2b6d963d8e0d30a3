// Decides each write of a document from the reply's claims and from what was read since. No I/O.
#pragma once

#include "write/evidence.hpp"

#include <optional>
#include <vector>

namespace sheaf::graphql {

/// All that is known of one write.
struct Case {
    Claim claim;
    /// Whether its record was read, and what that gave.
    bool was_read = false;
    Record stored{};
    std::optional<Error> read_error{};
    /// Whether the list has a record like its item, which had no key.
    std::optional<bool> is_listed{};
    /// Another request created an equal item meanwhile, so the record at its key may be that one's.
    bool has_twin = false;
};

struct Verdict {
    enum class Kind : std::uint8_t {
        landed,
        /// An update or remove found no record. `error` has the server's words, if it said so.
        not_found,
        /// `error` is the answer. It is `outcome_unknown` unless the write had no effect.
        failed,
        /// It had no effect. `error` is the answer if it was sent alone.
        resend,
    };

    Kind kind = Kind::landed;
    Record record{};
    std::optional<Error> error{};
    /// It may be the item that failed its list, and should be sent without the others.
    bool goes_alone = false;
};

struct Verdicts {
    std::vector<Verdict> writes;
    /// A write is known to have landed, so the document was not undone.
    bool committed = false;
};

/// Whether a read of its record is needed. `in_doubt` says that something in its request has
/// failed.
bool needs_read(const Claim& claim, bool in_doubt);

/// Whether a write that needed a read to confirm it has not got that, and so may have failed.
bool is_contradicted(const Case& one);

/// `after_failure` says that another document of the request may have failed before this one ran.
Verdicts judge(const std::vector<Case>& cases, bool in_doubt, bool after_failure = false);

}  // namespace sheaf::graphql
