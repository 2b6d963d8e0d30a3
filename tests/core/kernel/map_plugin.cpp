// Items in a map, with just enough hooks for a batch, a bulk and an effect.
#include <sheaf/plugin.hpp>

#include <map>
#include <string>

namespace {

using sheaf::Hook;
using sheaf::plugin::Call;

class MapPlugin {
public:
    explicit MapPlugin(sheaf::plugin::Setup& setup) {
        setup.on(Hook::batch, [this](Call& call) { serve(call); }, {.ordered = true});
        setup.on(Hook::execute_bulk, [this](Call& call) { serve(call); });
        setup.on(Hook::effect_hook, "count",
                 [this](Call& call) { call[0].set_result(std::to_string(items_.size())); });
    }

private:
    void serve(const Call& call) {
        for (const auto op : call) {
            const std::string key(op.key());
            if (op.type() != sheaf::OpType::find) {
                op.set_result(items_[key] = op.item());
            } else if (items_.contains(key)) {
                op.set_result(items_[key]);
            } else {
                op.set_result(std::nullopt);
            }
        }
    }

    std::map<std::string, std::string> items_;
};

}  // namespace

SHEAF_PLUGIN(MapPlugin, "map", "1")
