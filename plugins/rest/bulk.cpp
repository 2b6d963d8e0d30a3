#include "bulk.hpp"

#include "lookup.hpp"
#include "mutate.hpp"
#include "single.hpp"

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
Task<bool> change(const Resource& resource, Operation op) {
    const Json changes(op.item());
    if (const auto update = plugin::as_update(changes)) {
        const auto reply = co_await patch(resource, op, *update);
        co_return reply.has_value();
    }
    const auto before = co_await find(resource, op);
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
    auto sending = drops_field ? replace(resource, op, after) : patch(resource, op, fields);
    const auto reply = co_await std::move(sending);
    co_return reply.has_value();
}

Task<> write_entry(const Resource& resource, Operation op) {
    auto writing = op.type() == OpType::bulk_delete ? remove(resource, op) : change(resource, op);
    const bool found = co_await std::move(writing);
    plugin::resolve_bulk_write(op, found);
}

/// The inserts from `first` on that can share the collection's create route.
std::vector<Operation> run_of_inserts(const Routes& routes, const plugin::Call& call,
                                      std::size_t first) {
    std::vector<Operation> run;
    std::unordered_set<std::string_view> keys;
    for (auto at = first; routes.create && at < call.size(); ++at) {
        const auto op = call[at];
        if (op.type() != OpType::bulk_insert || op.collection() != call[first].collection() ||
            !(op.has_key() ? keys.insert(op.key()).second : routes.create->atomic) ||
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
            co_await serve_write(resource, op);
        } else if (!op.resolved()) {
            co_await or_fail(op, write_entry(resource, op));
        }
    }
}

}  // namespace sheaf::rest
