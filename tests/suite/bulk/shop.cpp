#include "shop.hpp"

namespace sheaf::test {

std::string Shop::row(std::string_view key, int n) {
    return R"({"id":)" + quote(key) + R"(,"n":)" + std::to_string(n) + "}";
}

std::string Shop::keys(const Collection& collection) {
    std::string all;
    for (const auto& item : collection.find_many(Query()).get()) {
        all += (all.empty() ? "" : " ") + Key(item["id"]).text();
    }
    return all;
}

std::string Shop::field(const Collection& collection, const Key& key, std::string_view path) {
    const auto item = collection.find_first(key).get();
    const auto value = item ? item->json().at_path(path) : Json();
    return std::string(value.exists() ? value.text() : "nothing");
}

Config Shop::config() {
    Config config;
    config.collections["invoices"].sequence = "INV-{:06}";
    config.collections["receipts"].sequence = "R{}";
    config.plugins.push_back(backend->plugin());
    config.on(Hook::effect_hook, "notify", [this](plugin::Call& call) {
        note(call[0]);
        call[0].set_result(call[0].item());
    });
    config.on(Hook::effect_action, "charge", [this](plugin::Call& call) {
        note(call[0]);
        if (failures.fetch_sub(1) > 0) {
            throw Error(ErrorCode::unavailable, "the bank is closed");
        }
        call[0].set_result(call[0].item());
    });
    return config;
}

Future<BulkResult> Shop::insert(Bulk bulk, const Collection& collection, std::string_view item,
                                const BulkOptions& options) {
    return bulk.add(collection.write().insert(item)).execute(options);
}

std::vector<Shop::Run> Shop::runs() {
    const std::scoped_lock lock(mutex_);
    return runs_;
}

std::string Shop::payloads() {
    std::string all;
    for (const auto& run : runs()) {
        all += (all.empty() ? "" : " ") + run.payload;
    }
    return all;
}

HookStats Shop::calls(Hook hook) const {
    for (const auto& stats : store.stats().hooks) {
        if (stats.hook == hook) {
            return stats;
        }
    }
    return {};
}

void Shop::note(const plugin::Operation& effect) {
    const std::scoped_lock lock(mutex_);
    runs_.push_back({std::string(effect.key()), std::string(effect.item())});
}

}  // namespace sheaf::test
