#include "text/text_input.hpp"

#include "text/detecting_decoder.hpp"

#include <utility>

namespace sheaf::cli {

TextInput::TextInput(Source& source, std::string_view encoding, std::function<void()> on_guess)
    : source_(source),
      decoder_(encoding.empty() ? make_detecting_decoder(std::move(on_guess))
                                : make_decoder(encoding)),
      named_encoding_(!encoding.empty()),
      chunk_(std::size_t{64} << 10U) {}

void TextInput::fill() {
    if (ended_) {
        return;
    }
    buffer_.erase(0, begin_);
    begin_ = 0;

    const auto count = source_.read(chunk_);
    ended_ = count == 0;
    undecoded_.append(chunk_.data(), count);

    if (!signature_read_) {
        if (!ended_ && undecoded_.size() < signature_size(undecoded_)) {
            return;
        }
        signature_read_ = true;
        const auto signature = read_signature(undecoded_);
        if (signature.mark_size > 0 || (!named_encoding_ && !signature.encoding.empty())) {
            decoder_ = make_decoder(signature.encoding);
        }
        undecoded_.erase(0, signature.mark_size);
    }

    undecoded_.erase(0, decoder_->decode(undecoded_, ended_, buffer_));
    if (ended_ && !undecoded_.empty()) {
        buffer_ += undecodable;
    }
}

void TextInput::fill_to(std::size_t size) {
    while (!ended_ && text().size() < size) {
        fill();
    }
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
