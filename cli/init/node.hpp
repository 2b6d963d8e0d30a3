// A config that is about to be written: a tree with comments.
#pragma once

#include <sheaf/json.hpp>

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::cli {

struct ConfigNode {
    enum class Type : std::uint8_t {
        map,
        list,
        /// It must stay text.
        text,
        /// A number, a boolean or null, as in JSON.
        literal,
        /// What the user typed, which the plugin's schema will give a type.
        untyped,
    };

    static ConfigNode from_json(Json json);

    [[nodiscard]] bool is_scalar() const { return type != Type::map && type != Type::list; }
    /// The member of that name, or the element at that index. Null if there is none.
    [[nodiscard]] ConfigNode* find(std::string_view member);
    /// The member of that name, which is added as an empty map if it is missing.
    ConfigNode& operator[](std::string_view member);

    Type type = Type::map;
    /// Its name in its map.
    std::string name{};
    /// A scalar. In an `untyped` one, "${" starts a variable, as in a config.
    std::string text{};
    std::vector<ConfigNode> children{};

    std::vector<std::string> comments_above{};
    std::vector<std::string> comments_inside{};
    /// It is written commented out.
    bool suggested = false;
    /// The reader takes a key without a value for an empty map here.
    bool may_be_blank = false;
};

/// The tree of a plugin's description, with each comment at its place, and with `options` and
/// `collections`. Throws FatalError if it has the wrong shape.
ConfigNode read_description(std::string_view json);

/// Where a node stands among a plugin's options.
struct OptionPlace {
    /// The names that lead to it.
    std::vector<std::string> path;
    /// Its part of the plugin's schema, which may be missing.
    Json schema;

    [[nodiscard]] bool is_path() const { return schema["format"].is_string("path"); }
};

/// Calls `visit` for `options` and for everything in it.
void visit_options(ConfigNode& options, Json schema,
                   const std::function<void(ConfigNode&, const OptionPlace&)>& visit);

}  // namespace sheaf::cli
