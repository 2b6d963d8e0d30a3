// For hosts that define a function of the C library themselves, to watch or disturb its callers.
#pragma once

#include <dlfcn.h>

namespace guest {

template <class Function>
Function* system_function(const char* name) {
    return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name));
}

}  // namespace guest
