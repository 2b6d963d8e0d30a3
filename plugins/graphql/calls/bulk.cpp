#include "calls/bulk.hpp"

#include "calls/records.hpp"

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

Task<> compute_fields(Step& step) {
    if (!step.reads_first) {
        co_return;
    }
    const auto op = step.context.op();
    auto finding = find_record(step.context, std::string(op.key()));
    const auto stored = co_await std::move(finding);
    if (stored) {
        require_selected(Json(op.item()), Json(*stored));
        const auto before = without_nulls(Json(*stored));
        const auto after = op.apply(before);
        step.item = difference(Json(before), Json(after));
    }
    if (!stored || step.item == "{}") {
        plugin::resolve_bulk_write(op, stored.has_value());
    }
}

Task<> send_step(const Step& step) {
    const auto op = step.context.op();
    if (op.resolved()) {
        co_return;
    }
    auto purpose = is_change(op) ? Purpose::update : Purpose::remove;
    auto needed = ResultDetail::found;
    if (op.type() == OpType::bulk_insert) {
        purpose = Purpose::create;
        needed = op.has_key() ? ResultDetail::success : ResultDetail::record;
    }
    auto writing = write_record(step.context, purpose, step.item, needed);
    const auto written = co_await std::move(writing);
    if (op.type() == OpType::bulk_insert) {
        plugin::resolve_bulk_insert(op, written.record.value_or(""));
    } else {
        plugin::resolve_bulk_write(op, written.found);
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
    for (std::size_t next = 0; next < ops.size();) {
        auto steps = take_segment(call_context, ops, next);
        std::vector<Step*> all;
        all.reserve(steps.size());
        for (auto& step : steps) {
            all.push_back(&step);
        }
        const auto read = [](Step* step) {
            return or_fail(step->context.op(), compute_fields(*step));
        };
        const auto write = [](Step* step) { return or_fail(step->context.op(), send_step(*step)); };
        co_await http::for_each_concurrently(all, read);
        co_await http::for_each_concurrently(all, write);
    }
}

}  // namespace sheaf::graphql
