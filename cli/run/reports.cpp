#include "run/reports.hpp"

#include "io/terminal.hpp"
#include "text/spelling.hpp"

#include <sheaf/json.hpp>

#include <fmt/format.h>

namespace sheaf::cli {
namespace {

/// As input lines spell it.
std::string_view op_name(OpType type) {
    if (type == OpType::remove) {
        return "delete";
    }
    return type == OpType::query ? "find_many" : to_string(type);
}

template <class Name>
std::string counts_json(const std::map<Name, std::uint64_t>& counts,
                        std::string_view (*name_of)(Name) = to_string) {
    std::string members;
    for (const auto& [name, count] : counts) {
        members += fmt::format(R"({}"{}":{})", members.empty() ? "" : ",", name_of(name), count);
    }
    return "{" + members + "}";
}

double milliseconds(std::chrono::nanoseconds time) {
    return std::chrono::duration<double, std::milli>(time).count();
}

}  // namespace

std::string stats_json(const Stats& stats, std::uint64_t lines, std::uint64_t failed) {
    std::string hooks;
    for (const auto& hook : stats.hooks) {
        if (hook.calls > 0) {
            hooks += fmt::format(
                R"({}{{"plugin":{},"hook":"{}","calls":{},"offered":{},"resolved":{}}})",
                hooks.empty() ? "" : ",", sheaf::quote(hook.plugin), to_string(hook.hook),
                hook.calls, hook.offered, hook.resolved);
        }
    }
    return fmt::format(
        R"({{"operations":{},"backend_calls":{},"lines":{},"failed":{},"deduplicated":{},)"
        R"("cache_hits":{},"cache_misses":{},"operations_by_type":{},"errors":{},"flushes":{},)"
        R"("hooks":[{}]}})",
        stats.operations, stats.backend_calls, lines, failed, stats.deduplicated, stats.cache_hits,
        stats.cache_misses, counts_json(stats.operations_by_type, op_name),
        counts_json(stats.errors), counts_json(stats.flushes), hooks);
}

std::string explain(const BatchReport& batch) {
    auto text = fmt::format("batch {}: {} of group {}, sent on {} after {:.2f} ms\n", batch.id,
                            format_count(batch.operations.size(), "operation"),
                            excerpt(batch.group.empty() ? "default" : batch.group),
                            to_string(batch.reason), milliseconds(batch.queued));

    // What each call resolved, and in the last place what none did.
    std::vector<std::string> resolved(batch.calls.size() + 1);
    for (const auto& operation : batch.operations) {
        auto& lines = resolved[operation.resolved_by.value_or(batch.calls.size())];
        lines += fmt::format("    {} {}", op_name(operation.type), operation.collection);
        if (operation.key) {
            lines += ' ' + excerpt(*operation.key);
        }
        if (operation.callers > 1) {
            lines += fmt::format(", for {} callers", operation.callers);
        }
        if (operation.error) {
            lines += fmt::format(": {}", to_string(*operation.error));
        }
        lines += '\n';
    }

    for (std::size_t i = 0; i < batch.calls.size(); ++i) {
        const auto& call = batch.calls[i];
        text += fmt::format("  {}.{} resolved {} of {} in {:.2f} ms\n{}", call.plugin,
                            to_string(call.hook), call.resolved, call.offered,
                            milliseconds(call.duration), resolved[i]);
    }
    return resolved.back().empty() ? text : text + "  no hook resolved\n" + resolved.back();
}

}  // namespace sheaf::cli
