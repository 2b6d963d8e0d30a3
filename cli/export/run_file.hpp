// A sequence of texts in a temporary file.
#pragma once

#include "io/temporary_file.hpp"

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace sheaf::cli {

/// Write it, then rewind and read it as often as needed. Members throw FatalError.
class RunFile {
public:
    void write(std::string_view text);
    /// Writes out the buffer and frees it. More texts may follow.
    void flush();

    void rewind();
    [[nodiscard]] bool at_end() const noexcept { return unread_ == 0 && at_ == buffer_.size(); }
    void read(std::string& text);

private:
    void read_bytes(std::span<char> into);

    TemporaryFile file_;
    /// Texts are short, and stdio would take a lock for each.
    std::string buffer_;
    std::size_t at_ = 0;
    std::uint64_t written_ = 0;
    std::uint64_t unread_ = 0;
    bool writing_ = true;
};

}  // namespace sheaf::cli
