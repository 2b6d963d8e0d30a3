#include "text/detecting_decoder.hpp"

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <utility>

namespace sheaf::cli {
namespace {

bool is_non_ascii(char c) {
    return static_cast<unsigned char>(c) >= 0x80;
}

/// It takes eight bytes at a time, since every byte of a plain file passes here.
std::size_t count_leading_ascii(std::string_view text) {
    std::size_t count = 0;
    for (std::uint64_t word = 0; count + sizeof word <= text.size(); count += sizeof word) {
        std::memcpy(&word, text.data() + count, sizeof word);
        if ((word & 0x8080'8080'8080'8080U) != 0) {
            break;
        }
    }
    while (count < text.size() && !is_non_ascii(text[count])) {
        ++count;
    }
    return count;
}

/// In Western European text, bytes above ASCII stand alone, or in short runs of letters and
/// punctuation. Other scripts make longer runs, or use bytes that Windows-1252 has little use for.
bool looks_western(std::string_view text) {
    constexpr std::string_view unused = "\x81\x83\x88\x8D\x8F\x90\x98\x9D";
    constexpr std::string_view punctuation = "\x80\x84\x85\x91\x92\x93\x94\x96\x97\xA0\xAB\xBB";
    std::size_t run = 0;
    bool has_symbol = false;
    for (const char c : text) {
        run = is_non_ascii(c) ? run + 1 : 0;
        has_symbol = run > 0 && (has_symbol || (static_cast<unsigned char>(c) < 0xC0 &&
                                                punctuation.find(c) == std::string_view::npos));
        if (run > (has_symbol ? 1U : 3U) || unused.find(c) != std::string_view::npos) {
            return false;
        }
    }
    return true;
}

class DetectingDecoder final : public Decoder {
public:
    explicit DetectingDecoder(std::function<void()> on_guess) : on_guess_(std::move(on_guess)) {}

    std::size_t decode(std::string_view bytes, bool last, std::string& text) override {
        auto rest = bytes;
        while (!rest.empty()) {
            const auto plain = is_surely_utf8_ ? rest.size() : count_leading_ascii(rest);
            text += rest.substr(0, plain);
            rest.remove_prefix(plain);
            const auto piece = piece_of(rest, last);
            if (piece.empty()) {
                break;
            }
            decode_piece(piece, text);
            rest.remove_prefix(piece.size());
        }
        return bytes.size() - rest.size();
    }

private:
    /// What gets one encoding: the rest of the line, or a bounded part of it. It is empty until
    /// that has arrived, so that the choice does not depend on how a pipe cuts the input.
    static std::string_view piece_of(std::string_view rest, bool last) {
        constexpr std::size_t longest = 1024;
        const auto start = rest.substr(0, longest);
        if (const auto end = start.find_first_of("\r\n"); end != std::string_view::npos) {
            return start.substr(0, end);
        }
        if (start.size() < longest) {
            return last ? start : std::string_view();
        }
        const auto cut = std::find_if_not(start.rbegin(), start.rend(), is_non_ascii).base();
        return cut == start.begin() ? start : std::string_view(start.begin(), cut);
    }

    void decode_piece(std::string_view piece, std::string& text) {
        const bool valid = is_utf8(piece);
        if (valid || !looks_western(piece)) {
            is_surely_utf8_ = valid && !western_;
            text += piece;
            return;
        }
        if (!western_) {
            western_ = make_decoder("windows-1252");
            on_guess_();
        }
        western_->decode(piece, true, text);
    }

    std::function<void()> on_guess_;
    std::unique_ptr<Decoder> western_;
    bool is_surely_utf8_ = false;
};

}  // namespace

std::unique_ptr<Decoder> make_detecting_decoder(std::function<void()> on_guess) {
    return std::make_unique<DetectingDecoder>(std::move(on_guess));
}

}  // namespace sheaf::cli
