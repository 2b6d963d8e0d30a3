#include "config/encoding.hpp"

#include "config/node.hpp"
#include "text/utf8.hpp"

#include <sheaf/sdk/json_text.hpp>

#include <algorithm>
#include <cstdint>

namespace sheaf::detail {
namespace {

using namespace std::string_view_literals;

struct Encoding {
    std::size_t width;
    bool big_endian;
};

/// As the YAML specification says: by the byte-order mark, or the zeros of a first ASCII character.
Encoding detect(std::string_view bytes) {
    if (bytes.size() >= 4 && bytes.starts_with("\0\0"sv)) {
        return {4, true};
    }
    if (bytes.size() >= 4 && bytes.substr(2, 2) == "\0\0"sv) {
        return {4, false};
    }
    if (bytes.size() >= 2 && (bytes.starts_with("\xFE\xFF") || bytes[0] == 0)) {
        return {2, true};
    }
    if (bytes.size() >= 2 && (bytes.starts_with("\xFF\xFE") || bytes[1] == 0)) {
        return {2, false};
    }
    return {1, false};
}

/// What is not valid becomes a byte that is not UTF-8, so that one check finds its line.
std::string narrowed(std::string_view bytes, Encoding encoding) {
    const auto unit_at = [&](std::size_t at) {
        if (at + encoding.width > bytes.size()) {
            return UINT32_MAX;
        }
        std::uint32_t unit = 0;
        for (std::size_t i = 0; i < encoding.width; ++i) {
            const auto byte = bytes[at + (encoding.big_endian ? i : encoding.width - 1 - i)];
            unit = (unit << 8U) | static_cast<unsigned char>(byte);
        }
        return unit;
    };
    std::string text;
    for (std::size_t at = 0; at < bytes.size(); at += encoding.width) {
        auto point = unit_at(at);
        if (encoding.width == 2 && point >> 10U == 0x36 && unit_at(at + 2) >> 10U == 0x37) {
            at += 2;
            point = 0x10000 + ((point & 0x3FFU) << 10U) + (unit_at(at) & 0x3FFU);
        }
        if (point > 0x10FFFF) {
            text += '\xFF';
        } else {
            append_utf8(text, point);
        }
    }
    return text;
}

/// The text as Windows-1252, if it looks like that: no character of UTF-8, and no long run of other
/// than ASCII, as in the code pages of other scripts. Otherwise it stays as it is.
std::string from_western(std::string_view bytes) {
    // From 0x80; the rest is as in Unicode. A NUL stands where there is no character.
    constexpr auto first_32 = u"€\0‚ƒ„…†‡ˆ‰Š‹Œ\0Ž\0\0‘’“”•–—˜™š›œ\0žŸ"sv;
    static_assert(first_32.size() == 32);
    std::string text;
    std::size_t run = 0;
    for (std::size_t at = 0; at < bytes.size(); ++at) {
        const auto byte = static_cast<unsigned char>(bytes[at]);
        const std::uint32_t point = byte >= 0x80 && byte < 0xA0 ? first_32[byte - 0x80U] : byte;
        run = byte < 0x80 ? 0 : run + 1;
        if (run > 2 || point == 0 || (run == 2 && is_utf8(bytes.substr(at - 1, 2)))) {
            return std::string(bytes);
        }
        append_utf8(text, point);
    }
    return text;
}

bool is_control(char c) {
    return static_cast<unsigned char>(c) < 0x20 && c != '\t';
}

}  // namespace

std::string decode_text(std::string_view bytes, std::string_view file) {
    const auto encoding = detect(bytes);
    const auto unicode = encoding.width == 1 ? from_western(bytes) : narrowed(bytes, encoding);
    std::string_view rest = unicode;
    while (rest.starts_with("\xEF\xBB\xBF")) {
        rest.remove_prefix(3);
    }
    // DOS tools end a file with Ctrl-Z.
    if (rest.ends_with('\x1A')) {
        rest.remove_suffix(1);
    }

    std::string text;
    for (int number = 1; !rest.empty(); ++number) {
        const auto line = rest.substr(0, rest.find_first_of("\r\n"));
        if (!is_utf8(line)) {
            throw config_error(
                file, number,
                encoding.width == 1
                    ? "this line is not UTF-8, and the file does not look like Windows-1252; "
                      "save it as UTF-8"
                    : "this line is not valid UTF-16 or UTF-32; save the file as UTF-8");
        }
        if (std::ranges::any_of(line, is_control)) {
            throw config_error(file, number, "this line has a control character; is this YAML?");
        }
        text += line;
        text += '\n';
        rest.remove_prefix(line.size());
        // A Windows text stream makes "\r\r\n" of "\r\n".
        const std::size_t ending = rest.starts_with("\r\r\n") ? 3
                                   : rest.starts_with("\r\n") ? 2
                                                              : 1;
        rest.remove_prefix(std::min(ending, rest.size()));
    }
    return text;
}

std::filesystem::path anchored(const std::filesystem::path& path,
                               const std::filesystem::path& base) {
    auto joined = base / path;
    std::error_code failure;
    if (auto whole = std::filesystem::absolute(joined, failure); !failure) {
        joined = std::move(whole);
    }
    // Behind a symbolic link, ".." does not lead where the text suggests.
    const bool climbs = std::find(joined.begin(), joined.end(), "..") != joined.end();
    return climbs ? joined : joined.lexically_normal();
}

}  // namespace sheaf::detail
