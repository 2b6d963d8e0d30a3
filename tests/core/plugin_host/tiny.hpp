// Where the plugins of plugins/ are, and short ways to load them.
#pragma once

#include <core/config/reading.hpp>
#include <support/files.hpp>

#include <sheaf/store.hpp>

#include <filesystem>
#include <string>

namespace sheaf::test {

inline std::string file_of(const std::string& name) {
#ifdef _WIN32
    return "sheaf_" + name + ".dll";
#else
    return "sheaf_" + name + ".so";
#endif
}

inline std::filesystem::path tiny(const std::string& name) {
    return std::filesystem::canonical(binary_dir() / "tests" / "tiny" / file_of(name));
}

/// A path as messages show it.
inline std::string shown(const std::filesystem::path& path) {
    const auto text = path.u8string();
    return {text.begin(), text.end()};
}

/// A configuration whose one entry, "db", has its library on line 3.
inline Config with_library(const std::filesystem::path& library, const std::string& more = "") {
    return parsed("plugins:\n- name: db\n  library: " + quote(shown(library)) + "\n" + more);
}

/// "<code>: <message>", or "ok".
inline std::string opening(const Config& config) {
    return thrown([&] { Store::open(config); });
}

}  // namespace sheaf::test
