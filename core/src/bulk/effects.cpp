// What an operator does with durable effects.
#include "bulk/effect_record.hpp"
#include "bulk/outbox.hpp"
#include "bulk/resume.hpp"

#include <map>

namespace sheaf {
namespace detail {
namespace {

Flow<std::vector<EffectRecord>> read_outbox(const Errand& errand, const Outbox& outbox,
                                            bool only_parked) {
    std::vector<EffectRecord> records;
    std::string cursor;
    while (true) {
        const auto page = co_await outbox.read_page(errand, cursor);
        if (page.empty()) {
            co_return records;
        }
        for (const auto& item : page) {
            auto record = EffectRecord::parse(item, outbox.collection());
            if (record.standing.parked || !only_parked) {
                records.push_back(std::move(record));
            }
        }
    }
}

Flow<std::vector<StoredEffect>> list_effects(Errand& errand, bool only_parked) {
    // Two entries may share a database, and a record that is leased meanwhile is read twice.
    std::map<std::string, StoredEffect> by_id;
    const auto outboxes = Outbox::all(errand.engine());
    for (const auto& outbox : outboxes) {
        const auto records = co_await read_outbox(errand, outbox, only_parked);
        for (const auto& record : records) {
            by_id.try_emplace(record.effect.id,
                              StoredEffect{.kind = record.effect.kind,
                                           .name = record.effect.name,
                                           .id = record.effect.id,
                                           .payload = std::string(record.effect.payload->view()),
                                           .plugin = outbox.collection().plugin,
                                           .parked = record.standing.parked,
                                           .attempts = record.standing.attempts,
                                           .last_error = record.standing.last_error});
        }
    }
    std::vector<StoredEffect> effects;
    effects.reserve(by_id.size());
    for (auto& [id, effect] : by_id) {
        effects.push_back(std::move(effect));
    }
    co_return effects;
}

enum class Verdict : std::uint8_t { retry, discard };

/// Deals with the parked effect of that id, or with all. Gives their number.
Flow<std::size_t> unpark(Errand& errand, Verdict verdict, const std::string* id) {
    std::size_t count = 0;
    const auto outboxes = Outbox::all(errand.engine());
    for (const auto& outbox : outboxes) {
        const auto records = co_await read_outbox(errand, outbox, true);
        std::vector<Request> writes;
        for (const auto& record : records) {
            if (id == nullptr || record.effect.id == *id) {
                writes.push_back(verdict == Verdict::discard
                                     ? deletion(outbox.collection(), record.key())
                                     : change(outbox.collection(), OpType::bulk_patch, record.key(),
                                              Standing()));
            }
        }
        if (!writes.empty()) {
            errand.commit_to_it();
            const auto landed = co_await outbox.write(errand, std::move(writes));
            count += landed;
        }
    }
    co_return count;
}

Flow<void> unpark_one(Errand& errand, Verdict verdict, std::string id) {
    const auto count = co_await unpark(errand, verdict, &id);
    if (count == 0) {
        throw Error(ErrorCode::not_found, "no parked effect has the id " + quote(id));
    }
}

}  // namespace
}  // namespace detail

using detail::Engine;
using detail::Errand;
using detail::start_errand;
using detail::Verdict;

Effects Store::effects() const {
    return Effects(detail::Ref<detail::Context>(detail::StoreAccess::engine(*this)));
}

Future<ResumeResult> Effects::resume(const ResumeOptions& options) const {
    return start_errand<ResumeResult>(Engine::of(context_), [options](Errand& errand) {
        return detail::resume_effects(errand, options);
    });
}

Future<std::vector<StoredEffect>> Effects::list() const {
    return start_errand<std::vector<StoredEffect>>(
        Engine::of(context_), [](Errand& errand) { return detail::list_effects(errand, false); });
}

Future<std::vector<StoredEffect>> Effects::parked() const {
    return start_errand<std::vector<StoredEffect>>(
        Engine::of(context_), [](Errand& errand) { return detail::list_effects(errand, true); });
}

Future<void> Effects::retry(std::string_view id) const {
    return start_errand<void>(Engine::of(context_), [id = std::string(id)](Errand& errand) {
        return detail::unpark_one(errand, Verdict::retry, id);
    });
}

Future<std::size_t> Effects::retry_all() const {
    return start_errand<std::size_t>(Engine::of(context_), [](Errand& errand) {
        return detail::unpark(errand, Verdict::retry, nullptr);
    });
}

Future<void> Effects::discard(std::string_view id) const {
    return start_errand<void>(Engine::of(context_), [id = std::string(id)](Errand& errand) {
        return detail::unpark_one(errand, Verdict::discard, id);
    });
}

}  // namespace sheaf
