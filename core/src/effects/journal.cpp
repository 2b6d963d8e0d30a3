#include "effects/journal.hpp"

#include "effects/leases.hpp"

#include <map>

namespace sheaf::detail {
namespace {

class OutboxJournal final : public EffectJournal {
public:
    OutboxJournal(AsyncOperation& operation, const Outbox& outbox, std::chrono::milliseconds lease)
        : loop_(operation.loop()),
          collection_(outbox.collection()),
          leased_until_(wall_now() + lease),
          leases_(std::make_shared<Leases>(operation, outbox, lease)) {}

    Request add(const Effect& effect) override {
        auto& record = records_[effect.id];
        record.effect = effect;
        record.retry.leased_until = leased_until_;
        return record.insertion(collection_);
    }

    void begin() override {
        for (const auto& [id, record] : records_) {
            leases_->hold(record);
        }
    }

    void record(const EffectReport& report) override {
        leases_->release(records_.at(report.id), report);
    }

    Task<void> end() override {
        const auto error = co_await leases_->close();
        if (error) {
            loop_.logger()->write(
                LogLevel::warning, {},
                std::string("durable effects may run again, as their progress was not stored: ") +
                    error->what());
        }
    }

private:
    Loop& loop_;
    const CollectionInfo& collection_;
    WallTime leased_until_;
    std::shared_ptr<Leases> leases_;
    std::map<std::string, EffectRecord> records_;
};

}  // namespace

std::unique_ptr<EffectJournal> open_journal(AsyncOperation& operation,
                                            const JournalSettings& settings) {
    auto outbox = Outbox::of(operation.pipeline().catalog(), settings.routing, settings.plugin);
    if (!outbox) {
        throw Error(ErrorCode::unsupported,
                    "the plugin " + quote(settings.plugin.name()) +
                        " cannot keep durable effects, for which it must serve bulks and queries");
    }
    outbox->group = settings.group;
    return std::make_unique<OutboxJournal>(operation, *outbox, settings.lease);
}

}  // namespace sheaf::detail
