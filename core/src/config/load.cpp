// From a file to a Config: decode, read the YAML, check it against the schema, fill in, validate.
#include <sheaf/config.hpp>

#include "config/core_schema.hpp"
#include "config/encoding.hpp"
#include "config/plugin_source.hpp"
#include "config/schema.hpp"
#include "config/validate.hpp"
#include "config/yaml.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <system_error>

namespace sheaf {
namespace detail {
namespace {

void assign(bool& to, Json value) {
    to = value.boolean();
}

void assign(std::size_t& to, Json value) {
    to = static_cast<std::size_t>(
        std::min<std::uint64_t>(static_cast<std::uint64_t>(value.integer()), SIZE_MAX));
}

void assign(std::chrono::milliseconds& to, Json value) {
    to = std::chrono::milliseconds(value.integer());
}

void assign(std::string& to, Json value) {
    to = value.string();
}

void assign(CollectionKind& to, Json value) {
    for (sheaf_collection_kind kind = SHEAF_KIND_RECORDS; kind <= SHEAF_KIND_DOCUMENTS; ++kind) {
        if (value.is_string(to_string(static_cast<CollectionKind>(kind)))) {
            to = static_cast<CollectionKind>(kind);
        }
    }
}

template <class T>
void assign(std::optional<T>& to, Json value) {
    assign(to.emplace(), value);
}

/// What the file leaves out keeps its default.
template <class T>
void read(T& to, Json value) {
    if (value.exists()) {
        assign(to, value);
    }
}

void read_rules(BatchRules& rules, Json json) {
    read(rules.fetch, json["fetch"]);
    read(rules.mutations, json["mutations"]);
    read(rules.adaptive, json["adaptive"]);
    read(rules.delay, json["delay"]);
    read(rules.max_wait, json["max_wait"]);
    read(rules.max_size, json["max_size"]);
    read(rules.max_bytes, json["max_bytes"]);
    read(rules.max_in_flight, json["max_in_flight"]);
}

void read_limits(Limits& limits, Json json) {
    read(limits.item_bytes, json["item_bytes"]);
    read(limits.json_depth, json["json_depth"]);
    read(limits.key_bytes, json["key_bytes"]);
    read(limits.blob_bytes, json["blob_bytes"]);
    read(limits.bulk_bytes, json["bulk_bytes"]);
    read(limits.pending, json["pending"]);
}

bool is_on(Json feature) {
    return feature.exists() && feature.text() != "false";
}

void read_settings(Config& config, Json json) {
    if (const auto batching = json["batching"]; is_on(batching)) {
        read_rules(config.batching.emplace(), batching);
        for (const auto& [name, rules] : batching["groups"]) {
            read_rules(config.batching->groups[name.string()], rules);
        }
    }
    if (const auto cache = json["cache"]; is_on(cache)) {
        config.cache.emplace();
        read(config.cache->max_entries, cache["max_entries"]);
        read(config.cache->max_bytes, cache["max_bytes"]);
        read(config.cache->ttl, cache["ttl"]);
    }
    read(config.timeout, json["timeout"]);
    read_limits(config.limits, json["limits"]);
    for (const auto& [name, settings] : json["collections"]) {
        auto& collection = config.collections[name.string()];
        read(collection.key, settings["key"]);
        read(collection.kind, settings["kind"]);
        read(collection.sequence, settings["sequence"]);
    }
    for (const auto& folder : json["plugin_paths"]) {
        config.plugin_paths.push_back(text_path(folder.value.string()));
    }
}

/// Messages show a plugin's name, so it is never taken from the environment unasked.
std::string default_name(const Node& library, std::size_t index) {
    if (!library.variables.empty()) {
        return "plugin-" + std::to_string(index + 1);
    }
    const auto stem = path_text(text_path(library.text).stem());
    return stem.substr(stem.starts_with("sheaf_") ? 6 : 0);
}

PluginConfig read_plugin(Json json, const Node& node, std::size_t index, PluginSource source) {
    const auto& library = *node.find("library");
    PluginConfig plugin;
    read(plugin.name, json["name"]);
    read(plugin.library, json["library"]);
    read(plugin.linked, json["linked"]);
    if (plugin.name.empty()) {
        plugin.name = default_name(*library.value, index);
    }
    for (const auto& name : json["collections"]) {
        plugin.collections.push_back(name.value.string());
    }
    if (json["collections"].exists() && plugin.collections.empty()) {
        throw SettingError("/plugins/" + std::to_string(index) + "/collections",
                           "the list is empty; leave it out to offer the plugin everything");
    }

    source.line = library.line;
    source.options = {"", library.line, json_tree(Json("{}")).value};
    if (const auto* options = node.find("options")) {
        plugin.options = json["options"].text();
        source.options.line = options->line;
        if (options->value->kind == Node::Kind::map) {
            source.options.value = options->value;
        }
    }
    source.options_json = plugin.options;
    plugin.source = std::make_shared<const PluginSource>(std::move(source));
    return plugin;
}

/// Top-level keys that start with "x-" are a place for anchors.
Node::Entry without_extensions(Node::Entry root) {
    auto node = std::make_shared<Node>(*root.value);
    std::erase_if(node->entries, [](const auto& entry) { return entry.key.starts_with("x-"); });
    root.value = std::move(node);
    return root;
}

/// Stops past `max_bytes`, so that an endless file is no danger.
std::string read_start(const std::filesystem::path& file, std::size_t max_bytes) {
    const auto unreadable = [&](const std::string& reason) {
        return config_error(path_text(file), 0, "cannot read the configuration: " + reason);
    };
    if (std::error_code ignored; std::filesystem::is_directory(file, ignored)) {
        throw unreadable("it is a folder");
    }
    std::ifstream in(file, std::ios::binary);
    std::string bytes;
    std::array<char, 16384> chunk{};
    while (in && bytes.size() <= max_bytes) {
        in.read(chunk.data(), chunk.size());
        bytes.append(chunk.data(), static_cast<std::size_t>(in.gcount()));
    }
    if (!in && !in.eof()) {
        throw unreadable(std::generic_category().message(errno));
    }
    return bytes;
}

}  // namespace
}  // namespace detail

Config Config::load(const std::filesystem::path& file, std::size_t max_bytes) {
    return parse(detail::read_start(file, max_bytes), file, max_bytes);
}

Config Config::parse(std::string_view yaml, const std::filesystem::path& file,
                     std::size_t max_bytes) {
    using namespace detail;
    const auto name = path_text(file);
    if (yaml.size() > max_bytes) {
        throw config_error(name, 0,
                           "the configuration is larger than the limit of " +
                               std::to_string(max_bytes) + " bytes");
    }
    const auto variables = std::make_shared<Variables>();
    const auto root =
        without_extensions(read_yaml(decode_text(yaml, name), name, max_bytes, *variables));

    Config config;
    config.base_directory = anchored(file.empty() ? "config" : file, {}).parent_path();
    try {
        const auto text = conform(root, Json(core_schema()), config.base_directory);
        const Json json(text);
        read_settings(config, json);
        for (const auto& plugin : json["plugins"]) {
            const auto index = config.plugins.size();
            const auto& node = *root.value->find("plugins")->value->entries[index].value;
            config.plugins.push_back(
                read_plugin(plugin.value, node, index, {name, 0, {}, "", variables}));
        }
        check_settings(config);
    } catch (const SettingError& fault) {
        throw Error(ErrorCode::config, describe(fault, name, root));
    }
    return config;
}

}  // namespace sheaf
