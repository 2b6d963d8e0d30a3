#include "text/text_input.hpp"

#include "text/binary_files.hpp"
#include "text/detecting_decoder.hpp"
#include "text/fatal_error.hpp"

#include <utility>

namespace sheaf::cli {

TextInput::TextInput(Source& source, std::string_view encoding, std::function<void()> on_guess)
    : source_(source),
      decoder_(encoding.empty() ? make_detecting_decoder(std::move(on_guess))
                                : make_decoder(encoding)),
      named_encoding_(!encoding.empty()),
      chunk_(std::size_t{64} << 10U) {}

void TextInput::fill() {
    if (ended()) {
        return;
    }
    buffer_.erase(0, begin_);
    begin_ = 0;

    const auto old_size = buffer_.size();
    if (replays_.empty()) {
        read_source();
    } else if (const auto count = replays_.back()->read(chunk_); count > 0) {
        buffer_.append(chunk_.data(), count);
    } else {
        replays_.pop_back();
    }
    if (recording_) {
        recording_->write(text().substr(old_size));
    }
}

void TextInput::read_source() {
    const auto count = gzip_ ? gzip_->read(chunk_) : source_.read(chunk_);
    ended_ = gzip_ ? gzip_->ended() : count == 0;
    unpacked_ += gzip_ ? count : 0;
    if (unpacked_ > allowance_) {
        throw FatalError("the gzip data unpacks to more than " + std::to_string(allowance_ >> 20U) +
                         " MiB without a row that fits limits.item_bytes; the rest was not read");
    }
    undecoded_.append(chunk_.data(), count);

    signature_read_ = signature_read_ || read_start();
    if (!signature_read_) {
        return;
    }
    undecoded_.erase(0, decoder_->decode(undecoded_, ended_, buffer_));
    if (ended_ && !undecoded_.empty()) {
        buffer_ += undecodable;
    }
}

bool TextInput::read_start() {
    if (!ended_ &&
        (undecoded_.size() < signature_size(undecoded_) || may_become_binary(undecoded_))) {
        return false;
    }
    if (!gzip_ && undecoded_.starts_with(gzip_magic)) {
        gzip_ = std::make_unique<GzipReader>(source_, std::exchange(undecoded_, {}));
        return false;
    }
    refuse_binary(undecoded_);
    const auto signature = read_signature(undecoded_);
    if (signature.mark_size > 0 || (!named_encoding_ && !signature.encoding.empty())) {
        decoder_ = make_decoder(signature.encoding);
    }
    undecoded_.erase(0, signature.mark_size);
    return true;
}

void TextInput::fill_to(std::size_t size) {
    while (text().size() < size && !ended()) {
        fill();
    }
}

bool TextInput::wait(std::chrono::milliseconds limit) {
    return ended_ || !replays_.empty() || (gzip_ && !gzip_->needs_input()) || source_.wait(limit);
}

void TextInput::look_ahead(std::unique_ptr<Spool> spool, const std::function<void()>& read) {
    recording_ = std::move(spool);
    recording_->write(text());
    read();
    replays_.push_back(std::move(recording_));
    consume(text().size());
}

std::size_t find_line_break(std::string_view text) {
    // In pieces, so that a file with one kind of break is not searched to its end for the other.
    constexpr std::size_t piece_size = 512;
    for (std::size_t at = 0; at < text.size(); at += piece_size) {
        const auto piece = text.substr(at, piece_size);
        if (const auto found = std::min(piece.find('\n'), piece.find('\r')); found < piece.size()) {
            return at + found;
        }
    }
    return std::string_view::npos;
}

std::size_t count_line_breaks(std::string_view text) {
    std::size_t count = 0;
    char before = 0;
    for (const char c : text) {
        count += c == '\r' || (c == '\n' && before != '\r') ? 1 : 0;
        before = c;
    }
    return count;
}

}  // namespace sheaf::cli
