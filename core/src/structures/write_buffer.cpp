#include "structures/write_buffer.hpp"

#include "ops/input.hpp"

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

/// Completed on the loop only, by the result or by a cancellation, whichever comes first.
class CommitState final : public ValueState<void> {
public:
    CommitState(Ref<Context> store, const CollectionInfo& info)
        : ValueState<void>(std::move(store)), info_(&info) {}

    void cancel() override {
        if (ready()) {
            return;
        }
        context()->defer([self = Ref<CommitState>(*this)] {
            self->complete_once(batch_error(*self->info_, ErrorCode::outcome_unknown,
                                            "cancelled while its plugin holds it"));
        });
    }

    void complete_once(const std::optional<Error>& error) {
        if (ready()) {
            return;
        }
        error ? complete(*error) : complete();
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

Future<void> WriteBuffer::commit(const CallOptions& options) {
    const auto state = make_ref<CommitState>(store_, *info_);
    try {
        const auto guard = std::make_shared<WorkGuard>(pipeline_.loop());
        if (requests_.empty()) {
            state->complete();
            return state->future();
        }
        const auto done = [state, guard, info = info_](const JobResult& result) {
            state->complete_once(failure_of(*info, result.outcomes));
        };
        pipeline_.jobs(*guard).run(make_job(options), done);
    } catch (const Error& cause) {
        state->complete(batch_error(*info_, cause.code(), cause.what()));
    }
    return state->future();
}

}  // namespace sheaf::detail
