// Hints for the few loops that every operation passes through. They are worth a sixth of a find.
#pragma once

#include <cstddef>

/// Inlines all that the function calls and that the compiler can see.
#if defined(__GNUC__) && defined(__OPTIMIZE__)
#define SHEAF_FLATTEN [[gnu::flatten]]
#else
#define SHEAF_FLATTEN
#endif

/// Keeps a rare or long way out of a flattened function.
#if defined(__GNUC__)
#define SHEAF_NOINLINE [[gnu::noinline]]
#else
#define SHEAF_NOINLINE
#endif

namespace sheaf::detail {

/// Asks for memory that a loop is about to reach. It pays once a batch outgrows the cache.
template <class T>
void prefetch([[maybe_unused]] const T* object) noexcept {
#if defined(__GNUC__)
    constexpr std::size_t size = sizeof(T);
#pragma GCC unroll 8
    for (std::size_t offset = 0; offset < size; offset += 64) {
        __builtin_prefetch(reinterpret_cast<const char*>(object) + offset, 1);
    }
#endif
}

}  // namespace sheaf::detail
