#include "init/node.hpp"

#include "text/fatal_error.hpp"

#include <algorithm>
#include <charconv>

namespace sheaf::cli {
namespace {

/// Null if the JSON Pointer leads nowhere.
ConfigNode* follow_pointer(ConfigNode& root, std::string_view pointer) {
    auto* node = &root;
    while (node != nullptr && pointer.starts_with('/')) {
        const auto part = pointer.substr(1, pointer.find('/', 1) - 1);
        pointer.remove_prefix(part.size() + 1);
        std::string name;
        for (std::size_t at = 0; at < part.size(); ++at) {
            if (part[at] == '~' && at + 1 < part.size()) {
                name += part[++at] == '1' ? '/' : '~';
            } else {
                name += part[at];
            }
        }
        node = node->find(name);
    }
    return pointer.empty() ? node : nullptr;
}

void place_comment(ConfigNode& root, Json comment) {
    for (const std::string_view place : {"above", "inside", "suggestion"}) {
        if (!comment[place].exists()) {
            continue;
        }
        auto* node = comment[place].type() == Json::Type::string
                         ? follow_pointer(root, comment[place].string())
                         : nullptr;
        if (node == nullptr || comment["text"].type() != Json::Type::string) {
            throw FatalError("a comment of its description has no text, or points to nothing");
        }
        const bool inside = node == &root || (place == "inside" && !node->is_scalar());
        (inside ? node->comments_inside : node->comments_above).push_back(comment["text"].string());
        node->suggested = node->suggested || (place == "suggestion" && node != &root);
    }
}

void visit_from(ConfigNode& node, const OptionPlace& place,
                const std::function<void(ConfigNode&, const OptionPlace&)>& visit) {
    visit(node, place);
    for (auto& child : node.children) {
        OptionPlace inner{place.path, place.schema["items"]};
        if (node.type == ConfigNode::Type::map) {
            const auto property = place.schema["properties"][child.name];
            inner.schema = property.exists() ? property : place.schema["additionalProperties"];
            inner.path.push_back(child.name);
        }
        visit_from(child, inner, visit);
    }
}

}  // namespace

ConfigNode ConfigNode::from_json(Json json) {
    if (json.type() == Json::Type::string) {
        return {.type = Type::text, .text = json.string()};
    }
    if (json.type() != Json::Type::object && json.type() != Json::Type::array) {
        return {.type = Type::literal, .text = std::string(json.text())};
    }
    ConfigNode node{.type = json.type() == Json::Type::object ? Type::map : Type::list};
    for (const auto& [member, value] : json) {
        node.children.push_back(from_json(value));
        node.children.back().name = member.exists() ? member.string() : "";
    }
    return node;
}

ConfigNode* ConfigNode::find(std::string_view member) {
    if (type == Type::list) {
        std::size_t index = SIZE_MAX;
        std::from_chars(member.data(), member.data() + member.size(), index);
        return index < children.size() ? &children[index] : nullptr;
    }
    const auto found = std::ranges::find(children, member, &ConfigNode::name);
    return found != children.end() ? &*found : nullptr;
}

ConfigNode& ConfigNode::operator[](std::string_view member) {
    auto* found = find(member);
    return found != nullptr ? *found
                            : children.emplace_back(ConfigNode{.name = std::string(member)});
}

ConfigNode read_description(std::string_view json) {
    auto root = ConfigNode::from_json(Json(json));
    for (const auto* section : {"options", "collections"}) {
        if (root[section].type != ConfigNode::Type::map) {
            throw FatalError(quote(section) + " in its description is not an object");
        }
    }
    for (const auto& comment : Json(json)["comments"]) {
        place_comment(root, comment.value);
    }
    return root;
}

void visit_options(ConfigNode& options, Json schema,
                   const std::function<void(ConfigNode&, const OptionPlace&)>& visit) {
    visit_from(options, {{}, schema}, visit);
}

}  // namespace sheaf::cli
