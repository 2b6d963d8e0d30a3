// sheaf conform: whether plugins keep the contract.
#include "commands/all.hpp"
#include "conform/plugin_checker.hpp"
#include "deployment.hpp"
#include "io/terminal.hpp"
#include "text/fatal_error.hpp"
#include "text/spelling.hpp"

#include <algorithm>

namespace sheaf::cli {
namespace {

class Conform final : public Command {
public:
    Usage usage() override {
        return {"conform",
                "Check each plugin against the contract, in scratch collections",
                {
                    config_argument(config_),
                    {"--plugin", &plugin_, "Only the entry of this name", "NAME"},
                    {"--group", &group_, "For a plugin that serves only some groups", "NAME"},
                },
                "It writes only to collections whose names start with sheaf_conform."};
    }

    Exit run() override {
        using namespace std::chrono_literals;
        const auto config = load_config(config_);
        const auto entries = chosen(config);
        // The store's own time-out comes first, unless a hook holds up its loop.
        conform::Report report(2 * std::min<std::chrono::milliseconds>(config.timeout, 24h) + 2s);
        for (const auto& entry : entries) {
            auto alone = config;
            alone.plugins = {entry};
            conform::check_plugin(std::move(alone), groups(config), report);
        }
        print_message(report.summary());
        return report.has_failures() ? Exit::failed : Exit::success;
    }

private:
    [[nodiscard]] std::vector<PluginConfig> chosen(const Config& config) const {
        std::vector<PluginConfig> entries;
        std::vector<std::string_view> names;
        for (const auto& entry : config.plugins) {
            names.emplace_back(entry.name);
            if (plugin_.empty() || entry.name == plugin_) {
                entries.push_back(entry);
            }
        }
        if (names.empty()) {
            throw FatalError(config_ + " names no plugin to check");
        }
        if (entries.empty()) {
            throw FatalError("no plugin is named " + excerpt(plugin_) + "; " +
                             suggest(plugin_, names));
        }
        return entries;
    }

    [[nodiscard]] std::vector<std::string> groups(const Config& config) const {
        std::vector<std::string> names{group_};
        if (group_.empty() && config.batching) {
            for (const auto& [name, rules] : config.batching->groups) {
                names.push_back(name);
            }
        }
        return names;
    }

    std::string config_;
    std::string plugin_;
    std::string group_;
};

}  // namespace

std::unique_ptr<Command> make_conform() {
    return std::make_unique<Conform>();
}

}  // namespace sheaf::cli
