#include "init/user_options.hpp"

#include "init/secrets.hpp"
#include "text/fatal_error.hpp"
#include "text/spelling.hpp"

#include <algorithm>

namespace sheaf::cli {
namespace {

constexpr std::size_t max_option_depth = 32;

std::vector<std::string> split_trimmed(std::string_view text, char separator) {
    std::vector<std::string> parts;
    for (std::size_t start = 0; start <= text.size();) {
        const auto stop = std::min(text.find(separator, start), text.size());
        parts.emplace_back(trim(text.substr(start, stop - start)));
        start = stop + 1;
    }
    return parts;
}

void set_user_option(ConfigNode& root, const std::vector<std::string>& path,
                     std::string_view value) {
    auto* node = &root;
    for (const auto& name : path) {
        node = node->type == ConfigNode::Type::map ? &(*node)[name] : node;
    }
    if (node->type != ConfigNode::Type::map || !node->children.empty()) {
        throw FatalError("the option " + excerpt(node->name) + " is given twice");
    }
    if (value.starts_with('[') && value.ends_with(']') && !is_secret_option(path)) {
        node->type = ConfigNode::Type::list;
        for (auto& element : split_trimmed(value.substr(1, value.size() - 2), ',')) {
            if (!element.empty()) {
                node->children.push_back(
                    {.type = ConfigNode::Type::untyped, .text = std::move(element)});
            }
        }
    } else {
        node->type = ConfigNode::Type::untyped;
        node->text = value;
    }
}

}  // namespace

ConfigNode read_user_options(const std::vector<std::string>& options,
                             const std::vector<std::string>& headers) {
    ConfigNode root;
    for (const std::string_view option : options) {
        // In "headers.Name: abc==", the value would become a part of the name.
        const auto equals = option.find_first_of("=:");
        const auto path = split_trimmed(option.substr(0, equals), '.');
        if (equals == std::string_view::npos || option[equals] != '=' ||
            path.size() > max_option_depth || std::ranges::count(path, "") > 0) {
            throw FatalError("--option takes NAME=VALUE, as in --option tls.ca_file=ca.pem");
        }
        set_user_option(root, path, option.substr(equals + 1));
    }
    for (const std::string_view header : headers) {
        const auto colon = header.find_first_of(": =");
        if (colon == 0 || colon == std::string_view::npos || header[colon] != ':') {
            throw FatalError("--header takes 'Name: value', as in --header 'X-Tenant: ${TENANT}'");
        }
        set_user_option(root, {"headers", std::string(header.substr(0, colon))},
                        trim(header.substr(colon + 1)));
    }
    return root;
}

void merge_options(ConfigNode& described, const ConfigNode& given) {
    described.suggested = false;
    if (described.type != ConfigNode::Type::map || given.type != ConfigNode::Type::map) {
        described.type = given.type;
        described.text = given.text;
        described.children = given.children;
        return;
    }
    // Ahead of the maps, which may be long.
    auto next = std::ranges::find(described.children, ConfigNode::Type::map, &ConfigNode::type) -
                described.children.begin();
    for (const auto& member : given.children) {
        if (auto* known = described.find(member.name)) {
            merge_options(*known, member);
        } else {
            described.children.insert(described.children.begin() + next++, member);
        }
    }
}

}  // namespace sheaf::cli
