// Threads that each wait for one find after another, on a backend that is far away.
#include "callers.hpp"

namespace sheaf::bench {
namespace {

Report distant_callers(const Trial& trial) {
    const auto store = Store::open(config_of(SHEAF_DISTANT_PLUGIN, "{}"));
    const auto items = store.collection("items");
    return from_callers(store, many_threads, trial.size, [&](std::size_t at) {
        return items.find_first(std::to_string(at)).get().value().text().size();
    });
}

const AddSides distant_sides({{"callers-distant", distant_callers}});

}  // namespace
}  // namespace sheaf::bench
