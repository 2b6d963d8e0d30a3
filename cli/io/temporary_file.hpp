// A private file for data that does not fit in memory.
#pragma once

#include "io/files.hpp"

#include <span>

namespace sheaf::cli {

/// It lies in the system's temporary folder, and the system removes it however the process ends.
/// Write it, then rewind and read it as often as needed. Throws FatalError.
class TemporaryFile {
public:
    TemporaryFile();

    void write(std::string_view bytes);
    void rewind();
    /// Fills all of `into`.
    void read(std::span<char> into);

private:
    [[noreturn]] void throw_error(std::string_view verb) const;

    std::filesystem::path folder_;
    File file_;
    bool writing_ = true;
};

}  // namespace sheaf::cli
