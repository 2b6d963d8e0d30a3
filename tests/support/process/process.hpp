// A child process. Every test that starts a program does it through this class.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::test {

struct Exited {
    /// The exit status or, below zero, the signal that ended the process.
    int status = 0;
    std::string out;
    std::string err;
};

/// Where a child's standard error goes.
enum class Stderr : std::uint8_t {
    /// Through a pipe, into `Exited::err`.
    captured,
    /// Through a pseudo-terminal, into `Exited::err`. Not on Windows.
    terminal,
    /// To the test's own. For a child that runs on while the test does not read from it.
    inherited,
};

/// Its standard input and output are pipes. Members throw if it falls silent for two minutes.
class Process {
public:
    /// `command` is UTF-8, and starts with the program's path. It runs in `folder`.
    explicit Process(const std::vector<std::string>& command,
                     const std::filesystem::path& folder = ".", Stderr errors = Stderr::captured);
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;
    /// Kills it, unless it has ended.
    ~Process();

    /// What the child no longer reads is dropped.
    void write(std::string_view bytes);
    void close_input();
    /// The next line of standard output, without its end.
    std::string read_line();

    [[nodiscard]] bool running();
    /// Closes its input, and waits. Lines that were read are not in the result.
    Exited finish();

#ifndef _WIN32
    /// For SIGSTOP, it returns once every thread of the child has stopped.
    void send_signal(int number);
    /// The most memory that it has held so far, in KiB. It must still be running. Needs /proc.
    [[nodiscard]] long peak_memory() const;
#endif

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace sheaf::test
