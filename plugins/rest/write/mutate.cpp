#include "write/mutate.hpp"

#include "write/preview.hpp"
#include "write/upsert.hpp"

#include <sheaf/sdk/bulk.hpp>

#include <utility>

namespace sheaf::rest {
namespace {

Task<std::string> write(const RecordWriter& writer) {
    const auto& target = writer.target();
    if (target.error) {
        throw Error(*target.error);
    }
    if (target.op.type() == OpType::remove) {
        co_await writer.remove();
        co_return std::string();
    }
    if (target.op.type() == OpType::upsert) {
        co_return co_await upsert(writer);
    }
    if (is_create(target.op)) {
        co_return co_await writer.create();
    }
    auto stored = co_await writer.patch(std::string(target.op.item()));
    if (!stored) {
        throw Error(ErrorCode::not_found, "the server has no such record");
    }
    co_return std::move(*stored);
}

Task<> write_all(const Resource& resource, Ops ops, bool in_order, bool may_be_applied) {
    const auto fail = [&](Operation op, const Error& error) {
        // An upsert that cannot clear a field may already have its other fields stored.
        const bool is_partial =
            op.type() == OpType::upsert && error.code() == ErrorCode::unsupported;
        if (may_be_applied && (is_transient(error) || is_partial)) {
            op.set_error(ErrorCode::outcome_unknown,
                         std::string("a list may have applied this write, and sending it alone "
                                     "failed: ") +
                             error.what());
        } else {
            op.set_error(error);
        }
    };
    Lookups targets(ops.begin(), ops.end());
    try {
        if (!targets.empty()) {
            co_await locate(resource, targets);
        }
    } catch (const Error& error) {
        for (auto& target : targets) {
            target.error = error;
        }
    }
    std::optional<Batch> batch;
    if (resource.routes().batch && ops.size() > 1) {
        batch.emplace(resource, in_order);
    }
    const auto start = [&](const KeyLookup& target) -> Task<> {
        try {
            const RecordWriter writer(resource, target, batch ? &*batch : nullptr);
            const auto item = co_await write(writer);
            resolve_write(target.op, item);
        } catch (const Error& error) {
            fail(target.op, error);
        }
    };
    // Each write runs up to its first request, so the batch has them all before it leaves.
    auto writing = run_all(targets, start, in_order && !batch);
    if (batch) {
        co_await batch->flush();
    }
    co_await std::move(writing);
}

}  // namespace

Task<> serve_writes(const Resource& resource, Ops ops, bool in_order) {
    std::erase_if(ops, [](Operation op) { return op.resolved(); });
    if (ops.size() < 2 || route_for(resource.routes(), ops.front().type()) == nullptr) {
        return write_singly(resource, std::move(ops), in_order);
    }
    return is_create(ops.front()) ? create_in_lists(resource, std::move(ops), in_order)
                                  : change_in_lists(resource, std::move(ops));
}

Task<> write_singly(const Resource& resource, Ops ops, bool in_order) {
    return write_all(resource, std::move(ops), in_order, false);
}

Task<> resend_singly(const Resource& resource, Ops ops) {
    return write_all(resource, std::move(ops), false, true);
}

Ops ops_of(const Lookups& targets) {
    Ops ops;
    ops.reserve(targets.size());
    for (const auto& target : targets) {
        ops.push_back(target.op);
    }
    return ops;
}

void resolve_write(Operation op, std::string_view item) {
    if (op.type() == OpType::remove) {
        op.set_result(std::nullopt);
    } else if (op.type() == OpType::bulk_insert) {
        plugin::resolve_bulk_insert(op, item);
    } else {
        op.set_result(item);
    }
}

}  // namespace sheaf::rest
