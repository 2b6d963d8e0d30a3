#include "bulk/async_operation.hpp"

#include <string>

namespace sheaf::detail {

Task<void> AsyncOperation::pause(std::chrono::milliseconds time) const {
    AsyncEvent over;
    loop().post([this, time, &over] {
        loop().timers().add(later(loop().pass_time(), time), Timers::Kind::pause,
                            [&over] { over.set(); });
    });
    co_await over.wait();
}

Task<void> AsyncOperation::wait_at_fence() const {
    if (fence_) {
        co_await fence_->wait();
    }
}

void AsyncOperation::disable_cancellation() {
    if (cancelled_ && !under_way_) {
        throw cancellation();
    }
    under_way_ = true;
}

Error AsyncOperation::cancellation() const {
    if (under_way_) {
        return {ErrorCode::outcome_unknown, "the call was cancelled when it was already under way"};
    }
    return {ErrorCode::cancelled, "the call was cancelled before anything was written"};
}

void check_duration(std::string_view option, std::chrono::milliseconds value,
                    std::chrono::milliseconds least) {
    if (value < least || value > std::chrono::days(366)) {
        throw Error(ErrorCode::bad_request, std::string(option) + " must be from " +
                                                std::to_string(least.count()) + " ms to a year");
    }
}

}  // namespace sheaf::detail
