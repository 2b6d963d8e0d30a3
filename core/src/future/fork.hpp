// A store in a child process, where its threads are gone and its locks may be held for good.
//
// The core's function-local statics are all initialised as the program loads. One that a thread was
// initialising at a fork() would block the child for good. And fork() then takes the core's mutexes
// last, after the plugins' handlers have waited for their threads.
#pragma once

#include <sheaf/detail/state.hpp>
#include <sheaf/sdk/fork.hpp>

namespace sheaf::detail {

/// Whether the store was opened before a fork() that made this process. Whatever takes one of the
/// store's locks for the host asks this first.
inline bool is_inherited(const Context& context) noexcept {
    return context.generation() != fork_generation();
}

inline Error inherited_error() {
    return {ErrorCode::closed,
            "the store was opened before fork() and belongs to the parent process; open a new "
            "store in the child"};
}

inline void throw_if_inherited(const Context& context) {
    if (is_inherited(context)) {
        throw inherited_error();
    }
}

}  // namespace sheaf::detail
