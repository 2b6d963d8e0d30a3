// A child process. This is the one part of the command line's tests that depends on the system.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::test {

struct Exited {
    /// The exit status, or 128 and the number of the signal.
    int status = 0;
    std::string out;
    std::string err;
};

/// Its three standard streams are pipes. Members throw if it falls silent for two minutes.
class Process {
public:
    /// `command` starts with the program's path. With `terminal`, standard error is one.
    Process(const std::vector<std::string>& command, const std::filesystem::path& folder,
            bool terminal = false);
    Process(const Process&) = delete;
    Process& operator=(const Process&) = delete;
    /// Kills it, unless it has finished.
    ~Process();

    void write(std::string_view bytes);
    /// The next line of standard output, without its end.
    std::string read_line();
    /// The most memory that it has held so far, in KiB. It must still be running.
    [[nodiscard]] long peak_memory() const;
    /// Ends its input, and waits. Lines that were read are not in the result.
    Exited finish();

private:
    class Descriptor {
    public:
        Descriptor() = default;
        Descriptor(const Descriptor&) = delete;
        Descriptor& operator=(const Descriptor&) = delete;
        ~Descriptor() { reset(); }

        void reset(int number = -1);
        [[nodiscard]] int get() const { return number_; }

    private:
        int number_ = -1;
    };

    /// Waits until a stream is ready, and moves what it can. Takes what it wrote off `input`.
    void pump(std::string_view& input);

    int id_ = 0;
    Descriptor in_;
    Descriptor out_;
    Descriptor err_;
    Exited result_;
    std::size_t lines_read_to_ = 0;
};

}  // namespace sheaf::test
