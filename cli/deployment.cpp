#include "deployment.hpp"

#include "io/files.hpp"
#include "io/terminal.hpp"
#include "text/fatal_error.hpp"

#include <fmt/format.h>

#include <utility>

namespace sheaf::cli {
namespace {

template <class Action>
auto rethrow_as_fatal(Action action) {
    try {
        return action();
    } catch (const Error& error) {
        throw FatalError(error.what());
    }
}

}  // namespace

Argument config_argument(std::string& file) {
    return {"-c,--config", &file, "The YAML file that names the plugins", "FILE", true};
}

Argument encoding_argument(std::string& encoding) {
    return {"--encoding", &encoding, "For input that is not Unicode, such as windows-1252", "NAME"};
}

Config load_config(const std::string& file) {
    auto config = rethrow_as_fatal([&] { return Config::load(to_path(file)); });
    config.log = [](const LogMessage& message) {
        if (message.level >= LogLevel::warning) {
            print_diagnostic(fmt::format("{}: {}{}{}", to_string(message.level), message.plugin,
                                         message.plugin.empty() ? "" : ": ", message.text));
        }
    };
    return config;
}

Store open_store(Config config) {
    return rethrow_as_fatal([&] { return Store::open(std::move(config)); });
}

Collection open_collection(const Store& store, const std::string& name) {
    return rethrow_as_fatal([&] { return store.collection(name); });
}

void tune_for_transfer(Config& config) {
    // Limits on a batch stay, since they may be what a backend can take.
    auto& batching = config.batching ? *config.batching : config.batching.emplace();
    batching.fetch.reset();
    batching.mutations.reset();
    batching.delay.reset();
    batching.max_wait.reset();
    for (auto& [name, rules] : batching.groups) {
        rules.delay.reset();
        rules.max_wait.reset();
    }
    config.cache.reset();
}

}  // namespace sheaf::cli
