#include "mapping/syntax.hpp"

#include <http/url.hpp>

#include <algorithm>

namespace sheaf::graphql {
namespace {

bool is_name_part(char c) noexcept {
    return c == '_' || (c >= '0' && c <= '9') || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/// The size of the string literal that `text` starts with, or 0 if its line ends first.
std::size_t string_size(std::string_view text) noexcept {
    for (std::size_t at = 1; at < text.size() && text[at] != '\n'; ++at) {
        if (text[at] == '"') {
            return at + 1;
        }
        at += text[at] == '\\' ? 1U : 0U;
    }
    return 0;
}

/// Keeps in `awaited` the brackets that are still to close, and tells whether `c` fits.
bool nest(char c, std::string& awaited) {
    constexpr std::string_view opening = "{([";
    constexpr std::string_view closing = "})]";
    if (const auto kind = opening.find(c); kind != std::string_view::npos) {
        awaited += closing[kind];
    } else if (closing.find(c) != std::string_view::npos) {
        if (!awaited.ends_with(c)) {
            return false;
        }
        awaited.pop_back();
    }
    return true;
}

}  // namespace

std::string checked_name(std::string_view text, const plugin::Option& place) {
    place.require(is_name(text),
                  quote(text) + " is no GraphQL name, which has letters, digits and _ only");
    return std::string(text);
}

std::string read_name(const plugin::Option& name) {
    return checked_name(name.string(), name);
}

std::vector<std::string> read_path(const plugin::Option& path) {
    std::vector<std::string> names;
    if (path.exists()) {
        const auto text = path.string();
        for (const auto name : http::split(text, '.')) {
            names.push_back(checked_name(name, path));
        }
    }
    return names;
}

std::string read_type(const plugin::Option& type) {
    auto text = type.string();
    type.require(is_type(text), "expected a GraphQL type, such as ID! or \"[Int!]\"");
    return text;
}

std::string read_selection(const plugin::Option& selection) {
    const auto text = selection.string();
    std::string out;
    std::string awaited;
    for (std::string_view rest = text; !rest.empty();) {
        const char c = rest.front();
        std::size_t size = 1;
        if (c == '#' || detail::is_json_space(c)) {
            size = c == '#' ? std::min(rest.find('\n'), rest.size()) : 1;
            out += out.empty() || out.ends_with(' ') ? "" : " ";
        } else {
            selection.require(c != '$', "a selection cannot use variables");
            selection.require(c != '{' || !out.empty(),
                              "leave out the braces around the selection");
            selection.require(nest(c, awaited), "a bracket of the selection closes nothing");
            size = c == '"' ? string_size(rest) : 1;
            selection.require(size > 0, "a string in the selection does not end on its line");
            out += rest.substr(0, size);
        }
        rest.remove_prefix(size);
    }
    selection.require(awaited.empty(), "a bracket of the selection is not closed");
    selection.require(!out.empty(), "a selection needs a field");
    if (out.ends_with(' ')) {
        out.pop_back();
    }
    return out;
}

bool is_name(std::string_view text) noexcept {
    return !text.empty() && (text.front() < '0' || text.front() > '9') &&
           std::ranges::all_of(text, is_name_part);
}

std::vector<std::string_view> tokens_of(std::string_view text) {
    std::vector<std::string_view> tokens;
    while (!text.empty()) {
        const auto word = std::ranges::find_if_not(text, is_name_part) - text.begin();
        const auto size = std::max<std::size_t>(
            1, text.front() == '"' ? string_size(text) : static_cast<std::size_t>(word));
        if (text.front() != ' ') {
            tokens.push_back(text.substr(0, size));
        }
        text.remove_prefix(size);
    }
    return tokens;
}

bool is_type(std::string_view text) noexcept {
    for (;;) {
        text.remove_suffix(text.ends_with('!') ? 1 : 0);
        if (!text.starts_with('[') || !text.ends_with(']')) {
            return is_name(text);
        }
        text = text.substr(1, text.size() - 2);
    }
}

bool mentions(std::string_view selection, std::string_view name) noexcept {
    for (auto at = selection.find(name); at != std::string_view::npos;
         at = selection.find(name, at + 1)) {
        const auto end = at + name.size();
        if ((at == 0 || !is_name_part(selection[at - 1])) &&
            (end == selection.size() || !is_name_part(selection[end]))) {
            return true;
        }
    }
    return false;
}

}  // namespace sheaf::graphql
