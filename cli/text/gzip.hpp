// Reading and writing gzip a piece at a time, in constant memory.
#pragma once

#include "text/source.hpp"

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

struct z_stream_s;  // NOLINT(readability-identifier-naming): zlib fixes the name.

namespace sheaf::cli {

inline constexpr std::string_view gzip_magic = "\x1F\x8B";

/// Unpacks one or more gzip members, which zeros may follow.
class GzipReader {
public:
    /// `start` is what has already been read from `source`.
    GzipReader(Source& source, std::string_view start);
    GzipReader(const GzipReader&) = delete;
    GzipReader& operator=(const GzipReader&) = delete;
    ~GzipReader();

    /// Reads the source at most once, so it may give 0 before the end. Throws FatalError for data
    /// that is damaged or cut short.
    std::size_t read(std::span<char> into);
    /// Whether the next `read` will read the source.
    [[nodiscard]] bool needs_input() const { return packed_.empty() && !has_output_; }
    [[nodiscard]] bool ended() const { return ended_; }
    /// How much it has read from the source.
    [[nodiscard]] std::uint64_t packed_size() const { return packed_size_; }

private:
    /// False if no member starts in what has been read.
    bool start_member();

    Source& source_;
    std::unique_ptr<z_stream_s> stream_;
    std::vector<char> buffer_;
    std::string_view packed_;
    std::uint64_t packed_size_ = 0;
    bool in_member_ = false;
    bool has_output_ = false;
    bool ended_ = false;
};

/// Reads gzip to its end, and throws as GzipReader does. It passes over the rest of data that
/// unpacks to far more than text does, since that could take hours.
void verify_gzip(Source& source, std::string_view start);

class GzipWriter {
public:
    explicit GzipWriter(std::function<void(std::string_view packed)> emit);
    GzipWriter(const GzipWriter&) = delete;
    GzipWriter& operator=(const GzipWriter&) = delete;
    ~GzipWriter();

    void write(std::string_view bytes);
    /// Without this, the output is cut short.
    void finish();

private:
    void pack(std::string_view bytes, int flush);

    std::function<void(std::string_view)> emit_;
    std::unique_ptr<z_stream_s> stream_;
    std::vector<char> buffer_;
};

/// The name without its ending ".gz", if it has one.
std::string_view without_gzip_ending(std::string_view file_name);

}  // namespace sheaf::cli
