// What a plugin's check hook reports, read and put into words.
#pragma once

#include <sheaf/store.hpp>

#include <cstddef>
#include <string>
#include <vector>

namespace sheaf::cli {

struct Findings {
    /// `level` is "ok", "note" or "problem".
    void add(std::string_view level, std::string_view text);

    /// Whole, indented lines. A finding's later lines stand under the text of its first.
    std::string lines;
    std::size_t problems = 0;
    /// Further collections that an entry's options describe.
    std::vector<std::string> collections;
};

bool has_check_hook(const PluginInfo& entry);

// In both, a failure or a malformed answer is a problem.

/// Empty for an entry without the hook.
Findings ask_entry(const Store& store, const PluginInfo& entry);
/// It has at least one line.
Findings probe_collection(const Store& store, const std::string& entry, std::string_view name);

}  // namespace sheaf::cli
