#include "text/gzip.hpp"

#include "text/fatal_error.hpp"
#include "text/spelling.hpp"

#include <zlib.h>

#include <new>
#include <utility>

namespace sheaf::cli {
namespace {

constexpr std::size_t gzip_buffer_size = std::size_t{64} << 10U;
/// The largest window, with a gzip header and trailer.
constexpr int gzip_window_bits = MAX_WBITS + 16;

void set_buffers(z_stream& stream, std::string_view input, std::span<char> output) {
    stream.next_in = reinterpret_cast<const Bytef*>(input.data());
    stream.avail_in = static_cast<uInt>(input.size());
    stream.next_out = reinterpret_cast<Bytef*>(output.data());
    stream.avail_out = static_cast<uInt>(output.size());
}

}  // namespace

GzipReader::GzipReader(Source& source, std::string_view start)
    : source_(source),
      stream_(std::make_unique<z_stream>()),
      buffer_(std::max(gzip_buffer_size, start.size())),
      packed_(buffer_.data(), start.copy(buffer_.data(), start.size())) {
    if (inflateInit2(stream_.get(), gzip_window_bits) != Z_OK) {
        throw std::bad_alloc();
    }
}

GzipReader::~GzipReader() {
    inflateEnd(stream_.get());
}

std::size_t GzipReader::read(std::span<char> into) {
    if (needs_input()) {
        packed_ = {buffer_.data(), source_.read(buffer_)};
        packed_size_ += packed_.size();
        ended_ = packed_.empty();
        if (ended_ && in_member_) {
            throw FatalError("the gzip data is cut short");
        }
    }
    if (!in_member_ && !start_member()) {
        return 0;
    }

    set_buffers(*stream_, packed_, into);
    const int status = inflate(stream_.get(), Z_NO_FLUSH);
    if (status == Z_MEM_ERROR) {
        throw std::bad_alloc();
    }
    if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR) {
        throw FatalError(std::string("the gzip data is damaged: ") +
                         (stream_->msg != nullptr ? stream_->msg : "it cannot be unpacked"));
    }
    packed_.remove_prefix(packed_.size() - stream_->avail_in);
    in_member_ = status != Z_STREAM_END;
    has_output_ = in_member_ && stream_->avail_out == 0;
    return into.size() - stream_->avail_out;
}

bool GzipReader::start_member() {
    packed_.remove_prefix(std::min(packed_.find_first_not_of('\0'), packed_.size()));
    if (packed_.empty()) {
        return false;
    }
    if (packed_.front() != gzip_magic.front()) {
        throw FatalError("the gzip data is followed by bytes that are not gzip");
    }
    inflateReset(stream_.get());
    return true;
}

void verify_gzip(Source& source, std::string_view start) {
    constexpr std::uint64_t slack = std::uint64_t{64} << 20U;
    constexpr std::uint64_t max_ratio = 50;
    GzipReader reader(source, start);
    std::vector<char> unpacked(gzip_buffer_size);
    for (std::uint64_t size = 0;
         !reader.ended() && size < slack + (max_ratio * reader.packed_size());) {
        size += reader.read(unpacked);
    }
}

GzipWriter::GzipWriter(std::function<void(std::string_view)> emit)
    : emit_(std::move(emit)), stream_(std::make_unique<z_stream>()), buffer_(gzip_buffer_size) {
    constexpr int default_memory_level = 8;
    if (deflateInit2(stream_.get(), Z_DEFAULT_COMPRESSION, Z_DEFLATED, gzip_window_bits,
                     default_memory_level, Z_DEFAULT_STRATEGY) != Z_OK) {
        throw std::bad_alloc();
    }
}

GzipWriter::~GzipWriter() {
    deflateEnd(stream_.get());
}

void GzipWriter::write(std::string_view bytes) {
    // zlib counts in 32 bits.
    for (std::size_t at = 0; at < bytes.size(); at += gzip_buffer_size) {
        pack(bytes.substr(at, gzip_buffer_size), Z_NO_FLUSH);
    }
}

void GzipWriter::finish() {
    pack({}, Z_FINISH);
}

void GzipWriter::pack(std::string_view bytes, int flush) {
    for (bool is_full = true; is_full; is_full = stream_->avail_out == 0) {
        set_buffers(*stream_, bytes, buffer_);
        deflate(stream_.get(), flush);
        bytes.remove_prefix(bytes.size() - stream_->avail_in);
        emit_({buffer_.data(), buffer_.size() - stream_->avail_out});
    }
}

std::string_view without_gzip_ending(std::string_view file_name) {
    const auto dot = std::min(file_name.rfind('.'), file_name.size());
    return equals_ignoring_case(file_name.substr(dot), ".gz") ? file_name.substr(0, dot)
                                                              : file_name;
}

}  // namespace sheaf::cli
