// Standard error: messages, and progress where a person is watching.
#pragma once

#include <chrono>
#include <cstdint>
#include <exception>
#include <optional>
#include <string>
#include <string_view>

namespace sheaf::cli {

/// On Windows, makes the standard streams pass UTF-8 through unchanged.
void prepare_standard_streams();

/// Each writes whole lines, from any thread. Control characters, which may come from a file or a
/// backend, become "?". `print_diagnostic` puts the program's name in front.
void print_message(std::string_view text);
void print_diagnostic(std::string_view text);

/// The message, behind its code if it is a sheaf::Error.
std::string describe(const std::exception& error);

/// As in "1 row" and "2 rows".
std::string format_count(std::uint64_t count, std::string_view noun);

/// A line that redraws itself. It shows nothing unless standard error is a terminal.
class Progress {
public:
    /// `noun` is what is counted, in the singular.
    explicit Progress(std::string noun, bool enabled = true);
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;
    ~Progress();

    /// Cheap enough to call for every row. `fraction` is from 0 to 1, if it is known.
    void update(std::uint64_t count, std::optional<double> fraction = {});

private:
    std::string noun_;
    bool visible_;
    std::chrono::steady_clock::time_point next_;
};

bool output_is_terminal();

}  // namespace sheaf::cli
