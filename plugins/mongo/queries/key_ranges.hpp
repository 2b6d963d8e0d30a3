// Ranges of stored keys within which the server's order is that of the keys' texts.
//
// Keys sort by their text, but the server sorts them by type, and numbers by value. So the first n
// keys lie among the first n of each such range, and the key's index finds those.
#pragma once

#include "driver/connection.hpp"
#include "queries/comparand.hpp"
#include "records/layout.hpp"

#include <sheaf/sdk/key_order.hpp>

#include <optional>
#include <string>
#include <vector>

namespace sheaf::mongo {

/// What kinds of key a collection has, as its least and greatest key show.
class KeyRanges {
public:
    struct Range {
        Bson filter;
        /// In which the server must sort it: 1 or -1, or 0 if the range must be read whole.
        int direction = 1;
        /// Whether it holds strings.
        bool bytewise = false;
    };

    /// It borrows the layout, and asks the server.
    KeyRanges(Connection& connection, const Layout& layout);

    /// Whether it may have keys of several types.
    [[nodiscard]] bool is_mixed() const noexcept { return ranks_.size() > 1; }
    /// All but those of `integers`. They leave out some of the keys up to `after`.
    [[nodiscard]] std::vector<Range> others(const std::optional<std::string>& after) const;
    /// Ranges in which the server's order is that of the keys' values.
    [[nodiscard]] std::vector<Range> by_value() const;

    /// Each stands for the numbers whose integer part it holds.
    [[nodiscard]] const std::vector<plugin::IntegerKeyRange>& integers() const noexcept {
        return integers_;
    }
    /// The part of one of those that has the keys after `after` and up to `last`, if any.
    [[nodiscard]] std::optional<Range> slice(const plugin::IntegerKeyRange& whole,
                                             const std::optional<std::string>& after,
                                             const std::optional<std::string>& last) const;

private:
    struct BinaryShape {
        std::size_t size = 0;
        std::uint8_t subtype = 0;
    };

    /// {"": the least or greatest key that passes}, or nothing.
    [[nodiscard]] std::optional<Bson> extreme(Connection& connection, int direction,
                                              const Value& filter) const;
    void note_numbers(const Value& least, const Value& greatest);
    void note_binaries(Connection& connection, const Value& least, const Value& greatest);
    [[nodiscard]] std::vector<Range> without_numbers(const std::optional<std::string>& after) const;

    const Layout& layout_;
    Ranks ranks_;
    std::vector<plugin::IntegerKeyRange> integers_;
    /// Whether it may have numbers whose text has an exponent, or begins with "-0".
    bool has_odd_numbers_ = false;
    std::vector<BinaryShape> binaries_;
};

}  // namespace sheaf::mongo
