// A backend that does next to nothing: a key's last digit picks one of ten items.
#include "records.hpp"

#include <sheaf/plugin.hpp>

namespace sheaf::bench {
namespace {

class Trivial {
public:
    explicit Trivial(plugin::Setup& setup) {
        for (const auto hook : {Hook::batch, Hook::fetch_first}) {
            setup.on(hook, [this](plugin::Call& call) { find(call); }, {.checked_json = true});
        }
    }

private:
    void find(const plugin::Call& call) const {
        for (const auto op : call) {
            op.set_result(records_[static_cast<std::size_t>(op.key().back() - '0')].item);
        }
    }

    std::vector<Record> records_ = records_of(10);
};

}  // namespace
}  // namespace sheaf::bench

SHEAF_PLUGIN(sheaf::bench::Trivial, "trivial", "1")
