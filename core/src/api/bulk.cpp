#include <sheaf/bulk.hpp>

#include "api/access.hpp"
#include "effects/journal.hpp"
#include "ops/input.hpp"
#include "sessions/session_state.hpp"

namespace sheaf {
namespace {

using detail::BulkDraft;
using detail::CollectionAccess;

Error already_executed() {
    return {ErrorCode::bad_request, "this bulk was already executed, or moved from"};
}

BulkDraft& open_draft(const std::unique_ptr<BulkDraft>& draft) {
    if (!draft) {
        throw already_executed();
    }
    return *draft;
}

}  // namespace

Bulk Store::bulk() const {
    return {detail::StoreAccess::context(*this), nullptr};
}

Bulk::Bulk(const detail::Ref<detail::Context>& context,
           std::shared_ptr<detail::SessionState> session)
    : draft_(std::make_unique<BulkDraft>(context)), session_(std::move(session)) {}
Bulk::Bulk(Bulk&&) noexcept = default;
Bulk& Bulk::operator=(Bulk&&) noexcept = default;
Bulk::~Bulk() = default;

Bulk& Bulk::add(BulkWrite write) {
    auto& draft = open_draft(draft_);
    const auto& collection = CollectionAccess::info(write.collection_);
    draft.add(collection, write.type_, [&](detail::Request& request, const Limits& limits) {
        if (&CollectionAccess::pipeline(write.collection_) != &draft.pipeline()) {
            throw Error(ErrorCode::bad_request, "the collection is of another store");
        }
        if (!collection.holds_records()) {
            throw Error(ErrorCode::bad_request, "a bulk writes records, and this is declared as " +
                                                    std::string(to_string(collection.kind)));
        }
        if (write.key_) {
            set_key(request, std::move(*write.key_), limits);
        }
        if (write.error_) {
            throw Error(*write.error_);
        }
        if (write.type_ == OpType::bulk_insert) {
            set_item(request, std::move(write.item_), limits);
        } else {
            request.item = std::move(write.item_);
        }
    });
    return *this;
}

Bulk& Bulk::add_hook(std::string_view name, std::string_view payload,
                     const EffectOptions& options) {
    open_draft(draft_).add(EffectKind::hook, name, payload, options);
    return *this;
}

Bulk& Bulk::add_action(std::string_view name, std::string_view payload,
                       const EffectOptions& options) {
    open_draft(draft_).add(EffectKind::action, name, payload, options);
    return *this;
}

std::size_t Bulk::size() const noexcept {
    return draft_ ? draft_->writes.size() + draft_->effects.size() : 0;
}

Future<BulkResult> Bulk::execute(const BulkOptions& options) {
    if (!draft_) {
        return detail::failed_future<BulkResult>(already_executed());
    }
    const std::shared_ptr draft(std::move(draft_));
    const auto session = std::move(session_);
    auto chosen = options;
    if (chosen.group.empty()) {
        chosen.group = detail::default_group;
    }
    auto body = [draft, session, chosen,
                 extensions = detail::BulkExtensions{.open_journal = detail::open_journal}](
                    detail::AsyncOperation& operation) {
        if (!session) {
            return run_bulk(operation, *draft, chosen, extensions);
        }
        return chosen.skip_session ? session->execute_outside(operation, *draft, chosen)
                                   : session->execute(operation, *draft, chosen);
    };
    try {
        auto operation = std::make_shared<detail::AsyncOperation>(draft->pipeline());
        if (!session) {
            draft->routing = draft->pipeline().routing();
        }
        if (!session || chosen.skip_session || session->is_first_bulk()) {
            draft->set_fence(*operation, chosen);
        }
        return detail::begin_async<BulkResult>(std::move(operation), std::move(body));
    } catch (const Error& error) {
        if (session && !options.skip_session) {
            session->lose_bulk();
        }
        return detail::failed_future<BulkResult>(error);
    }
}

}  // namespace sheaf
