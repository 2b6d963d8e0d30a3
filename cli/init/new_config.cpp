#include "init/new_config.hpp"

#include "init/user_options.hpp"
#include "init/variables.hpp"
#include "init/yaml_writer.hpp"
#include "io/files.hpp"
#include "text/fatal_error.hpp"

#include <algorithm>
#include <set>

namespace sheaf::cli {
namespace {

/// A path that works from the working directory, as one that works from the config `file`. Both
/// may refer to variables. For standard output, whose place is not known, it is absolute.
std::string path_from_config(const std::string& text, const std::string& file) {
    namespace fs = std::filesystem;
    const auto path = to_path(expand_variables(text));
    if (path.empty() || path.is_absolute()) {
        return text;
    }
    // Behind a symbolic link, ".." does not lead where the text suggests.
    const auto from_config = [&](const fs::path& folder) {
        const auto real = fs::weakly_canonical(folder);
        const auto base = fs::absolute(to_path(file)).parent_path();
        return file == "-" ? real : real.lexically_proximate(fs::weakly_canonical(base));
    };
    const auto here = from_config(fs::current_path());
    if (here == ".") {
        return text;
    }
    if (!variables_in(text).empty()) {
        return escape_variables(to_utf8(here)) + '/' + text;
    }
    const auto whole = from_config(fs::absolute(path).parent_path()) / path.filename();
    return escape_variables(to_utf8(whole.lexically_normal()));
}

std::string library_from_config(const std::string& plugin, const std::string& file) {
    const auto path = to_path(plugin);
    auto text = escape_variables(plugin);
    if (!path.has_parent_path() && !(path.has_extension() && std::filesystem::exists(path))) {
        return text;
    }
    text = path_from_config(text, file);
    return to_path(text).has_parent_path() ? text : "./" + text;
}

/// Makes each text and comment of the tree fit to be written.
void protect_tree(ConfigNode& tree, Json schema, const InitRequest& request, Secrets& secrets,
                  const std::string& file) {
    const auto source = expand_variables(request.source);
    visit_options(tree, schema, [&](ConfigNode& node, const OptionPlace& place) {
        if (node.type == ConfigNode::Type::untyped) {
            node.text = secrets.protect_option(node.text, place);
        } else if (node.type == ConfigNode::Type::text) {
            node.text = node.text == source ? secrets.protect_source(request.source)
                                            : secrets.protect_value(node.text);
        }
        if (place.is_path() && node.is_scalar() && node.type != ConfigNode::Type::literal) {
            node.text = path_from_config(node.text, file);
        }
        node.may_be_blank = place.path.empty() || place.schema["type"].is_string("object");
        for (auto* comments : {&node.comments_above, &node.comments_inside}) {
            for (auto& comment : *comments) {
                comment = secrets.hide(comment);
            }
        }
    });
}

void take_stock(const ConfigNode& node, NewConfig& config, std::set<std::string>& variables) {
    config.notes += node.comments_inside.size();
    if (node.suggested) {
        ++config.suggestions;
        return;
    }
    for (auto& name : variables_in(node.text)) {
        variables.insert(std::move(name));
    }
    for (const auto& child : node.children) {
        take_stock(child, config, variables);
    }
}

void check_new_config(const std::string& yaml, const Claim& claim, const std::string& file) {
    if (claim.secrets.shows_secret(yaml)) {
        throw FatalError("nothing was written, since the plugin " + quote(claim.plugin) +
                         " uses one of your secrets as a name");
    }
    try {
        const auto config = Config::parse(yaml, to_path(file == "-" ? "config" : file));
        claim.library.check_options(config.plugins.at(0), config);
    } catch (const Error& error) {
        throw FatalError("nothing was written, since the config would not load: " +
                         claim.secrets.hide(error.what()));
    }
}

ConfigNode scalar_member(std::string name, ConfigNode::Type type, std::string text) {
    return {.type = type, .name = std::move(name), .text = std::move(text)};
}

}  // namespace

NewConfig make_config(const InitRequest& request, Claim claim, const std::string& file) {
    using Type = ConfigNode::Type;
    NewConfig config;
    auto options = std::move(claim.description["options"]);
    merge_options(options, request.options);
    protect_tree(options, Json(claim.library.options_schema()), request, claim.secrets, file);

    auto collections = std::move(claim.description["collections"]);
    protect_tree(collections, Json(R"({"additionalProperties": {"type": "object"}})"), request,
                 claim.secrets, file);
    for (const auto& collection : collections.children) {
        if (!collection.suggested) {
            config.collections.push_back(collection.name);
        }
    }
    std::erase_if(collections.children, [](const ConfigNode& node) {
        return node.type == Type::map && node.children.empty() && node.comments_above.empty() &&
               node.comments_inside.empty();
    });

    ConfigNode entry;
    entry.children.push_back(
        scalar_member("library", Type::text, library_from_config(claim.plugin, file)));
    entry.children.push_back(std::move(options));
    ConfigNode root;
    root.children.push_back(scalar_member("batching", Type::literal, "true"));
    if (!collections.children.empty() || !collections.comments_inside.empty() ||
        !collections.comments_above.empty()) {
        root.children.push_back(std::move(collections));
    }
    root.children.push_back(
        {.type = Type::list, .name = "plugins", .children = {std::move(entry)}});

    std::set<std::string> used;
    take_stock(root, config, used);
    for (const auto& note : claim.description.comments_inside) {
        root.comments_inside.push_back(claim.secrets.hide(note));
    }
    for (const auto& variable : claim.secrets.variables()) {
        if (used.contains(variable.name)) {
            config.variables.push_back(variable);
            root.comments_inside.push_back("Set " + variable.name + " to " + variable.meaning +
                                           '.');
        }
    }
    config.yaml = write_yaml(root);
    check_new_config(config.yaml, claim, file);
    return config;
}

}  // namespace sheaf::cli
