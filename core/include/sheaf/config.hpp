// A store's configuration, read from YAML or built in code. Members are named after the YAML keys.
#pragma once

#include <sheaf/plugin.h>
#include <sheaf/kinds.hpp>

#include <chrono>
#include <cstddef>
#include <filesystem>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf {

struct BatchReport;
struct LogMessage;

namespace plugin {
class Call;
class Setup;
struct HookTraits;
}  // namespace plugin

namespace detail {
struct PluginSource;
}  // namespace detail

/// When a queue flushes. What a group leaves unset it takes from the store's rules.
struct BatchRules {
    /// Queue finds; queue writes. Both are true unless set.
    std::optional<bool> fetch{};
    std::optional<bool> mutations{};
    /// 0, the default, flushes when the tick ends; more, that long after the first operation.
    std::optional<std::chrono::milliseconds> delay{};
    /// With a delay: it restarts at each operation, and this caps the wait from the first.
    std::optional<std::chrono::milliseconds> max_wait{};
    /// No batch is larger, and a full one leaves at once.
    std::optional<std::size_t> max_size{};
    std::optional<std::size_t> max_bytes{};
    /// With this many of a group's batches out, later operations wait and leave together.
    std::optional<std::size_t> max_in_flight{};
    /// Operations gather while their backend is busy. True unless `delay` or `max_in_flight` is
    /// set.
    std::optional<bool> adaptive{};
};

struct BatchingConfig : BatchRules {
    std::map<std::string, BatchRules, std::less<>> groups{};
};

struct CacheConfig {
    std::size_t max_entries = 10'000;
    std::size_t max_bytes = std::size_t{64} << 20U;
    /// Without it, entries stay until they are evicted or outdated by a write through this store.
    std::optional<std::chrono::milliseconds> ttl{};
};

/// What is above a limit is refused at once, as `too_large`, or for `pending` as `overloaded`.
struct Limits {
    std::size_t item_bytes = std::size_t{16} << 20U;
    std::size_t json_depth = 256;
    std::size_t key_bytes = 1024;
    std::size_t blob_bytes = std::size_t{256} << 20U;
    /// The memory of one bulk, or of one structure batch.
    std::size_t bulk_bytes = std::size_t{1} << 30U;
    /// Operations that are queued or with a plugin.
    std::size_t pending = 1'000'000;

    bool operator==(const Limits&) const = default;
};

struct CollectionConfig {
    std::string key = "id";
    CollectionKind kind = CollectionKind::records;
    /// A pattern such as "INV-{:06}" from which keyless items get their keys, or empty.
    std::string sequence{};
};

/// One plugin instance. Exactly one of `library`, `descriptor` and `setup` says where it is from.
struct PluginConfig {
    std::string name{};
    /// A bare name such as "sqlite", or a path.
    std::string library{};
    /// What it is offered; if empty, everything.
    std::vector<std::string> collections{};
    /// A JSON object.
    std::string options = "{}";
    /// A plugin that is linked into the host. It must outlive the store.
    const sheaf_plugin* descriptor = nullptr;
    /// Registers hooks, as a plugin's constructor does; see <sheaf/plugin.hpp>.
    std::function<void(plugin::Setup&)> setup{};
    /// Where in a file the entry stands, for error messages. Leave it as it is.
    std::shared_ptr<const detail::PluginSource> source{};
    /// Whether its records can depend on each other, as through a unique index or a foreign key.
    /// If set, it replaces what the plugin declares.
    std::optional<bool> linked{};
};

struct Config {
    static constexpr std::size_t default_max_bytes = std::size_t{1} << 20U;

    /// Reads a YAML file. Throws `config`, with the file and line.
    static Config load(const std::filesystem::path& file,
                       std::size_t max_bytes = default_max_bytes);
    /// The same for text. `file` names it in errors, and its folder anchors relative paths.
    static Config parse(std::string_view yaml, const std::filesystem::path& file = "config",
                        std::size_t max_bytes = default_max_bytes);

    /// Appends a plugin that consists of this one hook. Throws `config` if the function is empty.
    Config& on(Hook hook, std::function<void(plugin::Call&)> function);
    Config& on(Hook hook, std::function<void(plugin::Call&)> function, plugin::HookTraits traits);
    /// The same for an `effect_hook` or `effect_action` of that name.
    Config& on(Hook hook, std::string name, std::function<void(plugin::Call&)> function);
    Config& on(Hook hook, std::string name, std::function<void(plugin::Call&)> function,
               plugin::HookTraits traits);

    /// Both are off unless set.
    std::optional<BatchingConfig> batching{};
    std::optional<CacheConfig> cache{};
    std::chrono::milliseconds timeout{30'000};
    Limits limits{};
    std::map<std::string, CollectionConfig, std::less<>> collections{};
    /// In the order in which they are offered operations.
    std::vector<PluginConfig> plugins{};
    /// Where bare library names are looked for first.
    std::vector<std::filesystem::path> plugin_paths{};
    /// What relative paths are relative to; if empty, the working directory.
    std::filesystem::path base_directory{};

    /// Gets the log of the core and of plugins, on any thread but one message at a time.
    std::function<void(const LogMessage&)> log{};
    /// Gets a report of each batch, on the store's loop. It must not block.
    std::function<void(const BatchReport&)> on_batch{};
};

}  // namespace sheaf
