#include "structures/write_buffer.hpp"

#include "ops/intake.hpp"

#include <sheaf/detail/promise.hpp>

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <utility>

namespace sheaf::detail {
namespace {

Error batch_error(const CollectionInfo& info, ErrorCode code, std::string_view cause) {
    return {code, "batch on " + quote(info.name) + ": " + std::string(cause)};
}

/// Settled on the loop only, by the answer or by a cancellation, whichever comes first.
class CommitState final : public ValueState<void> {
public:
    CommitState(Engine& engine, const CollectionInfo& info)
        : ValueState<void>(Ref<Context>(engine)), info_(&info) {}

    void cancel() override {
        if (ready()) {
            return;
        }
        context()->defer([self = Ref<CommitState>(*this)] {
            self->conclude(batch_error(*self->info_, ErrorCode::outcome_unknown,
                                       "cancelled while its plugin holds it"));
        });
    }

    void conclude(const std::optional<Error>& error) {
        if (ready()) {
            return;
        }
        error ? settle(*error) : settle();
    }

private:
    const CollectionInfo* info_;
};

std::optional<Error> failure_of(const CollectionInfo& info, const std::vector<Outcome>& outcomes) {
    const auto has_error = [](const Outcome& outcome) { return outcome.error() != nullptr; };
    const auto failed = std::ranges::find_if(outcomes, has_error);
    if (failed == outcomes.end()) {
        if (std::ranges::all_of(outcomes, &Outcome::resolved)) {
            return std::nullopt;
        }
        return batch_error(info, ErrorCode::plugin, "the plugin answered only some of the writes");
    }
    const auto& error = *failed->error();
    if (std::any_of(failed + 1, outcomes.end(), has_error)) {
        // The call failed as a whole, so no one write is to blame.
        return batch_error(info, error.code(), error.what());
    }
    return batch_error(info, error.code(),
                       "write " + std::to_string(failed - outcomes.begin() + 1) + " of " +
                           std::to_string(outcomes.size()) + ": " + error.what());
}

/// Only documents can also be read as records, and so be in the cache.
void outdate(Engine& engine, const std::vector<Request>& requests) {
    if (requests.front().collection->kind == CollectionKind::documents && engine.has_cache()) {
        for (const auto& request : requests) {
            engine.outdate(*request.collection, request.key);
        }
    }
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
    Job job;
    job.routing = engine_->routing();
    if (!job.routing) {
        throw Error(ErrorCode::closed, "the store is closed");
    }
    // The options pass the same checks as those of a single call.
    const auto checked = make_ref<Op>(Ref<Context>(*engine_), *info_, requests_.front().type);
    take_group(*checked, options.group);
    job.group = checked->group();
    if (options.timeout) {
        take_timeout(*checked, *options.timeout);
        job.timeout = options.timeout;
    }
    job.hooks = job.routing->owners(*info_, Hook::structure);
    job.flags = SHEAF_CALL_ATOMIC;
    job.requests = std::move(requests_);
    return job;
}

Future<void> WriteBuffer::commit(const CallOptions& options) {
    const auto state = make_ref<CommitState>(*engine_, *info_);
    try {
        const auto activity = std::make_shared<Activity>(engine_->begin_activity());
        if (requests_.empty()) {
            state->settle();
            return state->future();
        }
        auto job = make_job(options);
        job.on_answer = [state, activity](const std::vector<Request>& requests,
                                          const std::vector<Outcome>& outcomes) {
            outdate(activity->engine(), requests);
            state->conclude(failure_of(*requests.front().collection, outcomes));
        };
        job.on_late_finish = [engine = engine_](const std::vector<Request>& requests) {
            outdate(*engine, requests);
        };
        engine_->run(std::move(job), *activity);
    } catch (const Error& cause) {
        state->settle(batch_error(*info_, cause.code(), cause.what()));
    }
    return state->future();
}

}  // namespace sheaf::detail
