#include "check/findings.hpp"

#include "io/terminal.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace sheaf::cli {
namespace {

void require_in_answer(bool holds, std::string_view rule) {
    if (!holds) {
        throw Error(ErrorCode::plugin, fmt::format("the plugin's answer is malformed: {}", rule));
    }
}

void read_answer(const Item& answer, Findings& findings) {
    require_in_answer(answer["findings"].type() == Json::Type::array,
                      R"("findings" must be an array)");
    for (const auto& finding : answer["findings"]) {
        const auto level = finding.value["level"];
        const auto text = finding.value["text"];
        require_in_answer(
            level.is_string("ok") || level.is_string("note") || level.is_string("problem"),
            R"(a finding's "level" must be ok, note or problem)");
        require_in_answer(text.type() == Json::Type::string, R"(a finding needs a "text")");
        findings.add(level.string(), text.string());
    }
    const auto names = answer["collections"];
    require_in_answer(!names.exists() || names.type() == Json::Type::array,
                      R"("collections" must be an array)");
    for (const auto& name : names) {
        require_in_answer(name.value.type() == Json::Type::string,
                          R"("collections" must hold strings)");
        findings.collections.push_back(name.value.string());
    }
}

Findings run_check_hook(const Store& store, const std::string& entry, std::string_view collection) {
    Findings findings;
    try {
        read_answer(store.check(entry, collection).get(), findings);
    } catch (const Error& error) {
        findings.add("problem", describe(error));
    }
    return findings;
}

}  // namespace

void Findings::add(std::string_view level, std::string_view text) {
    problems += level == "problem" ? 1U : 0U;
    const auto label = fmt::format("  {}: ", level);
    lines += label;
    for (const char c : text.substr(0, text.find_last_not_of("\r\n") + 1)) {
        if (c == '\r') {
            continue;
        }
        if (c != '\n' && lines.ends_with('\n')) {
            lines.append(label.size(), ' ');
        }
        // The text may quote a backend, which must not be able to control the terminal.
        const bool is_control = static_cast<unsigned char>(c) < 0x20 && c != '\n' && c != '\t';
        lines += is_control ? '?' : c;
    }
    lines += '\n';
}

bool has_check_hook(const PluginInfo& entry) {
    return std::ranges::count(entry.hooks, Hook::check) > 0;
}

Findings ask_entry(const Store& store, const PluginInfo& entry) {
    if (!has_check_hook(entry)) {
        return {};
    }
    auto findings = run_check_hook(store, entry.name, {});
    std::erase_if(findings.collections, [&](const std::string& name) {
        try {
            static_cast<void>(store.collection(name));
            return false;
        } catch (const Error& error) {
            findings.add("problem", fmt::format("{}: {}", sheaf::quote(name), error.what()));
            return true;
        }
    });
    return findings;
}

Findings probe_collection(const Store& store, const std::string& entry, std::string_view name) {
    auto findings = run_check_hook(store, entry, name);
    if (findings.lines.empty()) {
        findings.add("ok", "the probe has nothing to report");
    }
    return findings;
}

}  // namespace sheaf::cli
