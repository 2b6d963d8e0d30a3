// Calls of one thread and one group give the results that they would give one after another, also
// where unique indexes, foreign keys or triggers link their records.
//
// The backend is its own model: a script is played as it is written on one database, and one call
// at a time on a twin.
#pragma once

#include "script.hpp"

#include <sheaf/config.hpp>

#include <string>
#include <vector>

namespace sheaf::test::linked {

/// One of the two databases. It serves one script at a time.
class Twin {
public:
    Twin() = default;
    Twin(const Twin&) = delete;
    Twin& operator=(const Twin&) = delete;
    virtual ~Twin() = default;

    /// From now on it has that schema, no records, and a sequence that has issued nothing.
    virtual void reset(const Schema& schema) = 0;
    /// An entry for the database, valid until the next `reset`.
    [[nodiscard]] virtual PluginConfig plugin() const = 0;
    /// All records and the sequence's counter, read without the plugin.
    [[nodiscard]] virtual std::string dump() const = 0;
};

struct Trial {
    int cases = 100;
    /// The first three are "parents", "children" and "invoices"; script.hpp has their fields.
    std::vector<std::string> collections;
    /// Draws with the functions of <suite/model/generators.hpp>.
    Schema (*random_schema)() = nullptr;
    /// Parts of error messages. Each must occur, or the scripts never met that constraint.
    std::vector<std::string> expected_errors;
};

/// Plays random scripts, and fails the running test with the shortest on which the twins differ.
/// The variables SHEAF_TEST_SEED and SHEAF_TEST_CASES choose other scripts, or more.
void check_call_order(const Trial& trial, Twin& tested, Twin& reference);

}  // namespace sheaf::test::linked
