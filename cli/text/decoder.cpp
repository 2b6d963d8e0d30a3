#include "text/decoder.hpp"

#include "text/fatal_error.hpp"
#include "text/spelling.hpp"

#include <simdjson.h>

#include <array>
#include <cerrno>
#include <cstdint>

#ifndef _WIN32
#include <iconv.h>
#endif

namespace sheaf::cli {
namespace {

using namespace std::string_view_literals;

void append_code_point(std::string& text, std::uint32_t point) {
    const auto continuation = [&](unsigned shift) {
        text += static_cast<char>(0x80U | ((point >> shift) & 0x3FU));
    };
    if (point < 0x80) {
        text += static_cast<char>(point);
    } else if (point < 0x800) {
        text += static_cast<char>(0xC0U | (point >> 6U));
        continuation(0);
    } else if (point > 0x10FFFF || (point >= 0xD800 && point <= 0xDFFF)) {
        text += undecodable;
    } else if (point < 0x10000) {
        text += static_cast<char>(0xE0U | (point >> 12U));
        continuation(6);
        continuation(0);
    } else {
        text += static_cast<char>(0xF0U | (point >> 18U));
        continuation(12);
        continuation(6);
        continuation(0);
    }
}

class Utf8Decoder final : public Decoder {
public:
    std::size_t decode(std::string_view bytes, bool /*last*/, std::string& text) override {
        text += bytes;
        return bytes.size();
    }
};

/// UTF-16 and UTF-32.
class WideDecoder final : public Decoder {
public:
    WideDecoder(std::size_t width, bool big_endian) : width_(width), big_endian_(big_endian) {}

    std::size_t decode(std::string_view bytes, bool /*last*/, std::string& text) override {
        std::size_t at = 0;
        for (; at + width_ <= bytes.size(); at += width_) {
            auto point = unit(bytes, at);
            if (width_ == 2 && (point & 0xFC00U) == 0xD800) {
                if (at + 4 > bytes.size()) {
                    break;
                }
                if (const auto low = unit(bytes, at + 2); (low & 0xFC00U) == 0xDC00) {
                    point = 0x10000 + ((point & 0x3FFU) << 10U) + (low & 0x3FFU);
                    at += 2;
                }
            }
            append_code_point(text, point);
        }
        return at;
    }

private:
    [[nodiscard]] std::uint32_t unit(std::string_view bytes, std::size_t at) const {
        std::uint32_t value = 0;
        for (std::size_t i = 0; i < width_; ++i) {
            const auto byte = bytes[at + (big_endian_ ? i : width_ - 1 - i)];
            value = (value << 8U) | static_cast<unsigned char>(byte);
        }
        return value;
    }

    std::size_t width_;
    bool big_endian_;
};

class Windows1252Decoder final : public Decoder {
public:
    std::size_t decode(std::string_view bytes, bool /*last*/, std::string& text) override {
        // The bytes 0x80 to 0x9F. All others are their own code points.
        constexpr std::u16string_view row =
            u"\u20AC\x81\u201A\u0192\u201E\u2026\u2020\u2021\u02C6\u2030\u0160\u2039\u0152\x8D"
            u"\u017D\x8F\x90\u2018\u2019\u201C\u201D\u2022\u2013\u2014\u02DC\u2122\u0161\u203A"
            u"\u0153\x9D\u017E\u0178";
        static_assert(row.size() == 32);
        for (const char c : bytes) {
            const std::uint32_t byte = static_cast<unsigned char>(c);
            append_code_point(text, (byte & 0xE0U) == 0x80 ? row[byte - 0x80] : byte);
        }
        return bytes.size();
    }
};

[[noreturn]] void throw_unknown_encoding(std::string_view name) {
    throw FatalError("unknown encoding " + excerpt(name) +
                     "; try utf-8, utf-16le, utf-16be or windows-1252");
}

#ifndef _WIN32
class IconvDecoder final : public Decoder {
public:
    explicit IconvDecoder(const std::string& name) : handle_(iconv_open("UTF-8", name.c_str())) {
        if (reinterpret_cast<std::intptr_t>(handle_) == -1) {
            throw_unknown_encoding(name);
        }
    }
    ~IconvDecoder() override { iconv_close(handle_); }

    std::size_t decode(std::string_view bytes, bool /*last*/, std::string& text) override {
        auto* in = const_cast<char*>(bytes.data());
        auto in_left = bytes.size();
        std::array<char, 4096> chunk{};
        while (in_left > 0) {
            auto* out = chunk.data();
            auto out_left = chunk.size();
            const bool stopped =
                iconv(handle_, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1);
            const int cause = stopped ? errno : 0;
            text.append(chunk.data(), out);
            if (cause == EINVAL) {
                break;
            }
            if (cause == EILSEQ && in_left > 0) {
                text += undecodable;
                ++in;
                --in_left;
            }
        }
        return bytes.size() - in_left;
    }

private:
    iconv_t handle_;
};
#endif

}  // namespace

std::unique_ptr<Decoder> make_decoder(std::string_view encoding) {
    auto name = lower_case(encoding);
    std::erase_if(name, [](char c) { return c == '-' || c == '_'; });
    if (name == "utf8") {
        return std::make_unique<Utf8Decoder>();
    }
    if (name == "utf16" || name == "utf16le" || name == "utf16be") {
        return std::make_unique<WideDecoder>(2, name.ends_with("be"));
    }
    if (name == "utf32" || name == "utf32le" || name == "utf32be") {
        return std::make_unique<WideDecoder>(4, name.ends_with("be"));
    }
    // As on the web, Latin-1 means its superset: files so labelled hold no C1 controls.
    if (name == "windows1252" || name == "cp1252" || name == "latin1" || name == "iso88591") {
        return std::make_unique<Windows1252Decoder>();
    }
#ifdef _WIN32
    throw_unknown_encoding(encoding);
#else
    return std::make_unique<IconvDecoder>(std::string(encoding));
#endif
}

std::size_t signature_size(std::string_view start) {
    if (start.starts_with("\xFF\xFE") || start.starts_with("\0\0"sv)) {
        return 4;
    }
    return start.starts_with("\xEF\xBB") ? 3 : 2;
}

Signature read_signature(std::string_view start) {
    constexpr std::array<std::array<std::string_view, 2>, 5> marks{{
        {"\xEF\xBB\xBF", "utf-8"},
        {"\xFF\xFE\0\0"sv, "utf-32le"},
        {"\0\0\xFE\xFF"sv, "utf-32be"},
        {"\xFF\xFE", "utf-16le"},
        {"\xFE\xFF", "utf-16be"},
    }};
    for (const auto& [mark, encoding] : marks) {
        if (start.starts_with(mark)) {
            return {encoding, mark.size()};
        }
    }
    // No text in a narrow encoding has a zero among its first two bytes.
    if (start.size() >= 2 && (start[0] == '\0') != (start[1] == '\0')) {
        return {start[0] == '\0' ? "utf-16be" : "utf-16le", 0};
    }
    return {};
}

bool is_utf8(std::string_view text) {
    return simdjson::validate_utf8(text.data(), text.size());
}

}  // namespace sheaf::cli
