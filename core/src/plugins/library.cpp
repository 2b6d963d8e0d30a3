#include "plugins/library.hpp"

#include "config/encoding.hpp"
#include "config/plugin_options.hpp"
#include "config/suggest.hpp"
#include "config/variables.hpp"

#include <sheaf/json.hpp>

#include <boost/dll/runtime_symbol_info.hpp>
#include <boost/dll/shared_library.hpp>

#include <algorithm>
#include <cstddef>
#include <fstream>
#include <mutex>
#include <set>
#include <span>
#include <string>
#include <vector>

#ifdef __linux__
#include <dlfcn.h>
#include <link.h>
#endif

namespace sheaf::detail {
namespace {

namespace fs = std::filesystem;

#ifdef _WIN32
constexpr std::string_view suffix = ".dll";
constexpr char list_separator = ';';
// So that the libraries which a plugin needs are found beside it.
constexpr auto load_mode = boost::dll::load_mode::load_with_altered_search_path;
#else
constexpr std::string_view suffix = ".so";
constexpr char list_separator = ':';
constexpr auto load_mode = boost::dll::load_mode::rtld_now;
#endif

constexpr std::string_view prefix = "sheaf_";
constexpr const char* entry_name = "sheaf_plugin_entry";
/// The descriptor of ABI 1, which stays enough however the struct grows.
constexpr std::size_t least_descriptor_size =
    offsetof(sheaf_plugin, destroy) + sizeof(sheaf_plugin::destroy);

/// The folders named "sheaf" on the run path of the program or library that holds the core. The
/// CMake package and the pkg-config file put the installation's there, wherever it has been moved.
std::vector<fs::path> linked_folders() {
    std::vector<fs::path> folders;
#ifdef __GLIBC__
    Dl_info symbol{};
    void* self = nullptr;
    Dl_serinfo sizes{};
    if (dladdr1(entry_name, &symbol, &self, RTLD_DL_LINKMAP) == 0 ||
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
    std::error_code failure;
    if (const auto program = boost::dll::program_location(failure); !failure) {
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
    return names;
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

/// The system's loader maps a half-copied library without a word, and the process dies reading it.
bool is_cut_short([[maybe_unused]] const fs::path& path) {
#ifdef __linux__
    std::error_code failure;
    const auto size = fs::file_size(path, failure);
    std::ifstream in(path, std::ios::binary);
    ElfW(Ehdr) header{};
    ElfW(Phdr) segment{};
    in.read(reinterpret_cast<char*>(&header), sizeof header);
    if (failure || std::string_view(reinterpret_cast<char*>(header.e_ident), SELFMAG) != ELFMAG ||
        header.e_phentsize != sizeof segment) {
        return false;
    }
    in.seekg(static_cast<std::streamoff>(header.e_phoff));
    for (int i = 0; i < header.e_phnum; ++i) {
        if (!in.read(reinterpret_cast<char*>(&segment), sizeof segment) ||
            (segment.p_type == PT_LOAD && segment.p_offset + segment.p_filesz > size)) {
            return true;
        }
    }
#endif
    return false;
}

std::string loader_message([[maybe_unused]] const std::error_code& failure) {
#ifndef _WIN32
    if (const char* message = dlerror()) {
        return message;
    }
#endif
    return failure.message();
}

/// A library's threads, thread-locals and exit handlers may outlive any instance, and even a
/// failed load, so none is ever closed.
const boost::dll::shared_library& keep_mapped(boost::dll::shared_library library) {
    static std::mutex mutex;
    static auto& libraries = *new std::set<boost::dll::shared_library>();
    const std::scoped_lock lock(mutex);
    return *libraries.insert(std::move(library)).first;
}

/// Why this host cannot use the descriptor, or nothing.
std::string defect_of(const sheaf_plugin* descriptor) {
    const auto ours = std::to_string(SHEAF_ABI_VERSION);
    if (descriptor == nullptr) {
        return "it gave no descriptor for ABI version " + ours + "; it may need a newer Sheaf";
    }
    if (descriptor->size >= offsetof(sheaf_plugin, name) &&
        (descriptor->abi_version < 1 || descriptor->abi_version > SHEAF_ABI_VERSION)) {
        return "it was built for ABI version " + std::to_string(descriptor->abi_version) +
               ", and this host has ABI version " + ours;
    }
    if (descriptor->size < least_descriptor_size) {
        return "its descriptor is too short; set its size to sizeof(sheaf_plugin)";
    }
    if (descriptor->name == nullptr || descriptor->version == nullptr) {
        return "its descriptor has no name or no version";
    }
    return descriptor->create == nullptr ? "its descriptor has no create function" : "";
}

}  // namespace

Library load_library(const PluginConfig& plugin, const Config& config) {
    if (plugin.descriptor != nullptr) {
        if (const auto defect = defect_of(plugin.descriptor); !defect.empty()) {
            throw plugin_error(plugin, defect);
        }
        return {{}, plugin.descriptor};
    }

    const auto path = find_library(plugin, config);
    const auto unusable = [&](const std::string& cause) {
        return plugin_error(plugin, "cannot load " + path_text(path) + ": " + cause);
    };
    if (is_cut_short(path)) {
        throw unusable("the file is cut short");
    }
    std::error_code failure;
    boost::dll::shared_library opened(path, load_mode, failure);
    if (failure) {
        auto message = loader_message(failure);
        if (const auto repeated = path_text(path) + ": "; message.starts_with(repeated)) {
            message.erase(0, repeated.size());
        }
        throw unusable(message);
    }
    const auto& library = keep_mapped(std::move(opened));
    if (!library.has(entry_name)) {
        throw unusable(std::string("it is no Sheaf plugin, as it does not export ") + entry_name);
    }
    const auto* descriptor = library.get<sheaf_plugin_entry_fn>(entry_name)(SHEAF_ABI_VERSION);
    if (const auto defect = defect_of(descriptor); !defect.empty()) {
        throw unusable(defect);
    }
    return {path, descriptor};
}

}  // namespace sheaf::detail
