#include "structures/write_buffer.hpp"

#include "bulk/async_operation.hpp"
#include "dispatch/reservation.hpp"
#include "ops/input.hpp"

#include <sheaf/sdk/keys.hpp>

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

/// Gives keyless documents their keys from the collection's sequence.
Task<void> number_keyless(const AsyncOperation& operation, const CollectionInfo& info, Job& job) {
    const auto pattern = job.routing->sequence(info);
    const auto count = std::ranges::count_if(job.requests, takes_number);
    std::int64_t number = 0;
    if (count > 0 && !pattern.empty()) {
        Job counter{.hooks = job.routing->owners(info, Hook::reserve),
                    .routing = job.routing,
                    .group = job.group,
                    .timeout = job.timeout};
        counter.requests.push_back(reservation(info, count));
        const auto reserved = co_await operation.run(std::move(counter));
        if (const auto error =
                reservation_error(reserved.requests->front(), reserved.outcomes.front())) {
            throw batch_error(info, error->code(), error->what());
        }
        number = reserved.outcomes.front().number;
    }
    for (auto& request : job.requests) {
        // A reload may have taken the sequence away since the document was added.
        if (takes_number(request)) {
            pattern.empty() ? assign_key(request, plugin::new_key())
                            : assign_sequence_key(request, pattern, number++);
        }
    }
}

Task<void> write_batch(AsyncOperation& operation, const CollectionInfo& info, Job& job) {
    co_await operation.wait_at_fence();
    operation.disable_cancellation();
    co_await number_keyless(operation, info, job);
    const auto result = co_await operation.run(std::move(job));
    check_outcomes(info, result.outcomes);
}

}  // namespace

void WriteBuffer::append(Request& request, const Limits& limits) {
    const auto size = request.held_bytes();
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

Future<void> WriteBuffer::commit(const CallOptions& options) {
    try {
        auto operation = std::make_shared<AsyncOperation>(pipeline_);
        if (requests_.empty()) {
            const auto state = make_ref<AsyncState<void>>(operation);
            state->complete();
            return state->future();
        }
        const auto job = std::make_shared<Job>(make_job(options));
        operation->set_fence(job->requests, options.group, options.timeout);
        return begin_async<void>(std::move(operation), [job, info = info_](AsyncOperation& self) {
            return write_batch(self, *info, *job);
        });
    } catch (const Error& cause) {
        return failed_future<void>(batch_error(*info_, cause.code(), cause.what()));
    }
}

}  // namespace sheaf::detail
