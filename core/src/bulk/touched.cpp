#include "bulk/touched.hpp"

namespace sheaf::detail {
namespace {

constexpr std::size_t most_keys = 4096;

}  // namespace

void Touched::add(const std::vector<Request>& writes, const std::vector<Outcome>& outcomes) {
    for (std::size_t i = 0; i < writes.size(); ++i) {
        const auto& write = writes[i];
        auto& keys = collections_[write.collection];
        if (keys.all) {
            continue;
        }
        std::optional<std::string> key;
        if (write.has_key) {
            key = write.key;
        } else if (i < outcomes.size() && outcomes[i].item) {
            key = Json(outcomes[i].item->view())[write.collection->key_field].key_text();
        }
        if (key && keys.some.size() < most_keys) {
            keys.some.push_back(std::move(*key));
        } else {
            keys = {.all = true, .some = {}};
        }
    }
}

void Touched::outdate(Engine& engine) const {
    for (const auto& [written, keys] : collections_) {
        // Durable effects are written under a name that is tied to one plugin; hosts read the
        // other.
        const auto& collection = engine.collection(written->name);
        if (keys.all) {
            engine.outdate(collection, std::nullopt);
        }
        for (const auto& key : keys.some) {
            engine.outdate(collection, key);
        }
    }
}

}  // namespace sheaf::detail
