#include "init/yaml_writer.hpp"

#include "text/spelling.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <optional>

namespace sheaf::cli {
namespace {

using NodeType = ConfigNode::Type;
using YamlLines = std::vector<std::string>;

constexpr std::size_t yaml_width = 100;
/// What is left for a line however deep it stands.
constexpr std::size_t least_yaml_width = 20;

/// The length in bytes of the UTF-8 character that starts the text.
std::size_t character_size(std::string_view text) {
    std::size_t size = 1;
    while (size < text.size() && (static_cast<unsigned char>(text[size]) & 0xC0U) == 0x80) {
        ++size;
    }
    return size;
}

/// The code point of a character that YAML forbids or may take for a line end.
std::optional<unsigned> unprintable(std::string_view character) {
    const unsigned last = static_cast<unsigned char>(character.back());
    if (character.size() == 1 ? last < 0x20 || last == 0x7F
                              : character.front() == '\xC2' && last < 0xA0) {
        return last;
    }
    if (character == "\xE2\x80\xA8" || character == "\xE2\x80\xA9") {
        return 0x2000 + (last & 0x3FU);
    }
    return character == "\xEF\xBB\xBF" ? std::optional(0xFEFFU) : std::nullopt;
}

/// Each character as it stands between double quotes.
std::vector<std::string> escaped_characters(std::string_view text) {
    std::vector<std::string> characters;
    while (!text.empty()) {
        const auto character = text.substr(0, character_size(text));
        text.remove_prefix(character.size());
        if (const auto point = unprintable(character)) {
            characters.push_back(*point == '\n' ? "\\n" : fmt::format("\\u{:04x}", *point));
        } else {
            characters.emplace_back(character == "\"" || character == "\\" ? "\\" : "");
            characters.back() += character;
        }
    }
    return characters;
}

/// Whether the text needs no quotes, also inside brackets.
bool is_plain_yaml(std::string_view text, NodeType type) {
    constexpr std::array<std::string_view, 11> not_text{
        "true", "false", "yes", "no", "on", "off", "y", "n", "inf", "nan", "infinity"};
    // A dollar sign before a letter starts no variable.
    const bool has_dollar = text.size() > 1 && text.front() == '$' && type != NodeType::untyped;
    const auto word = lower_case(text.substr(has_dollar ? 1 : 0));
    const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || c == '_' || c == '/'; };
    const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
    if (word.empty() || word == "null" || word.ends_with(' ') ||
        word.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-./ ") != std::string::npos) {
        return false;
    }
    if (type == NodeType::untyped) {
        return is_letter(word[0]) || is_digit(word[0]) || word[0] == '.' ||
               (word[0] == '-' && word.size() > 1 && is_digit(word[1]));
    }
    return (is_letter(word[0]) || word.starts_with("./") || word.starts_with("../")) &&
           std::ranges::find(not_text, word) == not_text.end();
}

std::string scalar_yaml(std::string_view text, NodeType type) {
    return type == NodeType::literal || is_plain_yaml(text, type) ? std::string(text)
                                                                  : quote_yaml(text);
}

/// The node on one line, unless it holds a comment or more than `depth` levels of maps.
std::optional<std::string> flow_yaml(const ConfigNode& node, int depth) {
    if (node.is_scalar()) {
        return scalar_yaml(node.text, node.type);
    }
    const bool is_map = node.type == NodeType::map;
    if (!node.comments_inside.empty() || (is_map && depth <= 0 && !node.children.empty())) {
        return std::nullopt;
    }
    std::string text;
    for (const auto& child : node.children) {
        const auto value = flow_yaml(child, is_map ? depth - 1 : depth);
        if (!value || child.suggested || !child.comments_above.empty()) {
            return std::nullopt;
        }
        text += text.empty() ? "" : ", ";
        text += is_map ? scalar_yaml(child.name, NodeType::text) + ": " + *value : *value;
    }
    return is_map ? '{' + text + '}' : '[' + text + ']';
}

std::size_t narrower(std::size_t width) {
    return std::max(width - 2, least_yaml_width);
}

void append_comment(YamlLines& lines, std::string_view text, std::size_t width) {
    std::string line;
    while (!text.empty()) {
        const auto character = text.substr(0, character_size(text));
        text.remove_prefix(character.size());
        if (character != "\n") {
            line += unprintable(character) ? " " : character;
        }
        if (line.size() + 2 > width) {
            const auto space = line.rfind(' ');
            const auto cut = space != std::string::npos ? space : line.size() - character.size();
            lines.push_back("# " + line.substr(0, cut));
            line.erase(0, space != std::string::npos ? cut + 1 : cut);
        }
        if (character == "\n" || text.empty()) {
            line.erase(line.find_last_not_of(' ') + 1);
            lines.push_back(line.empty() ? "#" : "# " + line);
            line.clear();
        }
    }
}

/// Between quotes, a line end reads as one space, and after a backslash as nothing.
YamlLines folded_text(std::string_view text, std::size_t width) {
    const auto characters = escaped_characters(text);
    YamlLines lines{"\""};
    std::size_t last_space = 0;
    for (std::size_t at = 0; at < characters.size(); ++at) {
        auto character = characters[at];
        if (lines.back().size() + character.size() + 1 > width) {
            const auto rest = last_space > 0 ? lines.back().substr(last_space + 1) : "";
            lines.back().resize(last_space > 0 ? last_space : lines.back().size());
            lines.back() += last_space > 0 ? "" : "\\";
            lines.push_back(rest);
            last_space = 0;
        }
        if (character == " " && lines.back().empty()) {
            character = "\\x20";
        } else if (character == " " && at > 0 && at + 1 < characters.size() &&
                   characters[at - 1] != " " && characters[at + 1] != " ") {
            last_space = lines.back().size();
        }
        lines.back() += character;
    }
    lines.back() += '"';
    return lines;
}

/// A list of short scalars, in brackets over several lines. Empty for any other node.
YamlLines wrapped_list(const ConfigNode& node, std::size_t width) {
    if (node.type != NodeType::list || node.children.empty() || !flow_yaml(node, 0)) {
        return {};
    }
    YamlLines lines;
    for (const auto& child : node.children) {
        const auto text = scalar_yaml(child.text, child.type) + ',';
        if (!child.is_scalar() || text.size() + 1 > width) {
            return {};
        }
        if (lines.empty() || lines.back().size() + 1 + text.size() > width) {
            lines.push_back((lines.empty() ? '[' : ' ') + text);
        } else {
            lines.back() += ' ' + text;
        }
    }
    lines.back().back() = ']';
    return lines;
}

YamlLines block_yaml(const ConfigNode& node, std::size_t width, int level);

/// A member of a map, whose `head` is "name:", or an element of a list, whose `head` is "-".
YamlLines child_yaml(const ConfigNode& node, const std::string& head, std::size_t width,
                     int level) {
    // The sections, the entry and its options are never on one line, so that they can grow.
    const bool is_outline = !node.children.empty() && (level == 0 || (level == 1 && head == "-") ||
                                                       (level == 2 && head == "options:"));
    if (const auto flow = is_outline ? std::nullopt : flow_yaml(node, 2);
        flow && (head.size() + 1 + flow->size() <= width || flow->size() <= 2)) {
        return {head + ' ' + *flow};
    }
    auto body = node.is_scalar() ? folded_text(node.text, narrower(width))
                                 : wrapped_list(node, narrower(width));
    if (node.is_scalar() && body.size() == 1) {
        body = {scalar_yaml(node.text, node.type)};
    } else if (body.empty()) {
        body = block_yaml(node, narrower(width), level + 1);
    }

    YamlLines lines{head};
    if (!node.is_scalar() && !node.may_be_blank &&
        std::ranges::all_of(node.children, &ConfigNode::suggested)) {
        lines.back() += node.type == NodeType::map ? " {}" : " []";
    }
    for (const auto& line : body) {
        if (lines.size() == 1 && lines.back() == "-" && !line.starts_with('#')) {
            lines.back() += ' ' + line;
        } else {
            lines.push_back("  " + line);
        }
    }
    return lines;
}

void append_children(YamlLines& lines, const ConfigNode& node, std::size_t width, int level) {
    for (const auto& child : node.children) {
        for (const auto& comment : child.comments_above) {
            append_comment(lines, comment, width);
        }
        const auto head =
            node.type == NodeType::map ? scalar_yaml(child.name, NodeType::text) + ':' : "-";
        for (const auto& line :
             child_yaml(child, head, child.suggested ? narrower(width) : width, level)) {
            lines.push_back(child.suggested ? "# " + line : line);
        }
    }
}

YamlLines block_yaml(const ConfigNode& node, std::size_t width, int level) {
    YamlLines lines;
    append_children(lines, node, width, level);
    for (const auto& comment : node.comments_inside) {
        append_comment(lines, comment, width);
    }
    return lines;
}

}  // namespace

std::string write_yaml(const ConfigNode& root) {
    YamlLines lines;
    for (const auto& comment : root.comments_inside) {
        append_comment(lines, comment, yaml_width);
    }
    append_children(lines, root, yaml_width, 0);
    std::string text;
    for (const auto& line : lines) {
        text.append(line) += '\n';
    }
    return text;
}

std::string quote_yaml(std::string_view text) {
    std::string quoted = "\"";
    for (const auto& character : escaped_characters(text)) {
        quoted += character;
    }
    return quoted + '"';
}

}  // namespace sheaf::cli
