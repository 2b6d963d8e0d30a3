#include "write/bulk.hpp"

#include "write/mutate.hpp"
#include "write/upsert.hpp"

#include <sheaf/sdk/bulk.hpp>

#include <set>
#include <unordered_set>
#include <utility>

namespace sheaf::rest {
namespace {

/// The top-level fields that the changes touch.
std::set<std::string> changed_fields(Json changes) {
    std::set<std::string> fields;
    for (const auto& one : plugin::read_changes(changes)) {
        fields.emplace(one.field());
    }
    return fields;
}

/// False if the record is absent.
Task<bool> change(const RecordWriter& writer) {
    const auto op = writer.target().op;
    const Json changes(op.item());
    if (const auto update = plugin::as_update(changes)) {
        const auto stored = co_await writer.patch(std::string(*update));
        co_return stored.has_value();
    }
    auto before = writer.target().item;
    if (!before && !writer.target().is_absent) {
        before = co_await find(writer.resource(), op);
    }
    if (!before) {
        co_return false;
    }
    // Sending only what changed keeps what other clients write to other fields meanwhile.
    const auto after = op.apply(*before);
    std::string fields;
    bool drops_field = false;
    for (const auto& name : changed_fields(changes)) {
        if (const auto value = Json(after)[name]; value.exists()) {
            fields.append(fields.empty() ? "" : ",").append(quote(name) + ":").append(value.text());
        } else {
            drops_field = drops_field || Json(*before)[name].exists();
        }
    }
    fields = "{" + fields + "}";
    auto sending = drops_field ? overwrite(writer, after) : writer.patch(fields);
    const auto stored = co_await std::move(sending);
    co_return stored.has_value();
}

Task<> write_entry(const Resource& resource, Operation op) {
    auto target = co_await locate(resource, op);
    const RecordWriter writer(resource, std::move(target));
    auto writing = op.type() == OpType::bulk_delete ? writer.remove() : change(writer);
    const bool found = co_await std::move(writing);
    plugin::resolve_bulk_write(op, found);
}

/// The inserts from `first` on that can share requests.
Ops run_of_inserts(const Routes& routes, const plugin::Call& call, std::size_t first) {
    Ops run;
    std::unordered_set<std::string_view> keys;
    for (auto at = first; (routes.create || routes.batch) && at < call.size(); ++at) {
        const auto op = call[at];
        if (op.type() != OpType::bulk_insert || op.collection() != call[first].collection() ||
            (op.has_key() && !keys.insert(op.key()).second) ||
            op.item().size() >= routes.limits.max_body_size / 2) {
            break;
        }
        run.push_back(op);
    }
    return run;
}

}  // namespace

Task<> serve_bulk(const Resource& first, const plugin::Call& call) {
    if (plugin::needs_transaction(call)) {
        throw Error(ErrorCode::unsupported,
                    "a REST API has no transactions; run the bulk with `atomic: false`, outside "
                    "any session, and its writes land one by one");
    }
    for (std::size_t at = 0; at < call.size();) {
        const auto op = call[at];
        const auto resource = first.of(op);
        auto run = run_of_inserts(resource.routes(), call, at);
        at += run.empty() ? 1 : run.size();
        if (!run.empty()) {
            co_await serve_writes(resource, std::move(run), true);
        } else if (op.type() == OpType::bulk_insert) {
            co_await serve_writes(resource, Ops(1, op), true);
        } else if (!op.resolved()) {
            co_await or_fail(op, write_entry(resource, op));
        }
    }
}

}  // namespace sheaf::rest
