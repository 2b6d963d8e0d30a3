#include "plugin_host/library.hpp"

#include "plugin_host/shared_library.hpp"
#include "text/paths.hpp"

#include <cstddef>
#include <fstream>
#include <stdexcept>
#include <string>

#ifdef __linux__
#include <link.h>
#endif

namespace sheaf::detail {
namespace {

namespace fs = std::filesystem;

constexpr const char* entry_name = "sheaf_plugin_entry";
/// The descriptor of ABI 1, which stays enough however the struct grows.
constexpr std::size_t least_descriptor_size =
    offsetof(sheaf_plugin, destroy) + sizeof(sheaf_plugin::destroy);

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

Library linked_library(const sheaf_plugin& descriptor) {
    if (const auto defect = defect_of(&descriptor); !defect.empty()) {
        throw PluginFailure(defect);
    }
    return {{}, &descriptor};
}

Library load_library(const fs::path& path) {
    const auto unusable = [&](const std::string& cause) {
        return PluginFailure("cannot load " + path_text(path) + ": " + cause);
    };
    if (is_cut_short(path)) {
        throw unusable("the file is cut short");
    }
    void* entry = nullptr;
    try {
        entry = load_symbol(path, entry_name);
    } catch (const std::runtime_error& failure) {
        throw unusable(failure.what());
    }
    if (entry == nullptr) {
        throw unusable(std::string("it is no Sheaf plugin, as it does not export ") + entry_name);
    }
    const auto* descriptor = reinterpret_cast<sheaf_plugin_entry_fn*>(entry)(SHEAF_ABI_VERSION);
    if (const auto defect = defect_of(descriptor); !defect.empty()) {
        throw unusable(defect);
    }
    return {path, descriptor};
}

}  // namespace sheaf::detail
