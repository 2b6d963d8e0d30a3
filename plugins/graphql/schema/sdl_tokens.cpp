#include "schema/sdl_tokens.hpp"

#include "schema/words.hpp"

#include <algorithm>

namespace sheaf::graphql {
namespace {

constexpr bool is_sdl_digit(char c) noexcept {
    return c >= '0' && c <= '9';
}

bool starts_sdl_name(char c) noexcept {
    return is_graphql_name({&c, 1});
}

}  // namespace

SdlTokens::SdlTokens(std::string_view text)
    : source_(text.substr(text.starts_with(byte_order_mark) ? byte_order_mark.size() : 0)) {
    advance();
}

Error SdlTokens::error(const std::string& what) const {
    std::size_t line = 1;
    std::size_t column = 1;
    for (std::size_t at = 0; at < start_; ++at) {
        const char c = source_[at];
        if (c == '\n' || (c == '\r' && source_.substr(at, 2) != "\r\n")) {
            ++line;
            column = 1;
        } else if ((static_cast<unsigned char>(c) & 0xC0U) != 0x80) {
            ++column;
        }
    }
    return {ErrorCode::bad_request,
            "line " + std::to_string(line) + ", column " + std::to_string(column) + ": " + what};
}

void SdlTokens::skip_ignored() noexcept {
    while (end_ < source_.size()) {
        if (peek() == '#') {
            end_ = std::min(source_.find_first_of("\r\n", end_), source_.size());
        } else if (std::string_view(" \t\r\n,").find(peek()) != std::string_view::npos) {
            ++end_;
        } else if (source_.substr(end_).starts_with(byte_order_mark)) {
            end_ += byte_order_mark.size();
        } else {
            return;
        }
    }
}

void SdlTokens::scan_string() {
    constexpr std::string_view block = R"(""")";
    const bool is_block = source_.substr(end_).starts_with(block);
    const auto quotes = block.substr(0, is_block ? block.size() : 1);
    end_ += quotes.size();
    while (end_ < source_.size() && (is_block || (peek() != '\n' && peek() != '\r'))) {
        const auto rest = source_.substr(end_);
        if (rest.starts_with(quotes)) {
            end_ += quotes.size();
            return;
        }
        if (peek() == '\\' && rest.substr(1).starts_with(quotes)) {
            end_ += quotes.size();
        } else if (!is_block && rest.starts_with(R"(\\)")) {
            ++end_;
        }
        ++end_;
    }
    throw error("this string has no end");
}

void SdlTokens::scan_number() {
    const auto skip_one_of = [this](std::string_view choices) {
        const bool found = choices.find(peek()) != std::string_view::npos;
        end_ += found ? 1 : 0;
        return found;
    };
    const auto skip_digits = [this] {
        if (!is_sdl_digit(peek())) {
            throw error("this number lacks a digit");
        }
        while (is_sdl_digit(peek())) {
            ++end_;
        }
    };
    skip_one_of("-");
    skip_digits();
    if (skip_one_of(".")) {
        skip_digits();
    }
    if (skip_one_of("eE")) {
        skip_one_of("+-");
        skip_digits();
    }
    if (starts_sdl_name(peek())) {
        throw error("a name cannot start with a digit");
    }
}

void SdlTokens::advance() {
    skip_ignored();
    start_ = end_;
    if (end_ == source_.size()) {
        kind_ = Kind::end;
    } else if (starts_sdl_name(peek())) {
        kind_ = Kind::name;
        while (starts_sdl_name(peek()) || is_sdl_digit(peek())) {
            ++end_;
        }
    } else if (peek() == '"') {
        kind_ = Kind::string;
        scan_string();
    } else if (peek() == '-' || is_sdl_digit(peek())) {
        kind_ = Kind::number;
        scan_number();
    } else if (std::string_view("!&():=@[]{|}").find(peek()) != std::string_view::npos) {
        kind_ = Kind::punctuation;
        ++end_;
    } else {
        throw error("a schema cannot have this character");
    }
}

bool SdlTokens::accept(std::string_view token) {
    const bool found = text() == token;
    if (found) {
        advance();
    }
    return found;
}

void SdlTokens::expect(std::string_view token) {
    if (!accept(token)) {
        throw error("expected \"" + std::string(token) + '"');
    }
}

std::string SdlTokens::expect_name() {
    if (kind_ != Kind::name) {
        throw error(kind_ == Kind::end ? "the text ends inside a definition" : "expected a name");
    }
    std::string name(text());
    advance();
    return name;
}

}  // namespace sheaf::graphql
