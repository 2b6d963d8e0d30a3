#include "plugin_host/shared_library.hpp"

#include <stdexcept>
#include <string>
#include <system_error>

#ifdef _WIN32
#include <windows.h>
#else
#include <dlfcn.h>
#endif

namespace sheaf::detail {

void* load_symbol(const std::filesystem::path& library, const char* name) {
    // The loader would search its own folders for a relative path.
    auto path = std::filesystem::absolute(library);
#ifdef _WIN32
    // With this flag, the libraries that a plugin needs are found beside it.
    const HMODULE handle =
        LoadLibraryExW(path.make_preferred().c_str(), nullptr, LOAD_WITH_ALTERED_SEARCH_PATH);
    if (handle == nullptr) {
        throw std::runtime_error(std::system_category().message(static_cast<int>(GetLastError())));
    }
    return reinterpret_cast<void*>(GetProcAddress(handle, name));
#else
    void* handle = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
    if (handle == nullptr) {
        std::string message = dlerror();
        if (const auto repeated = path.native() + ": "; message.starts_with(repeated)) {
            message.erase(0, repeated.size());
        }
        throw std::runtime_error(message);
    }
    return dlsym(handle, name);
#endif
}

}  // namespace sheaf::detail
