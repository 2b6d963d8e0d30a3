#include "write/bulk.hpp"

#include "write/writer.hpp"

#include <sheaf/sdk/bulk.hpp>

#include <map>
#include <set>
#include <utility>

namespace sheaf::graphql {
namespace {

/// A write, and the item or the top-level fields that it sends.
struct Step {
    OperationContext context;
    std::string item;
    /// Whether the fields must be worked out from the stored record.
    bool reads_first = false;
};

bool is_change(plugin::Operation op) noexcept {
    return op.type() == OpType::bulk_update || op.type() == OpType::bulk_patch;
}

Step plan(const CallContext& call_context, plugin::Operation op) {
    const OperationContext context(call_context, op);
    if (!is_change(op)) {
        return {context, std::string(op.item())};
    }
    const auto update = plugin::as_update(Json(op.item()));
    return {context, std::string(update.value_or("")), !update};
}

/// GraphQL has null where a record has no value, and `inc` and `set` create what is missing.
std::string without_nulls(Json record) {
    std::string out = "{";
    for (const auto& [name, value] : record) {
        if (value.type() != Json::Type::null) {
            append_part(out, std::string(name.text()) + ':', value.text());
        }
    }
    return out + '}';
}

/// Only the fields that differ, so that what other clients write to the rest is kept.
std::string difference(Json before, Json after) {
    std::map<std::string, std::string_view> old;
    for (const auto& [name, value] : before) {
        old.emplace(name.string(), value.text());
    }
    std::string out = "{";
    for (const auto& [name, value] : after) {
        const auto was = old.extract(name.string());
        if (was.empty() || was.mapped() != value.text()) {
            append_part(out, std::string(name.text()) + ':', value.text());
        }
    }
    for (const auto& dropped : old) {
        append_part(out, quote(dropped.first) + ':', "null");
    }
    return out + '}';
}

/// A field outside the selection would count as missing, and its stored value be overwritten.
void require_selected(Json changes, Json record) {
    for (const auto& change : plugin::read_changes(changes)) {
        if (!change.replaces_field() && !record[change.field()].exists()) {
            throw Error(ErrorCode::bad_request,
                        "this change needs the field " + quote(change.field()) + " in `selection`");
        }
    }
}

void compute_fields(Step& step, const Lookup& lookup) {
    const auto op = step.context.op();
    if (lookup.error) {
        throw Error(*lookup.error);
    }
    if (const auto& stored = lookup.record) {
        require_selected(Json(op.item()), Json(*stored));
        const auto before = without_nulls(Json(*stored));
        const auto after = op.apply(before);
        step.item = difference(Json(before), Json(after));
    }
    if (!lookup.record || step.item == "{}") {
        plugin::resolve_bulk_write(op, lookup.record.has_value());
    }
}

Task<> read_first(std::vector<Step>& steps) {
    std::vector<Lookup> lookups;
    std::vector<Step*> readers;
    for (auto& step : steps) {
        if (step.reads_first) {
            lookups.push_back({step.context, std::string(step.context.op().key())});
            readers.push_back(&step);
        }
    }
    auto reading = look_up(lookups);
    co_await std::move(reading);
    for (std::size_t at = 0; at < readers.size(); ++at) {
        try {
            compute_fields(*readers[at], lookups[at]);
        } catch (const Error& error) {
            readers[at]->context.op().set_error(error);
        }
    }
}

/// The steps from `next` on, up to one that must read what an earlier one writes.
std::vector<Step> take_segment(const CallContext& call_context,
                               const std::vector<plugin::Operation>& ops, std::size_t& next) {
    std::vector<Step> steps;
    std::set<std::pair<std::string_view, std::string_view>> written;
    std::set<std::string_view> with_new_keys;
    for (; next < ops.size(); ++next) {
        const auto op = ops[next];
        auto step = plan(call_context, op);
        const bool repeats = !written.emplace(op.collection(), op.key()).second;
        if (step.reads_first && (repeats || with_new_keys.contains(op.collection()))) {
            break;
        }
        if (!op.has_key()) {
            with_new_keys.insert(op.collection());
        }
        steps.push_back(std::move(step));
    }
    return steps;
}

}  // namespace

Task<> serve_bulk(const CallContext& call_context, const std::vector<plugin::Operation>& ops) {
    Writer writer(*call_context.transport, true);
    for (std::size_t next = 0; next < ops.size();) {
        auto steps = take_segment(call_context, ops, next);
        auto reading = read_first(steps);
        co_await std::move(reading);
        for (auto& step : steps) {
            if (!step.context.op().resolved()) {
                writer.add(step.context, std::move(step.item));
            }
        }
        auto writing = writer.run();
        co_await std::move(writing);
    }
}

}  // namespace sheaf::graphql
