#include "structures/write_buffer.hpp"

#include "bulk/async_operation.hpp"
#include "ops/input.hpp"

#include <algorithm>
#include <memory>
#include <string>
#include <utility>

namespace sheaf::detail {
namespace {

Error batch_error(const CollectionInfo& info, ErrorCode code, std::string_view cause) {
    return {code, "batch on " + quote(info.name) + ": " + std::string(cause)};
}

/// Throws unless every write has landed.
void check_outcomes(const CollectionInfo& info, const std::vector<Outcome>& outcomes) {
    const auto failed = std::ranges::find_if(outcomes, &Outcome::error);
    if (failed == outcomes.end()) {
        if (std::ranges::all_of(outcomes, &Outcome::resolved)) {
            return;
        }
        throw batch_error(info, ErrorCode::plugin, "the plugin answered only some of the writes");
    }
    const auto& error = *failed->error();
    if (std::ranges::any_of(failed + 1, outcomes.end(), &Outcome::error)) {
        // The call failed as a whole, so no one write is to blame.
        throw batch_error(info, error.code(), error.what());
    }
    throw batch_error(info, error.code(),
                      "write " + std::to_string(failed - outcomes.begin() + 1) + " of " +
                          std::to_string(outcomes.size()) + ": " + error.what());
}

}  // namespace

void WriteBuffer::append(Request& request, const Limits& limits) {
    const auto size = request.payload_bytes() + (request.item ? request.key.size() : 0);
    if (bytes_ + size > limits.bulk_bytes) {
        throw Error(ErrorCode::too_large, "the batch would pass limits.bulk_bytes, which is " +
                                              std::to_string(limits.bulk_bytes) +
                                              " bytes; commit it and begin another");
    }
    requests_.push_back(std::move(request));
    bytes_ += size;
}

Job WriteBuffer::make_job(const CallOptions& options) {
    check_group(options.group);
    if (options.timeout) {
        check_timeout(*options.timeout);
    }
    const auto routing = pipeline_.routing();
    return {.hooks = routing->owners(*info_, Hook::structure),
            .routing = routing,
            .group = options.group.empty() ? std::string(default_group) : options.group,
            .flags = SHEAF_CALL_ATOMIC,
            .timeout = options.timeout,
            .requests = std::move(requests_)};
}

// Not through `start_async`, since the job is to reach the loop ahead of the caller's next call.
Future<void> WriteBuffer::commit(const CallOptions& options) {
    try {
        const auto operation = std::make_shared<AsyncOperation>(pipeline_);
        operation->disable_cancellation();
        const auto state = make_ref<AsyncState<void>>(operation);
        if (requests_.empty()) {
            state->complete();
            return state->future();
        }
        const auto done = [state, operation, info = info_](const JobResult& result) {
            state->complete_unless_cancelled([&] { check_outcomes(*info, result.outcomes); });
        };
        pipeline_.jobs(operation->guard()).run(make_job(options), done);
        return state->future();
    } catch (const Error& cause) {
        return failed_future<void>(batch_error(*info_, cause.code(), cause.what()));
    }
}

}  // namespace sheaf::detail
