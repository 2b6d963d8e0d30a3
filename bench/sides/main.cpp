// Runs one side once, and prints its report for measure.py.
#include "side.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <exception>
#include <ranges>

int main(int count, char** arguments) try {
    const auto& sides = sheaf::bench::sides();
    if (count != 4 || !sides.contains(arguments[1])) {
        fmt::print(stderr, "usage: sheaf_bench SIDE SIZE FOLDER\nsides: {}\n",
                   fmt::join(std::views::keys(sides), " "));
        return 2;
    }
    const auto report =
        sides.at(arguments[1])({std::stoul(arguments[2]), std::filesystem::absolute(arguments[3])});
    fmt::print(R"({{"operations":{},"seconds":[{}],"check":{},"latencies":[{}],"requests":{},)"
               R"("calls":{},"examined":{},"peer_seconds":[{}]}})"
               "\n",
               report.operations, fmt::join(report.seconds, ","), report.check,
               fmt::join(report.latencies, ","),
               report.requests ? std::to_string(*report.requests) : "null",
               report.calls ? std::to_string(*report.calls) : "null",
               report.examined ? std::to_string(*report.examined) : "null",
               fmt::join(report.peer_seconds, ","));
    return 0;
} catch (const std::exception& error) {
    fmt::print(stderr, "sheaf_bench: {}\n", error.what());
    return 1;
}
