// Turning bytes of any encoding into UTF-8.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

namespace sheaf::cli {

/// What cannot be decoded comes out as invalid UTF-8, so that `is_utf8` fails for the line that
/// holds it and for no other.
class Decoder {
public:
    Decoder() = default;
    Decoder(const Decoder&) = delete;
    Decoder& operator=(const Decoder&) = delete;
    virtual ~Decoder() = default;

    /// Appends to `text`, and returns how many bytes it used: all but an incomplete character,
    /// or what only later bytes can explain. `last` says that there are none.
    virtual std::size_t decode(std::string_view bytes, bool last, std::string& text) = 0;
};

inline constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
inline constexpr char undecodable = '\xFF';

/// Throws FatalError for an unknown name.
std::unique_ptr<Decoder> make_decoder(std::string_view encoding);

/// What a file's first bytes say of its encoding.
struct Signature {
    /// Empty if they say nothing.
    std::string_view encoding;
    std::size_t mark_size = 0;
};

/// How many bytes `read_signature` needs of a file that starts like this.
std::size_t signature_size(std::string_view start);
Signature read_signature(std::string_view start);

bool is_utf8(std::string_view text);

/// The message for a line for which `is_utf8` fails.
inline constexpr std::string_view not_utf8 =
    "the text is not valid UTF-8; if the file has another encoding, name it, as in "
    "--encoding windows-1252 or --encoding gbk";

}  // namespace sheaf::cli
