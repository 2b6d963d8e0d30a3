#include "write/mutate.hpp"

#include "wire/keys.hpp"
#include "write/preview.hpp"
#include "write/upsert.hpp"

#include <sheaf/sdk/bulk.hpp>

#include <algorithm>
#include <tuple>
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
            co_await try_first_key(resource, targets, in_order);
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

Task<> try_first_key(const Resource& resource, Lookups& targets, bool in_order) {
    const auto is_new = [](const KeyLookup& one) {
        return one.op.has_key() && is_canonical(one.key) && !one.item && !one.error &&
               (is_create(one.op) || one.op.type() == OpType::upsert);
    };
    if (resource.facts().keeps_keys || std::ranges::count_if(targets, is_new) < 2) {
        co_return;
    }
    // The greatest key, since a counter might give the least by chance.
    const auto rank = [&](const KeyLookup& one) {
        return std::tuple(is_new(one), one.key.size(), one.key);
    };
    const auto first = in_order ? targets.begin() : std::ranges::max_element(targets, {}, rank);
    try {
        const RecordWriter writer(resource, *first);
        const auto item = co_await write(writer);
        resolve_write(first->op, item);
        resource.facts().keeps_keys = true;
    } catch (const Error& error) {
        // It may have been refused only for want of a record that comes before it.
        if (!in_order &&
            (error.code() == ErrorCode::bad_request || error.code() == ErrorCode::conflict)) {
            co_return;
        }
        first->op.set_error(error);
    }
    targets.erase(first);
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
