#include "config/node.hpp"

#include <algorithm>
#include <charconv>

namespace sheaf::detail {
namespace {

/// Takes the first part off a JSON Pointer.
std::string take_part(std::string_view& pointer) {
    const auto part = pointer.substr(1, pointer.find('/', 1) - 1);
    pointer.remove_prefix(part.size() + 1);
    std::string name;
    for (std::size_t i = 0; i < part.size(); ++i) {
        if (part[i] == '~' && i + 1 < part.size()) {
            name += part[++i] == '1' ? '/' : '~';
        } else {
            name += part[i];
        }
    }
    return name;
}

}  // namespace

const Node::Entry* Node::find(std::string_view key) const {
    if (kind == Kind::list) {
        std::size_t index = SIZE_MAX;
        std::from_chars(key.data(), key.data() + key.size(), index);
        return index < entries.size() ? &entries[index] : nullptr;
    }
    const auto found = std::ranges::find(entries, key, &Entry::key);
    return found == entries.end() ? nullptr : &*found;
}

Node::Entry json_tree(Json json) {
    auto node = std::make_shared<Node>();
    const auto type = json.type();
    if (type == Json::Type::object || type == Json::Type::array) {
        node->kind = type == Json::Type::object ? Node::Kind::map : Node::Kind::list;
        for (const auto& [name, value] : json) {
            node->entries.push_back(json_tree(value));
            node->entries.back().key = name.exists() ? name.string() : "";
        }
    } else if (type != Json::Type::null) {
        node->kind = Node::Kind::scalar;
        node->quoted = type == Json::Type::string;
        node->may_be_text = node->quoted;
        node->may_be_literal = !node->quoted;
        node->text = node->quoted ? json.string() : std::string(json.text());
    }
    return {"", 0, std::move(node)};
}

Place locate(const Node::Entry& root, std::string root_path, std::string_view pointer) {
    Place place{root.line, std::move(root_path)};
    const auto* entry = &root;
    while (pointer.starts_with('/')) {
        const auto name = take_part(pointer);
        if (entry != nullptr && entry->value->kind == Node::Kind::list) {
            place.path += '[' + name + ']';
        } else {
            place.path += (place.path.empty() ? "" : ".") + name;
        }
        entry = entry != nullptr ? entry->value->find(name) : nullptr;
        if (entry != nullptr && entry->line != 0) {
            place.line = entry->line;
        }
    }
    return place;
}

std::string at_line(std::string_view file, int line, std::string_view message) {
    std::string text(file);
    if (!file.empty()) {
        text += line > 0 ? ':' + std::to_string(line) + ": " : ": ";
    }
    return text.append(message);
}

Error config_error(std::string_view file, int line, std::string_view message) {
    return {ErrorCode::config, at_line(file, line, message)};
}

}  // namespace sheaf::detail
