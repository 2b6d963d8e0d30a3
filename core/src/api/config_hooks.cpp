// Config::on: a lambda as a plugin.
#include <sheaf/config.hpp>

#include <sheaf/sdk/setup.hpp>

#include <algorithm>

namespace sheaf {
namespace {

void check_hook(std::string_view label, const plugin::HookFunction& function,
                const plugin::HookTraits& traits) {
    if (const auto fault = plugin::detail::fault_of(function, traits); !fault.empty()) {
        throw Error(ErrorCode::config, "the hook " + quote(label) + " " + fault);
    }
}

Config& add_host_plugin(Config& config, std::string_view label,
                        std::function<void(plugin::Setup&)> setup) {
    const auto stem = "host:" + std::string(label);
    auto name = stem;
    for (int count = 2; std::ranges::count(config.plugins, name, &PluginConfig::name) > 0;
         ++count) {
        name = stem + ":" + std::to_string(count);
    }
    config.plugins.push_back({.name = std::move(name), .setup = std::move(setup)});
    return config;
}

}  // namespace

Config& Config::on(Hook hook, std::function<void(plugin::Call&)> function) {
    return on(hook, std::move(function), {});
}

Config& Config::on(Hook hook, std::function<void(plugin::Call&)> function,
                   plugin::HookTraits traits) {
    check_hook(to_string(hook), function, traits);
    return add_host_plugin(*this, to_string(hook),
                           [hook, run = std::move(function), traits](plugin::Setup& setup) {
                               setup.on(hook, run, traits);
                           });
}

Config& Config::on(Hook hook, std::string name, std::function<void(plugin::Call&)> function) {
    return on(hook, std::move(name), std::move(function), {});
}

Config& Config::on(Hook hook, std::string name, std::function<void(plugin::Call&)> function,
                   plugin::HookTraits traits) {
    const auto label = name;
    check_hook(label, function, traits);
    return add_host_plugin(*this, label,
                           [hook, effect = std::move(name), run = std::move(function),
                            traits](plugin::Setup& setup) { setup.on(hook, effect, run, traits); });
}

}  // namespace sheaf
