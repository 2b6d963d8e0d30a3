#include "bulk/session_state.hpp"

namespace sheaf {
namespace {

using detail::Errand;
using detail::SessionState;

Error moved_from() {
    return {ErrorCode::bad_request, "this session was moved from"};
}

}  // namespace

Session Store::session() const {
    return Session(std::make_shared<SessionState>(detail::StoreAccess::engine(*this)));
}

Session& Session::operator=(Session&& other) noexcept {
    if (this != &other) {
        const Session dropped(std::exchange(state_, std::move(other.state_)));
    }
    return *this;
}

Session::~Session() {
    if (state_) {
        state_->drop();
    }
}

Bulk Session::bulk() const {
    if (!state_) {
        throw moved_from();
    }
    return Bulk(std::make_unique<detail::BulkDraft>(state_->engine(), state_));
}

Future<BulkResult> Session::commit() const {
    if (!state_) {
        return detail::failed_future<BulkResult>(moved_from());
    }
    return detail::start_errand<BulkResult>(
        state_->engine(), [state = state_](Errand& errand) { return state->commit(errand); });
}

Future<void> Session::rollback() const {
    if (!state_) {
        return detail::failed_future<void>(moved_from());
    }
    return detail::start_errand<void>(
        state_->engine(), [state = state_](Errand& errand) { return state->rollback(errand); });
}

}  // namespace sheaf
