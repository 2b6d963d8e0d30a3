// The one place where input is decoded: a buffer of UTF-8 over a source of bytes.
#pragma once

#include "text/decoder.hpp"
#include "text/source.hpp"

#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::cli {

class TextInput {
public:
    /// A byte-order mark overrules `encoding`. Throws FatalError for an unknown one.
    /// `on_guess` is called once if, with neither, some text is taken for Windows-1252.
    explicit TextInput(
        Source& source, std::string_view encoding = {}, std::function<void()> on_guess = [] {});

    /// What has been read and not consumed. It stays valid until the next fill.
    [[nodiscard]] std::string_view text() const { return std::string_view(buffer_).substr(begin_); }
    void consume(std::size_t size) { begin_ += size; }
    /// Whether `text` is all that is left.
    [[nodiscard]] bool ended() const { return ended_; }

    /// Reads once, which may add nothing.
    void fill();
    /// Reads until `text` has that size, or the input ends.
    void fill_to(std::size_t size);
    /// Whether `fill` can run without blocking, after at most `limit`.
    bool wait(std::chrono::milliseconds limit) { return ended_ || source_.wait(limit); }

private:
    Source& source_;
    std::unique_ptr<Decoder> decoder_;
    bool named_encoding_;
    bool signature_read_ = false;
    bool ended_ = false;
    std::vector<char> chunk_;
    std::string undecoded_;
    std::string buffer_;
    std::size_t begin_ = 0;
};

/// How many lines end in `text`, at LF, CRLF or CR.
std::size_t count_line_breaks(std::string_view text);

}  // namespace sheaf::cli
