#include "init/secrets.hpp"

#include "init/url_parts.hpp"
#include "init/variables.hpp"
#include "text/spelling.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

namespace sheaf::cli {
namespace {

/// From this length on, a secret is unlikely to be in a text by chance.
constexpr std::size_t distinctive_size = 8;

bool is_word_character(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') || c == '_';
}

bool is_secret_name(std::string_view name) {
    constexpr std::array<std::string_view, 12> words{"auth",    "token",  "secret",     "pass",
                                                     "pwd",     "key",    "credential", "cookie",
                                                     "session", "bearer", "signature",  "jwt"};
    const auto lower = lower_case(name);
    return std::ranges::any_of(
        words, [&](std::string_view word) { return lower.find(word) != std::string::npos; });
}

/// Whether all that could be secret comes from variables, as in "Bearer ${A}" or "a=${A}&b=${B}".
bool is_only_variables(std::string_view text) {
    for (std::size_t start = 0; start <= text.size();) {
        const auto stop = std::min(text.find_first_of("&;", start), text.size());
        auto part = trim(text.substr(start, stop - start));
        start = stop + 1;
        if (const auto label = part.find_first_of(" =$");
            label != std::string_view::npos && part.substr(label + 1).starts_with("${")) {
            part.remove_prefix(part[label] == '$' ? 0 : label + 1);
        }
        if (without_variables(part).find_first_not_of(" :") != std::string::npos) {
            return false;
        }
    }
    return true;
}

std::string variable_name_for(std::string_view name) {
    std::string variable = "SHEAF_";
    for (const char c : name) {
        const char upper = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
        variable += is_word_character(c) ? upper : '_';
    }
    return variable;
}

}  // namespace

bool is_secret_option(const std::vector<std::string>& path) {
    // Under `auth`, these say where and how a secret is sent.
    constexpr std::array<std::string_view, 5> harmless{"url", "path", "header", "scheme", "scope"};
    if (std::ranges::count(path, "headers") > 0) {
        return true;
    }
    return std::ranges::any_of(path, is_secret_name) &&
           std::ranges::count(harmless, path.back()) == 0;
}

std::string Secrets::protect_option(std::string_view text, const OptionPlace& place) {
    const auto value = expand_variables(text);
    const bool is_switch = (text == "true" || text == "false") && place.path.front() != "headers";
    const bool secret = is_secret_option(place.path) && !place.is_path() && !is_switch;
    const bool certain = secret && is_secret_name(place.path.back());
    learn_variables(text, certain);
    if (!secret) {
        return protect_source(text);
    }
    auto result = is_only_variables(text)
                      ? std::string(text)
                      : reference_to(value, place.path.back(),
                                     fmt::format("the value of {}", fmt::join(place.path, ".")));
    learn(value, is_only_variables(text) ? "" : variables_in(result).front(), certain);
    return result;
}

std::string Secrets::protect_source(std::string_view text) {
    const auto value = expand_variables(text);
    learn_variables(text, false);
    // A variable may hold a URL, whose parts a plugin can quote one by one.
    protect_urls(escape_variables(value));
    if (text.find(":-") != std::string_view::npos && !variables_in(text).empty() &&
        !private_url_parts(value).empty()) {
        return reference_to(value, "url", "the URL");
    }
    return protect_urls(text);
}

std::string Secrets::protect_urls(std::string_view text) {
    std::string out;
    std::size_t copied = 0;
    for (const auto& part : private_url_parts(text)) {
        const auto written = text.substr(part.start, part.size);
        if (is_only_variables(written)) {
            continue;
        }
        const bool is_user = part.kind == UrlPart::Kind::user;
        const bool is_query = part.kind == UrlPart::Kind::query;
        const std::string noun = is_user ? "user" : is_query ? "query" : "password";
        const auto value = expand_variables(written);
        const auto reference = reference_to(value, "url_" + noun, "the " + noun + " in the URL");
        // A user without a password is often a token.
        const bool certain = is_user ? text[part.start + part.size] == '@' : !is_query;
        learn(value, variables_in(reference).front(), certain);
        out.append(text.substr(copied, part.start - copied)).append(reference);
        copied = part.start + part.size;
    }
    return out.append(text.substr(copied));
}

std::string Secrets::protect_value(std::string_view literal) {
    const auto parts = private_url_parts(literal);
    std::string out;
    std::size_t copied = 0;
    for (std::size_t at = 0; at < literal.size();) {
        const auto* known = match(literal, at, true);
        // A part of a URL is replaced as a whole, below.
        const bool in_part = known != nullptr && std::ranges::any_of(parts, [&](const auto& part) {
                                 return at >= part.start && at < part.start + part.size &&
                                        known->value.size() < part.size;
                             });
        if (known == nullptr || in_part) {
            ++at;
            continue;
        }
        if (at > 0 && literal[at - 1] == '$') {
            // "$${" would not start a reference.
            return reference_to(std::string(literal), "secret", "a value that holds a secret");
        }
        out += escape_variables(literal.substr(copied, at - copied));
        out += known->variable.empty()
                   ? reference_to(known->value, "secret", "a secret that is part of another")
                   : "${" + known->variable + "}";
        copied = at += known->value.size();
    }
    out += escape_variables(literal.substr(copied));
    return protect_urls(out);
}

std::string Secrets::hide(std::string_view message) const {
    std::string out;
    for (std::size_t at = 0; at < message.size();) {
        if (const auto* known = match(message, at, false)) {
            out += known->variable.empty() ? "***" : "${" + known->variable + "}";
            at += known->value.size();
        } else {
            out += message[at++];
        }
    }
    auto parts = private_url_parts(out, " \t\n\"'");
    std::ranges::reverse(parts);
    for (const auto& part : parts) {
        if (!is_only_variables(std::string_view(out).substr(part.start, part.size))) {
            out.replace(part.start, part.size, "***");
        }
    }
    return out;
}

bool Secrets::shows_secret(std::string_view text) const {
    return std::ranges::any_of(known_, [&](const Known& known) {
        return known.certain && known.value.size() >= 2 * distinctive_size &&
               text.find(known.value) != std::string_view::npos;
    });
}

std::string Secrets::reference_to(const std::string& value, std::string_view name,
                                  std::string meaning) {
    const auto base = variable_name_for(name);
    for (int number = 1;; ++number) {
        const auto variable = number == 1 ? base : fmt::format("{}_{}", base, number);
        const auto ours = std::ranges::find(variables_, variable, &Variable::name);
        // A variable that is set to something else may be another backend's secret.
        if (ours == variables_.end() && get_variable(variable).value_or(value) == value) {
            set_variable(variable, value);
            variables_.push_back({variable, value, std::move(meaning)});
            return "${" + variable + "}";
        }
        if (ours != variables_.end() && ours->value == value) {
            return "${" + variable + "}";
        }
    }
}

void Secrets::learn(const std::string& value, const std::string& variable, bool certain) {
    const auto add = [&](std::string_view text, const std::string& holder, bool is_certain) {
        const auto same = std::ranges::find(known_, text, &Known::value);
        if (same != known_.end()) {
            same->certain = same->certain || is_certain;
            same->variable = same->variable.empty() ? holder : same->variable;
        } else if (!text.empty()) {
            known_.push_back({std::string(text), holder, is_certain});
        }
    };
    add(value, variable, certain);
    add(percent_decoded(value), "", certain);
    // A server may quote only the token of "Bearer token", or one value of "a=1&b=2".
    for (std::size_t start = 0; start < value.size();) {
        const auto stop = std::min(value.find_first_of("&;", start), value.size());
        const auto part = trim(std::string_view(value).substr(start, stop - start));
        if (const auto label = part.find_first_of(" ="); label != std::string_view::npos) {
            const bool is_certain = certain || is_secret_name(part.substr(0, label));
            add(part.substr(label + 1), "", is_certain);
            add(percent_decoded(part.substr(label + 1)), "", is_certain);
        }
        start = stop + 1;
    }
}

void Secrets::learn_variables(std::string_view text, bool certain) {
    for (const auto& name : variables_in(text)) {
        learn(get_variable(name).value_or(""), name, certain || is_secret_name(name));
    }
}

const Secrets::Known* Secrets::match(std::string_view text, std::size_t at, bool in_value) const {
    const Known* longest = nullptr;
    for (const auto& known : known_) {
        const auto size = known.value.size();
        if (!text.substr(at).starts_with(known.value)) {
            continue;
        }
        const bool is_whole_word =
            (at == 0 || !is_word_character(text[at - 1])) &&
            (at + size == text.size() || !is_word_character(text[at + size]));
        // A header such as "X-Tenant: users" must not turn a field's name into a variable.
        const bool counts = known.certain
                                ? size >= distinctive_size || (is_whole_word && size >= 3)
                                : is_whole_word && size >= (in_value ? distinctive_size : 4);
        if (counts && (longest == nullptr || size > longest->value.size())) {
            longest = &known;
        }
    }
    return longest;
}

}  // namespace sheaf::cli
