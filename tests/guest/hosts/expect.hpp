// How a host reports a failure. It works in any thread, and in a forked child.
#pragma once

#include <cstdio>
#include <cstdlib>
#include <string>

namespace guest {

/// Ends the process without its clean-up, which might hang and hide the message.
[[noreturn]] inline void fail(const std::string& message) {
    (void)std::fputs(("FAILED: " + message + '\n').c_str(), stderr);
    std::_Exit(1);
}

inline void expect(bool holds, const std::string& expectation) {
    if (!holds) {
        fail("expected that " + expectation);
    }
}

}  // namespace guest
