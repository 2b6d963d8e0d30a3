// Runs a test's work in several processes. POSIX only.
#pragma once

#include <doctest/doctest.h>

#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <exception>
#include <functional>
#include <tuple>
#include <vector>

namespace sheaf::test {

/// Runs `work` in that many processes, which start at the same moment. Gives how each ended: its
/// exit status, or its signal below zero. The caller must have no store or connection open.
inline std::vector<int> in_processes(int count, const std::function<void(int)>& work) {
    std::array<int, 2> gate{};
    REQUIRE(pipe(gate.data()) == 0);
    std::vector<pid_t> children;
    for (int index = 0; index < count; ++index) {
        const auto child = fork();
        REQUIRE(child >= 0);
        if (child == 0) {
            close(gate[1]);
            char byte = 0;
            std::ignore = read(gate[0], &byte, 1);
            try {
                work(index);
            } catch (const std::exception& error) {
                std::fprintf(stderr, "process %d: %s\n", index, error.what());
                _exit(1);
            }
            _exit(0);
        }
        children.push_back(child);
    }
    close(gate[0]);
    close(gate[1]);
    std::vector<int> endings;
    for (const auto child : children) {
        int status = 0;
        waitpid(child, &status, 0);
        endings.push_back(WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status));
    }
    return endings;
}

}  // namespace sheaf::test
