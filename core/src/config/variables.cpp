#include "config/variables.hpp"

#include "config/encoding.hpp"
#include "text/utf8.hpp"

#include <sheaf/error.hpp>

#include <algorithm>
#include <cstdlib>

namespace sheaf::detail {
namespace {

constexpr int max_nesting = 8;
constexpr std::size_t shortest_secret = 4;

[[noreturn]] void refuse_reference(const std::string& message) {
    throw Error(ErrorCode::config, message);
}

bool is_name(std::string_view name) {
    const auto is_letter = [](char c) {
        return c == '_' || (c >= 'A' && c <= 'Z') || (c >= 'a' && c <= 'z');
    };
    return !name.empty() && is_letter(name.front()) && std::ranges::all_of(name, [&](char c) {
        return is_letter(c) || (c >= '0' && c <= '9');
    });
}

/// What stands between the brace that starts `text` and its partner.
std::string_view in_braces(std::string_view text) {
    std::size_t depth = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (text[at] == '{') {
            ++depth;
        } else if (text[at] == '}' && --depth == 0) {
            return text.substr(1, at - 1);
        }
    }
    refuse_reference("a \"${\" has no closing brace; to keep it as text, write \"$${\"");
}

}  // namespace

std::optional<std::string> environment_variable(const std::string& name) {
#ifdef _WIN32
    const wchar_t* value = _wgetenv(text_path(name).c_str());
    return value != nullptr ? std::optional(path_text(value)) : std::nullopt;
#else
    const char* value = std::getenv(name.c_str());
    return value != nullptr ? std::optional<std::string>(value) : std::nullopt;
#endif
}

Variables::Expanded Variables::expand(std::string_view text, std::size_t max_bytes) {
    Expanded out;
    append(out, text, max_bytes, 0);
    return out;
}

void Variables::append(Expanded& out, std::string_view text, std::size_t max_bytes, int depth) {
    if (depth > max_nesting) {
        refuse_reference("the defaults of variables are nested too deeply");
    }
    for (auto at = text.find("${"); at != std::string_view::npos; at = text.find("${")) {
        out.text += text.substr(0, at);
        if (at > 0 && text[at - 1] == '$') {
            out.text += '{';
            text.remove_prefix(at + 2);
            continue;
        }
        const auto reference = in_braces(text.substr(at + 1));
        text.remove_prefix(at + reference.size() + 3);
        const auto split = reference.find(":-");
        const std::string name(reference.substr(0, split));
        if (!is_name(name)) {
            refuse_reference(
                "expected ${NAME} or ${NAME:-default}; to keep \"${\" as text, write \"$${\"");
        }
        out.names += (out.names.empty() ? "${" : ", ${") + name + "}";

        const auto value = environment_variable(name);
        if (split != std::string_view::npos && value.value_or("").empty()) {
            append(out, reference.substr(split + 2), max_bytes, depth + 1);
        } else if (!value) {
            const auto remedy = " is not set; set it, or write ${" + name + ":-default}";
            refuse_reference(("the environment variable " + name).append(remedy));
        } else if (!is_utf8(*value)) {
            refuse_reference("the environment variable " + name + " is not UTF-8");
        } else {
            out.text += *value;
            values_[name] = *value;
        }
        if (out.text.size() > max_bytes) {
            refuse_reference("the configuration is too large once its variables are expanded");
        }
    }
    out.text += text;
}

std::string Variables::hide(std::string_view message) const {
    std::string out;
    while (!message.empty()) {
        std::string_view name;
        std::size_t longest = shortest_secret - 1;
        for (const auto& [variable, value] : values_) {
            if (value.size() > longest && message.starts_with(value)) {
                name = variable;
                longest = value.size();
            }
        }
        if (name.empty()) {
            out += message.front();
            message.remove_prefix(1);
        } else {
            out.append("${").append(name).append("}");
            message.remove_prefix(longest);
        }
    }
    return out;
}

}  // namespace sheaf::detail
