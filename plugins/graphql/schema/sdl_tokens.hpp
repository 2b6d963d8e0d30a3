// Splits the text of a schema file into tokens.
#pragma once

#include <sheaf/error.hpp>

#include <cstdint>
#include <string>
#include <string_view>

namespace sheaf::graphql {

/// A cursor over tokens. It skips what GraphQL ignores, and throws `bad_request` for bad text.
class SdlTokens {
public:
    enum class Kind : std::uint8_t { end, name, number, string, punctuation };

    explicit SdlTokens(std::string_view text);

    [[nodiscard]] Kind kind() const noexcept { return kind_; }
    /// The current token as it is written.
    [[nodiscard]] std::string_view text() const noexcept {
        return source_.substr(start_, end_ - start_);
    }
    /// An error that has the current token's line and column.
    [[nodiscard]] Error error(const std::string& what) const;

    void advance();
    /// Steps over the current token if it is this name or punctuation.
    bool accept(std::string_view token);
    void expect(std::string_view token);
    std::string expect_name();

private:
    void skip_ignored() noexcept;
    void scan_string();
    void scan_number();
    [[nodiscard]] char peek() const noexcept {
        return end_ < source_.size() ? source_[end_] : '\0';
    }

    std::string_view source_;
    std::size_t start_ = 0;
    std::size_t end_ = 0;
    Kind kind_ = Kind::end;
};

inline constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";

}  // namespace sheaf::graphql
