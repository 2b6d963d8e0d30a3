// fmt, as a copy of the core's own. The core includes fmt through this header alone.
//
// The core is linked into a host that may have any other release of fmt, built with any macros. In
// a namespace of its own, this copy shares no symbol with that one, and needs no library.
#pragma once

#define FMT_HEADER_ONLY 1
#define FMT_BEGIN_NAMESPACE \
    namespace fmt {         \
    inline namespace sheaf_copy {
#define FMT_END_NAMESPACE \
    }                     \
    }

#include <fmt/format.h>
#include <fmt/ranges.h>
