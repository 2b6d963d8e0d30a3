#include "export/run_file.hpp"

#include <algorithm>
#include <utility>

namespace sheaf::cli {
namespace {

constexpr std::size_t run_buffer_bytes = std::size_t{32} << 10U;
/// Each text follows its size, in groups of seven bits. This bit says that another group follows.
constexpr std::size_t size_continues = 0x80;

}  // namespace

void RunFile::write(std::string_view text) {
    auto size = text.size();
    for (; size >= size_continues; size >>= 7U) {
        buffer_ += static_cast<char>(size | size_continues);
    }
    buffer_ += static_cast<char>(size);
    if (buffer_.size() + text.size() < run_buffer_bytes) {
        buffer_ += text;
        return;
    }
    file_.write(buffer_);
    file_.write(text);
    written_ += buffer_.size() + text.size();
    buffer_.clear();
}

void RunFile::flush() {
    file_.write(buffer_);
    written_ += buffer_.size();
    std::string().swap(buffer_);
}

void RunFile::rewind() {
    if (std::exchange(writing_, false)) {
        flush();
    }
    file_.rewind();
    buffer_.clear();
    at_ = 0;
    unread_ = written_;
}

void RunFile::read(std::string& text) {
    std::size_t size = 0;
    std::size_t group = size_continues;
    for (unsigned shift = 0; group >= size_continues; shift += 7) {
        char byte = 0;
        read_bytes({&byte, 1});
        group = static_cast<unsigned char>(byte);
        size |= (group & (size_continues - 1)) << shift;
    }
    text.resize(size);
    read_bytes(text);
}

void RunFile::read_bytes(std::span<char> into) {
    while (!into.empty()) {
        if (at_ == buffer_.size()) {
            // Past the end, the file refuses to give that one byte.
            buffer_.resize(std::clamp<std::uint64_t>(unread_, 1, run_buffer_bytes));
            file_.read(buffer_);
            unread_ -= buffer_.size();
            at_ = 0;
        }
        const auto count = buffer_.copy(into.data(), into.size(), at_);
        at_ += count;
        into = into.subspan(count);
    }
}

}  // namespace sheaf::cli
