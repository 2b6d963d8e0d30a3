// Seeing what a store does: counters, batch reports, plugins and log messages.
#pragma once

#include <sheaf/error.hpp>
#include <sheaf/kinds.hpp>

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf {

/// Why a batch left.
enum class FlushReason : std::uint8_t {
    tick,
    delay,
    max_wait,
    max_size,
    max_bytes,
    flush,
    close,
    /// Its operations had been held back behind others that they must not overtake.
    wave,
    /// An unqueued call had to follow one of its operations.
    order,
    /// It is a call that was not queued.
    unqueued,
    /// Its operations had gathered behind a busy backend, which has now answered; or which takes
    /// several batches at once without slowing down; or whose answer is overdue.
    idle,
    overlap,
    stall,
};

/// The enumerator's name.
std::string_view to_string(FlushReason reason) noexcept;

/// A hook's tier as a label: "1", "2", "3", or "other".
std::string_view tier_of(Hook hook) noexcept;

struct Histogram {
    /// `counts[i]` is how many values were above `bounds[i - 1]` and at most `bounds[i]`.
    /// The last count has no upper bound.
    std::vector<double> bounds;
    std::vector<std::uint64_t> counts;
    std::uint64_t count = 0;
    double sum = 0;
};

struct HookStats {
    std::string plugin;
    Hook hook = Hook::batch;
    std::uint64_t calls = 0;
    std::uint64_t offered = 0;
    std::uint64_t resolved = 0;
};

/// Totals since the store opened. They include every call whose future is ready.
struct Stats {
    /// Answered operations. Each item of a `*_many` call, a bulk or a structure batch is one.
    std::uint64_t operations = 0;
    std::map<OpType, std::uint64_t> operations_by_type;
    std::map<ErrorCode, std::uint64_t> errors;
    /// Operations that are queued or with a plugin right now.
    std::uint64_t pending = 0;

    /// Hook calls that resolved something. Lifecycle hooks do not count.
    std::uint64_t backend_calls = 0;
    std::vector<HookStats> hooks;

    std::map<FlushReason, std::uint64_t> flushes;
    Histogram batch_size;
    /// Per operation, from its arrival in the queue until its batch left.
    Histogram queue_seconds;
    std::uint64_t deduplicated = 0;

    std::uint64_t cache_hits = 0;
    std::uint64_t cache_misses = 0;
    std::uint64_t cache_entries = 0;
    std::uint64_t cache_bytes = 0;
};

/// The Prometheus text format, with names that start with `sheaf_`.
std::string to_prometheus(const Stats& stats);

/// One batch, once all its operations are answered. It holds keys, but no items.
struct BatchReport {
    struct Call {
        std::string plugin;
        Hook hook = Hook::batch;
        std::size_t offered = 0;
        std::size_t resolved = 0;
        std::chrono::steady_clock::time_point started;
        std::chrono::nanoseconds duration{};
    };
    struct Operation {
        OpType type = OpType::find;
        std::string collection;
        std::optional<std::string> key;
        /// The position in `calls` of the one that resolved it, if one did.
        std::optional<std::size_t> resolved_by;
        std::optional<ErrorCode> error;
        /// More than 1 for a de-duplicated find.
        std::size_t callers = 1;
    };

    std::uint64_t id = 0;
    std::string group;
    FlushReason reason = FlushReason::tick;
    /// How long its oldest operation was queued.
    std::chrono::nanoseconds queued{};
    std::chrono::steady_clock::time_point started;
    std::chrono::nanoseconds duration{};
    std::vector<Call> calls;
    std::vector<Operation> operations;
};

/// A loaded plugin instance.
struct PluginInfo {
    /// The entry's name, and the name and version in the plugin's descriptor.
    std::string name;
    std::string plugin;
    std::string version;
    /// Empty for a plugin in the host's own code.
    std::filesystem::path library;
    /// What it is offered; if empty, everything.
    std::vector<std::string> collections;
    std::vector<Hook> hooks;
    /// The names of its effects.
    std::vector<std::string> effect_hooks;
    std::vector<std::string> effect_actions;
};

/// One stop on an operation's way.
struct RouteStep {
    std::string plugin;
    Hook hook = Hook::batch;
};

/// The views are valid during the sink's call.
struct LogMessage {
    LogLevel level = LogLevel::info;
    /// The plugin's name, or empty for the core.
    std::string_view plugin;
    std::string_view text;
};

}  // namespace sheaf
