// Cutting text into lines, in bounded memory.
#pragma once

#include "text/text_input.hpp"

#include <optional>

namespace sheaf::cli {

struct Line {
    /// Counts from 1, blank lines included.
    std::size_t number = 0;
    /// Valid until the reader is used again. Empty for a line that is too long.
    std::string_view text;
    bool too_long = false;
};

/// Lines end at LF, CRLF or CR. Blank ones are skipped.
class LineReader {
public:
    LineReader(TextInput& input, std::size_t max_bytes) : input_(input), max_bytes_(max_bytes) {
        input_.expect_row(max_bytes_);
    }

    /// Blocks. Gives nothing at the end.
    std::optional<Line> next();
    /// Whether `next` can run without blocking, after waiting at most `limit` for input.
    bool wait(std::chrono::milliseconds limit);

private:
    /// Looks for the next line in what has been read. True if `next` has its answer.
    bool scan();

    TextInput& input_;
    std::size_t max_bytes_;
    std::size_t number_ = 0;
    std::size_t scanned_ = 0;
    bool after_cr_ = false;
    bool overflowed_ = false;
    std::optional<Line> found_;
};

}  // namespace sheaf::cli
