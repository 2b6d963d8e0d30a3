// The one place where input is unpacked and decoded: a buffer of UTF-8 over a source of bytes.
#pragma once

#include "text/decoder.hpp"
#include "text/gzip.hpp"
#include "text/source.hpp"

#include <cstdint>
#include <functional>
#include <limits>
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
    [[nodiscard]] bool ended() const { return ended_ && replays_.empty(); }

    /// Reads once, which may add nothing. Throws FatalError for bad gzip or a binary file.
    void fill();
    /// Reads until `text` has that size, or the input ends.
    void fill_to(std::size_t size);
    /// Whether `fill` can run without blocking, after at most `limit`.
    bool wait(std::chrono::milliseconds limit);

    /// Readers call this at their start and after each row that they could read. If gzip then
    /// unpacks to far more than `max_bytes` before the next call, `fill` refuses it as a bomb.
    void expect_row(std::size_t max_bytes) {
        allowance_ = std::max(std::uint64_t{64} << 20U, std::uint64_t{2} * max_bytes);
        unpacked_ = 0;
    }

    /// Runs `read`, and then gives the text that it consumed again, by way of `spool`.
    void look_ahead(std::unique_ptr<Spool> spool, const std::function<void()>& read);

private:
    void read_source();
    /// Sets the reader for gzip, or else the decoder. False until more has been read.
    bool read_start();

    Source& source_;
    std::unique_ptr<GzipReader> gzip_;
    std::unique_ptr<Decoder> decoder_;
    bool named_encoding_;
    bool signature_read_ = false;
    bool ended_ = false;
    std::vector<char> chunk_;
    std::string undecoded_;
    std::string buffer_;
    std::size_t begin_ = 0;
    std::uint64_t unpacked_ = 0;
    std::uint64_t allowance_ = std::numeric_limits<std::uint64_t>::max();
    /// Set during `look_ahead`.
    std::unique_ptr<Spool> recording_;
    /// Text that comes before the source's, the last first.
    std::vector<std::unique_ptr<Spool>> replays_;
};

/// Where the first LF or CR is, or npos.
std::size_t find_line_break(std::string_view text);
/// How many lines end in `text`, at LF, CRLF or CR.
std::size_t count_line_breaks(std::string_view text);

}  // namespace sheaf::cli
