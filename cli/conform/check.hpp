// One rule of the contract, and how to try it.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace sheaf::cli::conform {

class CheckContext;

/// What a check may need of a plugin. Hooks declare the later ones. The earlier ones are tried,
/// since one hook may serve any of them and let the others fall through.
enum class Capability : std::uint8_t {
    find,
    create,
    update,
    upsert,
    remove,
    query,
    find_all_by,
    /// Create or upsert.
    store,
    execute_bulk,
    reserve,
    end_session,
    structure,
    lifecycle,
};

struct Check {
    std::string_view name;
    std::vector<Capability> needs;
    /// What to do about a failure.
    std::string_view advice;
    void (*run)(CheckContext&);
};

std::vector<Check> record_checks();
std::vector<Check> batch_checks();
std::vector<Check> order_checks();
std::vector<Check> query_checks();
std::vector<Check> bulk_checks();
std::vector<Check> structure_checks();

}  // namespace sheaf::cli::conform
