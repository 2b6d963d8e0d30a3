#include "effects/stored.hpp"

#include "effects/outbox.hpp"
#include "effects/record.hpp"

#include <map>

namespace sheaf::detail {
namespace {

Task<std::vector<EffectRecord>> read_outbox(const AsyncOperation& operation, const Outbox& outbox,
                                            bool only_parked) {
    std::vector<EffectRecord> records;
    std::string cursor;
    while (true) {
        const auto page = co_await outbox.read_page(operation, cursor);
        if (page.empty()) {
            co_return records;
        }
        for (const auto& item : page) {
            auto record = EffectRecord::parse(item, outbox.collection());
            if (record.retry.parked || !only_parked) {
                records.push_back(std::move(record));
            }
        }
    }
}

}  // namespace

Task<std::vector<StoredEffect>> list_effects(AsyncOperation& operation, bool only_parked) {
    // Two entries may share a database, and a record that is leased meanwhile is read twice.
    std::map<std::string, StoredEffect> by_id;
    const auto outboxes = Outbox::all(operation.pipeline());
    for (const auto& outbox : outboxes) {
        const auto records = co_await read_outbox(operation, outbox, only_parked);
        for (const auto& record : records) {
            by_id.try_emplace(record.effect.id,
                              StoredEffect{.kind = record.effect.kind,
                                           .name = record.effect.name,
                                           .id = record.effect.id,
                                           .payload = std::string(record.effect.payload->view()),
                                           .plugin = outbox.collection().plugin,
                                           .parked = record.retry.parked,
                                           .attempts = record.retry.attempts,
                                           .last_error = record.retry.last_error});
        }
    }
    std::vector<StoredEffect> effects;
    effects.reserve(by_id.size());
    for (auto& [id, effect] : by_id) {
        effects.push_back(std::move(effect));
    }
    co_return effects;
}

Task<std::size_t> unpark(AsyncOperation& operation, Unpark action, const std::string* id) {
    std::size_t count = 0;
    const auto outboxes = Outbox::all(operation.pipeline());
    for (const auto& outbox : outboxes) {
        const auto records = co_await read_outbox(operation, outbox, true);
        std::vector<Request> writes;
        for (const auto& record : records) {
            if (id == nullptr || record.effect.id == *id) {
                writes.push_back(action == Unpark::discard
                                     ? deletion(outbox.collection(), record.key())
                                     : change(outbox.collection(), OpType::bulk_patch, record.key(),
                                              RetryState()));
            }
        }
        if (!writes.empty()) {
            operation.disable_cancellation();
            const auto landed = co_await outbox.write(operation, std::move(writes));
            count += landed;
        }
    }
    co_return count;
}

Task<void> unpark_one(AsyncOperation& operation, Unpark action, std::string id) {
    const auto count = co_await unpark(operation, action, &id);
    if (count == 0) {
        throw Error(ErrorCode::not_found, "no parked effect has the id " + quote(id));
    }
}

}  // namespace sheaf::detail
