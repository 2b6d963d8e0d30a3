// Runs a test's work in several processes, each of which is this test program again. POSIX only.
#pragma once

#include <support/process/process.hpp>

#include <doctest/doctest.h>

#include <iostream>
#include <list>
#include <string>
#include <vector>

/// Defines the work of a child process: a test case that runs only when `in_processes` names it.
/// It first calls `await_start`. The name must have no comma, which doctest's filters split at.
#define CHILD_JOB(name) TEST_CASE("child job: " name* doctest::skip())

namespace sheaf::test {

struct JobInput {
    /// Which of the processes this is, from 0.
    int index = 0;
    std::vector<std::string> arguments;
};

/// In a child: returns once all of the processes are ready.
inline JobInput await_start() {
    std::cout << "ready\n" << std::flush;
    std::vector<std::string> lines;
    for (std::string line; std::getline(std::cin, line);) {
        lines.push_back(line);
    }
    const int index = std::stoi(lines.at(0));
    return {index, {lines.begin() + 1, lines.end()}};
}

/// Runs a CHILD_JOB in that many processes, which start it at the same moment. Gives how each
/// ended: its exit status, or its signal below zero. No argument may have a line break.
inline std::vector<int> in_processes(int count, const std::string& job,
                                     const std::vector<std::string>& arguments) {
    const std::vector<std::string> command{doctest::getContextOptions()->binary_name.c_str(),
                                           "--no-skip", "--minimal",
                                           "--test-case=child job: " + job};
    std::list<Process> children;
    for (int index = 0; index < count; ++index) {
        auto& child = children.emplace_back(command, ".", Stderr::inherited);
        child.write(std::to_string(index) + '\n');
        for (const auto& argument : arguments) {
            child.write(argument + '\n');
        }
        REQUIRE(child.read_line() == "ready");
    }
    for (auto& child : children) {
        child.close_input();
    }
    std::vector<int> endings;
    for (auto& child : children) {
        const auto exited = child.finish();
        // Doctest's report, if the job failed.
        std::cerr << exited.out;
        endings.push_back(exited.status);
    }
    return endings;
}

}  // namespace sheaf::test
