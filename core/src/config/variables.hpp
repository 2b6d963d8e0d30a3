// Environment variables inside values. Any of them may be a secret.
#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace sheaf::detail {

/// In UTF-8 on Windows too.
std::optional<std::string> environment_variable(const std::string& name);

/// Expands values, and remembers what it put in, so as to keep that out of messages.
class Variables {
public:
    struct Expanded {
        std::string text;
        /// Such as "${HOST}, ${PORT}"; empty if there were none.
        std::string names;
    };

    /// Replaces ${NAME} and ${NAME:-default}, and "$${" by "${". What it puts in is not expanded
    /// again. Throws `config`, without a place.
    Expanded expand(std::string_view text, std::size_t max_bytes);

    /// `message` with "${NAME}" in place of each value that was put in, but for those so short
    /// that they are a part of any message.
    [[nodiscard]] std::string hide(std::string_view message) const;

private:
    void append(Expanded& out, std::string_view text, std::size_t max_bytes, int depth);

    std::map<std::string, std::string> values_;
};

}  // namespace sheaf::detail
