#include <sheaf/session.hpp>

#include "api/access.hpp"
#include "effects/journal.hpp"
#include "sessions/session_state.hpp"

#include <sheaf/bulk.hpp>

namespace sheaf {
namespace {

using detail::AsyncOperation;
using detail::SessionState;

Error moved_from() {
    return {ErrorCode::bad_request, "this session was moved from"};
}

}  // namespace

Session Store::session() const {
    return Session(
        std::make_shared<SessionState>(detail::StoreAccess::context(*this), detail::open_journal));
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
    return {state_->store(), state_};
}

Future<BulkResult> Session::commit() const {
    if (!state_) {
        return detail::failed_future<BulkResult>(moved_from());
    }
    return detail::start_async<BulkResult>(
        detail::Pipeline::of(state_->store()),
        [state = state_](AsyncOperation& operation) { return state->commit(operation); });
}

Future<void> Session::rollback() const {
    if (!state_) {
        return detail::failed_future<void>(moved_from());
    }
    return detail::start_async<void>(
        detail::Pipeline::of(state_->store()),
        [state = state_](AsyncOperation& operation) { return state->rollback(operation); });
}

}  // namespace sheaf
