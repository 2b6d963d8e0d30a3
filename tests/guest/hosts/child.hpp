// Forked children that run a function.
#pragma once

#include "expect.hpp"

#include <sys/wait.h>
#include <unistd.h>

#include <cstdlib>
#include <exception>
#include <functional>
#include <string>

namespace guest {

/// The child ends through exit(), with all of the process's clean-up, or by SIGALRM if it hangs.
inline pid_t start_child(const std::function<void()>& function) {
    const pid_t child = fork();
    expect(child >= 0, "fork() succeeds");
    if (child > 0) {
        return child;
    }
    alarm(60);
    try {
        function();
    } catch (const std::exception& error) {
        fail(std::string("in a child: ") + error.what());
    }
    std::exit(0);
}

inline void await_child(pid_t child) {
    int status = 0;
    expect(waitpid(child, &status, 0) == child, "the child can be waited for");
    expect(!WIFSIGNALED(status) || WTERMSIG(status) != SIGALRM, "the child does not hang");
    expect(status == 0, "the child succeeds; its wait status is " + std::to_string(status));
}

inline void run_in_child(const std::function<void()>& function) {
    await_child(start_child(function));
}

}  // namespace guest
