// Statistics as text: the names of their labels, and the Prometheus format.
#include <sheaf/observe.hpp>

#include "plugin_host/instance.hpp"
#include "text/format.hpp"

#include <array>

namespace sheaf {
namespace {

std::string label(std::string_view name, std::string_view value) {
    std::string text = std::string(name) + "=\"";
    for (const char c : value) {
        if (c == '"' || c == '\\' || c == '\n') {
            text += '\\';
        }
        text += c == '\n' ? 'n' : c;
    }
    return text + '"';
}

class Exposition {
public:
    void single(std::string_view name, std::string_view type, std::string_view help,
                std::uint64_t value) {
        begin(name, type, help);
        text += fmt::format("sheaf_{} {}\n", name, value);
    }

    template <class Name>
    void counters(std::string_view name, std::string_view help, std::string_view by,
                  const std::map<Name, std::uint64_t>& values) {
        begin(name, "counter", help);
        for (const auto& [which, value] : values) {
            text += fmt::format("sheaf_{}{{{}}} {}\n", name, label(by, to_string(which)), value);
        }
    }

    void hooks(std::string_view name, std::string_view help, const std::vector<HookStats>& all,
               std::uint64_t HookStats::* value) {
        begin(name, "counter", help);
        for (const auto& stats : all) {
            text += fmt::format("sheaf_{}{{{},{},{}}} {}\n", name, label("plugin", stats.plugin),
                                label("hook", to_string(stats.hook)),
                                label("tier", tier_of(stats.hook)), stats.*value);
        }
    }

    void histogram(std::string_view name, std::string_view help, const Histogram& values) {
        begin(name, "histogram", help);
        std::uint64_t up_to = 0;
        for (std::size_t index = 0; index < values.bounds.size(); ++index) {
            up_to += values.counts.at(index);
            text +=
                fmt::format("sheaf_{}_bucket{{le=\"{}\"}} {}\n", name, values.bounds[index], up_to);
        }
        text += fmt::format("sheaf_{0}_bucket{{le=\"+Inf\"}} {1}\nsheaf_{0}_sum {2}\n", name,
                            values.count, values.sum);
        text += fmt::format("sheaf_{}_count {}\n", name, values.count);
    }

    std::string text;

private:
    void begin(std::string_view name, std::string_view type, std::string_view help) {
        text += fmt::format("# HELP sheaf_{0} {1}\n# TYPE sheaf_{0} {2}\n", name, help, type);
    }
};

}  // namespace

std::string_view to_string(FlushReason reason) noexcept {
    constexpr std::array<std::string_view, 13> names{
        "tick", "delay", "max_wait", "max_size", "max_bytes", "flush", "close",
        "wave", "order", "unqueued", "idle",     "overlap",   "stall"};
    const auto index = static_cast<std::size_t>(reason);
    return index < names.size() ? names[index] : std::string_view();
}

std::string_view tier_of(Hook hook) noexcept {
    constexpr std::array<std::string_view, 4> names{"other", "1", "2", "3"};
    return names[detail::tier_number(hook)];
}

std::string to_prometheus(const Stats& stats) {
    Exposition out;
    out.counters("operations_total", "Operations answered.", "type", stats.operations_by_type);
    out.counters("errors_total", "Operations that failed.", "code", stats.errors);
    out.single("pending_operations", "gauge", "Operations queued or with a plugin.", stats.pending);
    out.single("backend_calls_total", "counter", "Hook calls that resolved something.",
               stats.backend_calls);
    out.hooks("hook_calls_total", "Hook calls.", stats.hooks, &HookStats::calls);
    out.hooks("hook_offered_total", "Operations offered.", stats.hooks, &HookStats::offered);
    out.hooks("hook_resolved_total", "Operations resolved.", stats.hooks, &HookStats::resolved);
    out.counters("flushes_total", "Batches sent.", "reason", stats.flushes);
    out.histogram("batch_size", "Operations in a batch.", stats.batch_size);
    out.histogram("queue_seconds", "Time from an operation's arrival until its batch left.",
                  stats.queue_seconds);
    out.single("deduplicated_total", "counter", "Finds that shared another's result.",
               stats.deduplicated);
    out.single("cache_hits_total", "counter", "Finds answered by the cache.", stats.cache_hits);
    out.single("cache_misses_total", "counter", "Finds that the cache could not answer.",
               stats.cache_misses);
    out.single("cache_entries", "gauge", "Results in the cache.", stats.cache_entries);
    out.single("cache_bytes", "gauge", "Size of the results in the cache.", stats.cache_bytes);
    return std::move(out.text);
}

}  // namespace sheaf
