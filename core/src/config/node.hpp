// A configuration as a tree. Scalars keep their text, and get a type only from a schema.
#pragma once

#include <sheaf/error.hpp>
#include <sheaf/json.hpp>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::detail {

/// The deepest nesting of a configuration.
inline constexpr std::size_t max_config_depth = 64;

struct Node {
    enum class Kind : std::uint8_t { null, scalar, list, map };

    /// A map's member, or without a key a list's element. Aliases share the value.
    struct Entry {
        std::string key;
        /// From 1, or 0 if it is not from a file.
        int line = 0;
        std::shared_ptr<const Node> value;
    };

    /// The member with that key, or the element with that index. Null if there is none.
    [[nodiscard]] const Entry* find(std::string_view key) const;

    Kind kind = Kind::null;
    std::string text{};
    /// What the way it was written lets a scalar be: text, a number or boolean, or either.
    bool may_be_text = true;
    bool may_be_literal = true;
    bool quoted = false;
    /// The variables that the text was expanded from, such as "${HOST}, ${PORT}".
    std::string variables{};
    std::vector<Entry> entries{};
};

/// The tree of valid JSON.
Node::Entry json_tree(Json json);

/// Where a JSON Pointer leads.
struct Place {
    /// The line of the last entry on the way that exists.
    int line = 0;
    /// Such as "plugins[0].options.path", after `root_path`.
    std::string path;
};
Place locate(const Node::Entry& root, std::string root_path, std::string_view pointer);

/// "<file>:<line>: <message>", without the parts that are not known.
std::string at_line(std::string_view file, int line, std::string_view message);
Error config_error(std::string_view file, int line, std::string_view message);

}  // namespace sheaf::detail
