// Hints for the few loops that every operation passes through. They are worth a sixth of a find.
#pragma once

/// Inlines all that the function calls and that the compiler can see.
#if defined(__GNUC__) && defined(__OPTIMIZE__)
#define SHEAF_FLATTEN [[gnu::flatten]]
#else
#define SHEAF_FLATTEN
#endif

/// Keeps a rare or long way out of a flattened function.
#if defined(__GNUC__)
#define SHEAF_APART [[gnu::noinline]]
#else
#define SHEAF_APART
#endif
