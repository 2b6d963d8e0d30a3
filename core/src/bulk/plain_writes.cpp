#include "bulk/plain_writes.hpp"

#include "ops/input.hpp"

#include <sheaf/sdk/changes.hpp>

#include <set>
#include <span>

namespace sheaf::detail {

/// What all operations of one bulk have in common.
struct PlainOptions {
    CallOptions call;
    std::uint32_t routing_id = 0;
    std::uint32_t origin = new_origin();
};

namespace {

constexpr std::size_t longest_run = 1000;

using Run = std::span<const Request>;

Run next_run(Run rest) {
    std::set<std::string_view> keys;
    std::size_t size = 0;
    for (const auto& write : rest) {
        if (size == longest_run || write.type != rest.front().type ||
            write.collection != rest.front().collection ||
            (write.has_key && !keys.insert(write.key).second)) {
            break;
        }
        ++size;
    }
    return rest.first(size);
}

Ref<RoutedOp> make_op(Pipeline& pipeline, OpType type, const Request& write,
                      const PlainOptions& options) {
    auto op = pipeline.make_op(*write.collection, type);
    set_options(*op, options.call, pipeline.catalog().limits());
    op->routing_id = options.routing_id;
    op->origin = options.origin;
    op->behind_fence = true;
    op->copy_key(write);
    if (type == OpType::create) {
        op->item = write.item;
    } else if (type == OpType::update) {
        const auto fields = Json(write.item->view())["set"];
        op->item = Text::copy(fields.exists() ? fields.text() : "{}");
    }
    return op;
}

Outcome landed(Ref<Text> item) noexcept {
    auto outcome = Outcome::success(std::move(item));
    outcome.number = 1;
    return outcome;
}

/// A plain removal does not tell whether the key was there, so a find goes first.
Task<void> find_existing(const AsyncOperation& operation, Run run, const PlainOptions& options,
                         std::span<Outcome> outcomes) {
    std::vector<Ref<RoutedOp>> finds;
    for (const auto& write : run) {
        finds.push_back(make_op(operation.pipeline(), OpType::find, write, options));
        operation.pipeline().submit(finds.back(), &operation.guard());
    }
    co_await all_ready(finds);
    for (std::size_t i = 0; i < run.size(); ++i) {
        if (const auto* error = finds[i]->error()) {
            outcomes[i] = Outcome::failure(*error);
        } else if (!finds[i]->outcome.item) {
            outcomes[i] = Outcome::success();
        }
    }
}

Task<void> write_run(const AsyncOperation& operation, Run run, const PlainOptions& options,
                     std::span<Outcome> outcomes) {
    auto type = run.front().type == OpType::bulk_insert ? OpType::create : OpType::update;
    if (run.front().type == OpType::bulk_delete) {
        type = OpType::remove;
        co_await find_existing(operation, run, options, outcomes);
    }
    std::vector<Ref<RoutedOp>> ops;
    for (std::size_t i = 0; i < run.size(); ++i) {
        if (!outcomes[i].resolved) {
            ops.push_back(make_op(operation.pipeline(), type, run[i], options));
        }
    }
    if (ops.empty()) {
        co_return;
    }
    operation.pipeline().submit_many(ops, &operation.guard());
    co_await all_ready(ops);

    auto next = ops.begin();
    for (std::size_t i = 0; i < run.size(); ++i) {
        if (outcomes[i].resolved) {
            continue;
        }
        const auto& op = **next++;
        if (op.error() == nullptr) {
            outcomes[i] = landed(run[i].has_key ? Ref<Text>() : op.outcome.item);
        } else if (op.error()->code() == ErrorCode::not_found &&
                   run[i].type == OpType::bulk_patch) {
            outcomes[i] = Outcome::success();
        } else {
            outcomes[i] = Outcome::failure(*op.error());
        }
    }
}

}  // namespace

bool has_plain_form(const Request& write) {
    if (write.type != OpType::bulk_update && write.type != OpType::bulk_patch) {
        return true;
    }
    return std::ranges::all_of(plugin::read_changes(Json(write.item->view())),
                               &plugin::Change::replaces_field);
}

Task<std::vector<Outcome>> write_plainly(const AsyncOperation& operation, const Routing& routing,
                                         const std::vector<Request>& writes,
                                         const BulkOptions& options) {
    const PlainOptions plain{.call = {.group = options.group,
                                      .fetch_policy = FetchPolicy::no_cache,
                                      .timeout = options.timeout},
                             .routing_id = routing.id()};
    std::vector<Outcome> outcomes(writes.size());
    for (std::size_t done = 0; done < writes.size();) {
        const auto run = next_run(Run(writes).subspan(done));
        const auto results = std::span(outcomes).subspan(done, run.size());
        co_await write_run(operation, run, plain, results);
        done += run.size();
    }
    co_return outcomes;
}

}  // namespace sheaf::detail
