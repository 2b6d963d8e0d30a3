#include "config/validate.hpp"

#include "config/schema.hpp"
#include "json/check.hpp"
#include "text/format.hpp"
#include "text/utf8.hpp"

#include <set>

namespace sheaf::detail {
namespace {

using std::chrono::milliseconds;

/// Deadlines are counted in 64-bit nanoseconds, which this leaves far from overflow.
constexpr milliseconds longest_duration = std::chrono::days(3650);

void require_setting(bool holds, const std::string& pointer, const std::string& message) {
    if (!holds) {
        throw SettingError(pointer, message);
    }
}

void check_count(std::optional<std::size_t> count, const std::string& pointer) {
    require_setting(count != std::size_t{0}, pointer, "must be at least 1");
}

void check_duration(std::optional<milliseconds> duration, int least, const std::string& pointer) {
    require_setting(!duration || (duration->count() >= least && *duration <= longest_duration),
                    pointer, "must be from " + std::to_string(least) + " ms to 3650 days");
}

void check_utf8_name(std::string_view name, const std::string& pointer) {
    require_setting(!name.empty() && is_utf8(name), pointer,
                    "a name must be UTF-8 text, and not empty");
}

void check_rules(const BatchRules& rules, const std::string& pointer) {
    check_duration(rules.delay, 0, pointer + "/delay");
    check_duration(rules.max_wait, 0, pointer + "/max_wait");
    check_count(rules.max_size, pointer + "/max_size");
    check_count(rules.max_bytes, pointer + "/max_bytes");
    check_count(rules.max_in_flight, pointer + "/max_in_flight");
}

void check_limits(const Limits& limits) {
    check_count(limits.item_bytes, "/limits/item_bytes");
    check_count(limits.key_bytes, "/limits/key_bytes");
    check_count(limits.blob_bytes, "/limits/blob_bytes");
    check_count(limits.bulk_bytes, "/limits/bulk_bytes");
    check_count(limits.pending, "/limits/pending");
    require_setting(limits.json_depth >= 1 && limits.json_depth <= max_json_depth,
                    "/limits/json_depth", "must be from 1 to " + std::to_string(max_json_depth));
}

/// Whether the pattern has one field, of a modest width that does not depend on the number.
bool has_one_plain_field(std::string_view pattern) {
    int fields = 0;
    for (auto at = pattern.find('{'); at != std::string_view::npos; at = pattern.find('{')) {
        pattern.remove_prefix(at + 1);
        if (pattern.starts_with('{')) {
            pattern.remove_prefix(1);
            continue;
        }
        const auto field = pattern.substr(0, pattern.find('}'));
        int digits = 0;
        for (const char c : field) {
            digits = c >= '0' && c <= '9' ? digits + 1 : 0;
            if (digits > 4 || c == '{') {
                return false;
            }
        }
        // These two give a character, and what the locale makes of the number.
        fields += field.ends_with('c') || field.ends_with('L') || field.ends_with("Ld") ? 2 : 1;
    }
    return fields == 1;
}

void check_sequence(const std::string& pattern, std::size_t key_bytes, const std::string& pointer) {
    const std::string form =
        "expected a pattern with one field for the number, as in \"INV-{:06}\"";
    require_setting(has_one_plain_field(pattern) && is_utf8(pattern), pointer, form);
    // Padding with a digit, as in {:0<6}, makes one key of two numbers below this.
    constexpr std::int64_t sample = 256;
    std::set<std::string> keys;
    for (std::int64_t number = 1; number <= sample; ++number) {
        try {
            const auto [key, added] = keys.insert(fmt::format(fmt::runtime(pattern), number));
            require_setting(added, pointer, "this padding gives two numbers the same key");
            require_setting(number > 1 || key->size() <= key_bytes, pointer,
                            "its keys are longer than limits.key_bytes");
        } catch (const fmt::format_error&) {
            throw SettingError(pointer, form);
        }
    }
}

void check_collection(const std::string& name, const CollectionConfig& collection,
                      const Limits& limits) {
    const auto pointer = "/collections" + pointer_part(name);
    check_utf8_name(name, pointer);
    check_utf8_name(collection.key, pointer + "/key");
    require_setting(!to_string(collection.kind).empty(), pointer + "/kind", "this kind is unknown");
    if (!collection.sequence.empty()) {
        require_setting(collection.kind == CollectionKind::records ||
                            collection.kind == CollectionKind::documents,
                        pointer + "/sequence", "only records and documents can have a sequence");
        check_sequence(collection.sequence, limits.key_bytes, pointer + "/sequence");
    }
}

void check_plugins(const std::vector<PluginConfig>& plugins) {
    std::set<std::string_view> names;
    for (std::size_t i = 0; i < plugins.size(); ++i) {
        const auto& plugin = plugins[i];
        const auto pointer = "/plugins/" + std::to_string(i);
        const int origins = (plugin.library.empty() ? 0 : 1) +
                            (plugin.descriptor == nullptr ? 0 : 1) + (plugin.setup ? 1 : 0);
        require_setting(origins > 0, pointer + "/library", "it names no library");
        require_setting(origins == 1, pointer, "set only one of library, descriptor and setup");
        require_setting(is_utf8(plugin.library) && plugin.library.find('\0') == std::string::npos,
                        pointer + "/library", "must be UTF-8 text without a NUL character");
        require_setting(is_utf8(plugin.name), pointer + "/name", "must be UTF-8 text");
        require_setting(
            plugin.name.empty() || names.insert(plugin.name).second, pointer + "/name",
            "two plugins are named " + quote(plugin.name) + "; give each a name of its own");
        for (std::size_t j = 0; j < plugin.collections.size(); ++j) {
            check_utf8_name(plugin.collections[j], pointer + "/collections/" + std::to_string(j));
        }
    }
}

}  // namespace

void check_settings(const Config& config) {
    if (config.batching) {
        check_rules(*config.batching, "/batching");
        for (const auto& [name, rules] : config.batching->groups) {
            check_rules(rules, "/batching/groups" + pointer_part(name));
        }
    }
    if (config.cache) {
        check_count(config.cache->max_entries, "/cache/max_entries");
        check_count(config.cache->max_bytes, "/cache/max_bytes");
        check_duration(config.cache->ttl, 1, "/cache/ttl");
    }
    check_duration(config.timeout, 1, "/timeout");
    check_limits(config.limits);
    for (const auto& [name, collection] : config.collections) {
        check_collection(name, collection, config.limits);
    }
    check_plugins(config.plugins);
}

void validate(const Config& config) {
    try {
        check_settings(config);
    } catch (const SettingError& fault) {
        throw Error(ErrorCode::config, describe(fault, "", json_tree(Json(R"({"plugins":[]})"))));
    }
}

}  // namespace sheaf::detail
