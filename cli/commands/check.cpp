// sheaf check: loads a config and its plugins, and shows where operations would go and what the
// plugins find.
#include "check/findings.hpp"
#include "commands/all.hpp"
#include "deployment.hpp"
#include "io/files.hpp"
#include "io/terminal.hpp"
#include "text/fatal_error.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace sheaf::cli {
namespace {

struct Call {
    std::string_view name;
    OpType type;
};

std::vector<Call> calls_on(CollectionKind kind) {
    switch (kind) {
        case CollectionKind::dict:
        case CollectionKind::blobs: return {{"read", OpType::get}, {"write", OpType::put}};
        case CollectionKind::list:
            return {{"read", OpType::list_slice}, {"write", OpType::list_push}};
        case CollectionKind::log:
            return {{"read", OpType::log_range}, {"write", OpType::log_append}};
        default: break;
    }
    std::vector<Call> calls{{"find", OpType::find},       {"find_all_by", OpType::find_all_by},
                            {"create", OpType::create},   {"update", OpType::update},
                            {"upsert", OpType::upsert},   {"delete", OpType::remove},
                            {"find_many", OpType::query}, {"bulk", OpType::bulk_insert}};
    if (kind == CollectionKind::documents) {
        calls.push_back({"search", OpType::search_text});
    }
    return calls;
}

void add_to_list(std::string& list, std::string_view entry, std::string_view separator = ", ") {
    list += list.empty() ? "" : separator;
    list += entry;
}

std::string describe_plugin(const PluginInfo& plugin) {
    auto text = fmt::format("plugin {}: {} {}, from {}\n", plugin.name, plugin.plugin,
                            plugin.version, to_utf8(plugin.library));
    const auto add_line = [&text](std::string_view title, const std::vector<std::string>& names) {
        std::string list;
        for (const auto& name : names) {
            add_to_list(list, name);
        }
        text += list.empty() ? "" : fmt::format("  {}: {}\n", title, list);
    };
    std::vector<std::string> hooks;
    hooks.reserve(plugin.hooks.size());
    for (const auto hook : plugin.hooks) {
        if (hook != Hook::check && hook != Hook::columns) {
            hooks.emplace_back(to_string(hook));
        }
    }
    add_line("hooks", hooks);
    add_line("effect hooks", plugin.effect_hooks);
    add_line("effect actions", plugin.effect_actions);
    return text;
}

/// A line for each run of calls that have the same route.
std::string describe_routes(const Store& store, const Config& config, const std::string& name) {
    std::vector<std::pair<std::string, std::string>> lines;
    for (const auto& call : calls_on(store.collection(name).kind())) {
        const bool queued =
            config.batching && call.type != OpType::query &&
            (is_read(call.type) ? config.batching->fetch : config.batching->mutations) != false;
        std::string route;
        for (const auto& step : store.route(name, call.type, queued)) {
            add_to_list(route, fmt::format("{}.{}", step.plugin, to_string(step.hook)), ", then ");
        }
        if (lines.empty() || lines.back().second != route) {
            lines.emplace_back("", route);
        }
        add_to_list(lines.back().first, call.name);
    }

    std::string text;
    for (const auto& [calls, route] : lines) {
        text += fmt::format("  {}: {}\n", calls, route.empty() ? "unhandled" : route);
    }
    return text;
}

std::string_view link_mark(const Store& store, const std::string& name) {
    return store.is_linked(name) == true ? ", linked" : "";
}

std::string describe_collection(const Store& store, const Config& config, const std::string& name) {
    const auto collection = open_collection(store, name);
    const auto kind = collection.kind();
    const bool has_key = kind == CollectionKind::records || kind == CollectionKind::documents;
    return fmt::format("collection {}: {}{}{}\n{}", name, to_string(kind),
                       has_key ? ", key " + collection.key_field() : "", link_mark(store, name),
                       describe_routes(store, config, name));
}

/// Each kind of call goes to some entry first. Of those entries, one that has a probe is asked.
Findings probe_route(const Store& store, const std::string& name) {
    const auto plugins = store.plugins();
    std::string without_probe;
    for (const auto& call : calls_on(store.collection(name).kind())) {
        const auto route = store.route(name, call.type);
        if (route.empty()) {
            continue;
        }
        const auto& entry = *std::ranges::find(plugins, route.front().plugin, &PluginInfo::name);
        if (has_check_hook(entry)) {
            return probe_collection(store, entry.name, name);
        }
        without_probe = without_probe.empty() ? entry.name : without_probe;
    }
    Findings findings;
    if (without_probe.empty()) {
        findings.add("problem", "no plugin serves it");
    } else {
        findings.add("note", fmt::format("the plugin {} has no probe", without_probe));
    }
    return findings;
}

class Check final : public Command {
public:
    Usage usage() override {
        return {"check",
                "Check a config, load its plugins, and print which hooks serve which collection",
                {
                    config_argument(config_),
                    {"--probe", &probe_, "Also try each collection's backend, with reads only"},
                    {.names = "COLLECTION",
                     .target = &chosen_,
                     .help = "What to probe; by default, all that the config names",
                     .needs = {"--probe"}},
                }};
    }

    Exit run() override {
        const auto config = load_config(config_);
        const auto store = open_store(config);
        const auto plugins = store.plugins();

        OutputFile output;
        output.write(fmt::format("batching: {}\ncache: {}\n\n", config.batching ? "on" : "off",
                                 config.cache ? "on" : "off"));
        std::set<std::string> names(chosen_.begin(), chosen_.end());
        for (const auto& plugin : plugins) {
            output.write(describe_plugin(plugin));
            const auto findings = ask_entry(store, plugin);
            print(output, findings);
            names.insert(plugin.collections.begin(), plugin.collections.end());
            if (probe_ && chosen_.empty()) {
                names.insert(findings.collections.begin(), findings.collections.end());
            }
        }
        for (const auto& [name, declared] : config.collections) {
            names.insert(name);
        }

        for (const auto& name : names) {
            output.write(describe_collection(store, config, name));
            const bool probes =
                probe_ && (chosen_.empty() || std::ranges::count(chosen_, name) > 0);
            // A probe may take until the time-out, so first show what it is waiting for.
            output.flush();
            print(output, probes ? probe_route(store, name) : Findings());
        }
        std::string other = "other";
        while (names.contains(other)) {
            other += '_';
        }
        output.write(fmt::format("any other collection: records, key id{}\n{}",
                                 link_mark(store, other), describe_routes(store, config, other)));
        output.flush();

        store.close();
        if (probe_ && names.empty()) {
            throw FatalError(
                fmt::format("{0} names no collection to probe; name one, as in: sheaf check -c {0} "
                            "--probe todos",
                            config_));
        }
        const auto verdict =
            problems_ == 0 ? "is valid" : "has " + format_count(problems_, "problem");
        print_message(fmt::format("{} {}: {} loaded", config_, verdict,
                                  format_count(plugins.size(), "plugin")));
        return problems_ == 0 ? Exit::success : Exit::failed;
    }

private:
    /// Ends the paragraph of a plugin or a collection.
    void print(OutputFile& output, const Findings& findings) {
        output.write_line(findings.lines);
        problems_ += findings.problems;
    }

    std::string config_;
    bool probe_ = false;
    std::vector<std::string> chosen_;
    std::size_t problems_ = 0;
};

}  // namespace

std::unique_ptr<Command> make_check() {
    return std::make_unique<Check>();
}

}  // namespace sheaf::cli
