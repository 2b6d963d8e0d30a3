// The big promise as a property: batching changes the number of round trips, and nothing else.
#pragma once

#include <suite/backend.hpp>

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

namespace sheaf::test::model {

/// Plugins over a backend's data, and words that tell them apart in a failure's report.
struct Mix {
    std::vector<PluginConfig> plugins;
    std::string description;
};

struct Trial {
    int cases = 100;
    /// Whether the plugins honour the faults of <suite/model/script.hpp>.
    bool faults = false;
    /// Gives the plugins for a seed. Without it, the backend's own plugin serves.
    std::function<Mix(std::uint32_t)> mix{};
};

/// Plays random scripts, and fails the running test with the shortest that differs from the model.
/// The variables SHEAF_TEST_SEED and SHEAF_TEST_CASES choose other scripts, or more.
void check_big_promise(const Backend& backend, const Trial& trial);

}  // namespace sheaf::test::model
