#include "init/variables.hpp"

#include "init/yaml_writer.hpp"
#include "io/files.hpp"
#include "text/fatal_error.hpp"

#include <sheaf/config.hpp>
#include <sheaf/json.hpp>

#include <cstdlib>

namespace sheaf::cli {
namespace {

/// Where the first reference from `from` on starts, or npos. "$${" starts none.
std::size_t find_reference(std::string_view text, std::size_t from) {
    auto at = text.find("${", from);
    while (at != std::string_view::npos && at > 0 && text[at - 1] == '$') {
        at = text.find("${", at + 2);
    }
    return at;
}

}  // namespace

std::string expand_variables(std::string_view text) {
    if (text.find("${") == std::string_view::npos) {
        return std::string(text);
    }
    // The reader does it, so that there is one set of rules.
    try {
        const auto config = Config::parse(
            "plugins: [{library: any, options: {text: " + quote_yaml(text) + "}}]", "");
        return Json(config.plugins.front().options)["text"].string();
    } catch (const Error& error) {
        throw FatalError(error.what());
    }
}

std::string escape_variables(std::string_view literal) {
    std::string text;
    for (std::size_t at = 0; at < literal.size(); ++at) {
        text.append(literal.substr(at, 2) == "${" ? 2 : 1, literal[at]);
    }
    return text;
}

std::vector<std::string> variables_in(std::string_view text) {
    std::vector<std::string> names;
    for (auto at = find_reference(text, 0); at != std::string_view::npos;
         at = find_reference(text, at + 2)) {
        names.emplace_back(text.substr(at + 2, text.find_first_of(":}", at) - at - 2));
    }
    return names;
}

std::string without_variables(std::string_view text) {
    std::string rest(text);
    for (auto at = find_reference(rest, 0); at != std::string::npos;
         at = find_reference(rest, at)) {
        const auto end = rest.find_first_of(":}", at);
        if (end != std::string::npos && rest[end] == '}') {
            rest.erase(at, end + 1 - at);
        } else {
            at += 2;
        }
    }
    return rest;
}

std::optional<std::string> get_variable(const std::string& name) {
#ifdef _WIN32
    const wchar_t* value = _wgetenv(to_path(name).c_str());
    if (value == nullptr) {
        return std::nullopt;
    }
    // Not to_utf8, which would turn backslashes around.
    const auto text = std::filesystem::path(value).u8string();
    return std::string(text.begin(), text.end());
#else
    const char* value = std::getenv(name.c_str());
    return value != nullptr ? std::optional<std::string>(value) : std::nullopt;
#endif
}

void set_variable(const std::string& name, const std::string& value) {
#ifdef _WIN32
    _wputenv_s(to_path(name).c_str(), to_path(value).c_str());
#else
    setenv(name.c_str(), value.c_str(), 1);
#endif
}

}  // namespace sheaf::cli
