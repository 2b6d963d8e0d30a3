// Strict reading of the JSON objects that people write by hand.
#pragma once

#include <sheaf/json.hpp>

#include <chrono>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::cli {

/// Throws `bad_request`.
[[noreturn]] void reject(const std::string& message);

/// The position of `word` among `names`. Otherwise rejects it as an unknown `what`.
std::size_t index_of_name(std::string_view what, std::string_view word,
                          std::span<const std::string_view> names);

/// The members of a valid JSON object. Whatever does not fit is rejected, by name.
class Members {
public:
    /// Rejects other values, and members that are unknown or repeated. `known` must outlive this.
    Members(Json object, std::span<const std::string_view> known);

    /// Rejects any member that is in neither list, as one that `owner` does not take.
    void allow_only(std::string_view owner, std::initializer_list<std::string_view> names,
                    std::span<const std::string_view> more = {}) const;

    /// Missing if absent.
    Json operator[](std::string_view name) const;
    [[nodiscard]] Json required(std::string_view name, Json::Type type) const;
    /// Missing if absent or null, as for the rest below.
    [[nodiscard]] Json optional(std::string_view name, Json::Type type) const;
    [[nodiscard]] bool flag(std::string_view name, bool otherwise) const;
    [[nodiscard]] std::optional<std::uint64_t> count(std::string_view name) const;
    /// Milliseconds as a number, or text such as "250ms", "5s", "2m" or "1h". Above zero.
    [[nodiscard]] std::optional<std::chrono::milliseconds> duration(std::string_view name) const;

    /// A string or a 64-bit integer, which must be there.
    [[nodiscard]] Json key(std::string_view name) const;

private:
    std::span<const std::string_view> known_;
    std::vector<Json> values_;
};

}  // namespace sheaf::cli
