#include "bulk/agenda.hpp"
#include "bulk/phase_one.hpp"
#include "bulk/session_state.hpp"

namespace sheaf {
namespace detail {
namespace {

/// Both phases of a bulk that commits by itself.
Flow<BulkResult> execute_alone(Errand& errand, BulkDraft& draft, const BulkOptions& options) {
    Turnstile::Turn turn;
    SessionLink link;
    if (draft.session) {
        turn = co_await draft.session->take_turn();
        link = draft.session->link_from_outside();
    }
    auto plan = plan_bulk(draft, options);
    Agenda agenda;
    agenda.add(std::move(draft.effects), options);
    std::optional<Outbox> outbox;
    std::vector<Request> records;
    if (agenda.has_durable()) {
        outbox = Outbox::required(errand.engine(), plan.routing, pin_to_plugin(plan));
        outbox->group = options.group;
        agenda.store(*outbox, records);
    }

    auto result = co_await run_phase_one(errand, draft, plan, options, link, std::move(records));
    turn.reset();
    if (result.ok) {
        result.committed = true;
        co_await agenda.run(errand, plan.routing, std::move(outbox), result);
    }
    co_return result;
}

Error spent() {
    return {ErrorCode::bad_request, "this bulk was already executed, or moved from"};
}

BulkDraft& unspent(const std::unique_ptr<BulkDraft>& draft) {
    if (!draft) {
        throw spent();
    }
    return *draft;
}

}  // namespace
}  // namespace detail

Bulk Store::bulk() const {
    return Bulk(std::make_unique<detail::BulkDraft>(detail::StoreAccess::engine(*this), nullptr));
}

Bulk::Bulk(std::unique_ptr<detail::BulkDraft> draft) noexcept : draft_(std::move(draft)) {}
Bulk::Bulk(Bulk&&) noexcept = default;
Bulk& Bulk::operator=(Bulk&&) noexcept = default;
Bulk::~Bulk() = default;

Bulk& Bulk::add(BulkWrite write) {
    detail::unspent(draft_).add(std::move(write));
    return *this;
}

Bulk& Bulk::add_hook(std::string_view name, std::string_view payload,
                     const EffectOptions& options) {
    detail::unspent(draft_).add(EffectKind::hook, name, payload, options);
    return *this;
}

Bulk& Bulk::add_action(std::string_view name, std::string_view payload,
                       const EffectOptions& options) {
    detail::unspent(draft_).add(EffectKind::action, name, payload, options);
    return *this;
}

std::size_t Bulk::size() const noexcept {
    return draft_ ? draft_->writes.size() + draft_->effects.size() : 0;
}

Future<BulkResult> Bulk::execute(const BulkOptions& options) {
    if (!draft_) {
        return detail::failed_future<BulkResult>(detail::spent());
    }
    const auto engine = draft_->engine;
    const auto session = options.skip_session ? nullptr : draft_->session;
    auto chosen = options;
    if (chosen.group.empty()) {
        chosen.group = detail::default_group;
    }
    auto body = [draft = std::shared_ptr(std::move(draft_)), chosen = std::move(chosen),
                 session](detail::Errand& errand) {
        return session ? session->execute(errand, *draft, chosen)
                       : detail::execute_alone(errand, *draft, chosen);
    };
    try {
        return detail::begin_errand<BulkResult>(*engine, std::move(body));
    } catch (const Error& error) {
        if (session) {
            session->lose_bulk();
        }
        return detail::failed_future<BulkResult>(error);
    }
}

}  // namespace sheaf
