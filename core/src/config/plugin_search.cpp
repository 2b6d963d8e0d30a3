#include "config/plugin_search.hpp"

#include "config/encoding.hpp"
#include "config/plugin_options.hpp"
#include "config/suggest.hpp"
#include "config/variables.hpp"

#include <sheaf/json.hpp>

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#ifdef __linux__
#include <dlfcn.h>
#include <link.h>
#elif defined(_WIN32)
#include <windows.h>
#elif defined(__APPLE__)
#include <mach-o/dyld.h>
#endif

namespace sheaf::detail {
namespace {

namespace fs = std::filesystem;

#ifdef _WIN32
constexpr std::string_view suffix = ".dll";
constexpr char list_separator = ';';
#else
constexpr std::string_view suffix = ".so";
constexpr char list_separator = ':';
#endif
constexpr std::string_view prefix = "sheaf_";

/// The folders named "sheaf" on the run path of the program or library that holds the core. The
/// CMake package and the pkg-config file put the installation's there, wherever it has been moved.
std::vector<fs::path> linked_folders() {
    std::vector<fs::path> folders;
#ifdef __GLIBC__
    Dl_info symbol{};
    void* self = nullptr;
    Dl_serinfo sizes{};
    if (dladdr1(prefix.data(), &symbol, &self, RTLD_DL_LINKMAP) == 0 ||
        dlinfo(self, RTLD_DI_SERINFOSIZE, &sizes) != 0) {
        return folders;
    }
    // The first one is the header. The others are room for the entries and their text.
    std::vector<Dl_serinfo> list((sizes.dls_size / sizeof sizes) + 1, sizes);
    if (dlinfo(self, RTLD_DI_SERINFO, list.data()) == 0) {
        const Dl_serpath* first = list.front().dls_serpath;
        for (const auto& entry : std::span(first, sizes.dls_cnt)) {
            if (const fs::path folder = entry.dls_name;
                folder.is_absolute() && folder.filename() == "sheaf") {
                std::error_code ignored;
                folders.push_back(fs::weakly_canonical(folder, ignored));
            }
        }
    }
#endif
    return folders;
}

/// The running program's file, or an empty path if the system does not tell.
fs::path program_file() {
    [[maybe_unused]] constexpr std::uint32_t longest = 32'768;
    [[maybe_unused]] std::error_code ignored;
#ifdef _WIN32
    std::wstring name(longest, L'\0');
    name.resize(GetModuleFileNameW(nullptr, name.data(), longest));
    return name;
#elif defined(__APPLE__)
    std::string name(longest, '\0');
    auto size = longest;
    return _NSGetExecutablePath(name.data(), &size) == 0 ? fs::canonical(name.c_str(), ignored)
                                                         : "";
#else
    return fs::read_symlink("/proc/self/exe", ignored);
#endif
}

/// Where a bare name is looked for, in order.
std::vector<fs::path> search_folders(const Config& config) {
    std::vector<fs::path> folders;
    // To a shell an empty entry means the working directory. Here it means nothing.
    const auto add = [&](const fs::path& folder, const fs::path& base) {
        if (!folder.empty() && std::ranges::count(folders, anchored(folder, base)) == 0) {
            folders.push_back(anchored(folder, base));
        }
    };
    for (const auto& folder : config.plugin_paths) {
        add(folder, config.base_directory);
    }
    const auto list = environment_variable("SHEAF_PLUGIN_PATH").value_or("");
    for (std::size_t start = 0; start < list.size();) {
        const auto stop = std::min(list.find(list_separator, start), list.size());
        add(text_path(list.substr(start, stop - start)), {});
        start = stop + 1;
    }
    for (const auto& folder : linked_folders()) {
        add(folder, {});
    }
    if (const auto program = program_file(); !program.empty()) {
        add(program.parent_path().parent_path() / "lib" / "sheaf", {});
    }
#ifdef SHEAF_PLUGIN_DIR
    if (const auto installed = text_path(SHEAF_PLUGIN_DIR); installed.is_absolute()) {
        add(installed, {});
    }
#endif
    return folders;
}

/// The bare names of the plugins in these folders.
std::vector<std::string> plugins_in(const std::vector<fs::path>& folders) {
    std::vector<std::string> names;
    for (const auto& folder : folders) {
        std::error_code failure;
        for (fs::directory_iterator file(folder, failure); !failure && file != end(file);
             file.increment(failure)) {
            const auto name = path_text(file->path().filename());
            if (name.starts_with(prefix) && name.ends_with(suffix)) {
                names.push_back(path_text(file->path().stem()).substr(prefix.size()));
            }
        }
    }
    std::ranges::sort(names);
    names.erase(std::ranges::unique(names).begin(), names.end());
    return names;
}

}  // namespace

std::vector<std::string> library_names(const Config& config) {
    return plugins_in(search_folders(config));
}

fs::path find_library(const PluginConfig& plugin, const Config& config) {
    const auto given = text_path(plugin.library);
    const bool has_suffix = given.extension() == ".so" || given.extension() == ".dll";
    const auto file_name = plugin.library + std::string(has_suffix ? "" : suffix);
    std::vector<fs::path> folders;
    std::vector<fs::path> candidates;
    if (given.has_parent_path() || (has_suffix && !config.base_directory.empty())) {
        candidates.push_back(anchored(given, config.base_directory));
        if (!has_suffix) {
            candidates.push_back(anchored(text_path(file_name), config.base_directory));
        }
    }
    if (!given.has_parent_path()) {
        folders = search_folders(config);
        for (const auto& folder : folders) {
            candidates.push_back(folder /
                                 text_path(std::string(has_suffix ? "" : prefix) + file_name));
        }
    }

    std::vector<std::string> tried;
    for (const auto& candidate : candidates) {
        std::error_code failure;
        const auto status = fs::status(candidate, failure);
        if (fs::is_regular_file(status)) {
            return candidate;
        }
        tried.push_back(path_text(candidate));
        if (status.type() != fs::file_type::not_found) {
            tried.back() += " (" + (failure ? failure.message() : "not a file") + ")";
        }
    }
    throw plugin_error(plugin, "cannot find the library " + quote(plugin.library) + "; tried " +
                                   joined(tried) +
                                   did_you_mean(plugin.library, plugins_in(folders)));
}

}  // namespace sheaf::detail
