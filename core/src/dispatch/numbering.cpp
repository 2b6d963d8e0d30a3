#include "dispatch/numbering.hpp"

#include "ops/input.hpp"

#include <algorithm>
#include <map>

namespace sheaf::detail {
namespace {

struct Numbering {
    void assign(const std::vector<std::size_t>& places, std::string_view pattern,
                const Outcome& reserved) {
        auto number = reserved.number;
        for (const auto place : places) {
            QueuedOp& op = *ops[place];
            if (const auto* error = reserved.error()) {
                // A lost answer wastes numbers, but the item itself was not sent.
                const bool lost = error->code() == ErrorCode::outcome_unknown;
                errors[place] = error_about(op, lost ? ErrorCode::unavailable : error->code(),
                                            std::string("it got no number: ") + error->what());
            } else if (op.is_awaited()) {
                assign_sequence_key(op, pattern, number++);
            }
        }
        if (--missing == 0) {
            done(errors);
        }
    }

    std::vector<Ref<QueuedOp>> ops;
    std::vector<std::optional<Error>> errors;
    std::size_t missing = 0;
    std::function<void(const std::vector<std::optional<Error>>&)> done;
};

bool needs_number(const Routing& routing, const Op& op) noexcept {
    return op.type == OpType::create && !op.has_key && !routing.sequence(*op.collection).empty();
}

}  // namespace

bool needs_numbers(const Routing& routing, std::span<QueuedOp* const> ops) {
    return std::ranges::any_of(ops,
                               [&routing](const Op* op) { return needs_number(routing, *op); });
}

void assign_numbers(JobRunner& jobs, const std::shared_ptr<const Routing>& routing,
                    const std::vector<Ref<QueuedOp>>& ops,
                    std::function<void(const std::vector<std::optional<Error>>&)> done) {
    std::map<const CollectionInfo*, std::vector<std::size_t>> keyless;
    for (std::size_t place = 0; place < ops.size(); ++place) {
        if (needs_number(*routing, *ops[place])) {
            keyless[ops[place]->collection].push_back(place);
        }
    }
    const auto numbering = std::make_shared<Numbering>(Numbering{
        ops, std::vector<std::optional<Error>>(ops.size()), keyless.size(), std::move(done)});
    for (auto& [collection, places] : keyless) {
        Job job{.hooks = routing->owners(*collection, Hook::reserve),
                .routing = routing,
                .group = std::string(ops.front()->group())};
        job.requests.emplace_back(*collection, OpType::reserve).number = std::ssize(places);
        jobs.run(std::move(job),
                 [numbering, mine = std::move(places),
                  pattern = std::string(routing->sequence(*collection))](const JobResult& result) {
                     numbering->assign(mine, pattern, result.outcomes.front());
                 });
    }
}

}  // namespace sheaf::detail
