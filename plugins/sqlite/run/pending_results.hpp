// A call's results, held back until its transaction has committed.
#pragma once

#include <sheaf/sdk/call.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::sqlite {

/// Each setter replaces the operation's earlier result. Without one it stays unresolved.
class PendingResults {
public:
    using Operation = plugin::Operation;

    void resize(std::size_t count) { slots_.resize(count); }

    void number(const Operation& op, std::int64_t value) noexcept {
        slots_[op.index()] = {Kind::number, value};
    }
    /// The absent item.
    void nothing(const Operation& op) noexcept { slots_[op.index()] = {Kind::nothing}; }
    void own_item(const Operation& op) noexcept { slots_[op.index()] = {Kind::own_item}; }
    /// It copies the text, unless that is the operation's own item.
    void item(const Operation& op, std::string_view text);
    /// Any other result: `resolve` owns what it needs, and sets it when the time has come.
    void later(const Operation& op, std::function<void(const Operation&)> resolve);
    void error(const Operation& op, const Error& error);

    // The rest is for the writer.

    /// Hands the results of the operations [from, to) to the host.
    void deliver(const plugin::Call& call, std::size_t from, std::size_t to) const;
    void drop(std::size_t from, std::size_t to) noexcept;

private:
    enum class Kind : std::uint8_t { none, number, nothing, own_item, text, later };
    struct Slot {
        Kind kind = Kind::none;
        /// The number, or a position in `texts_` or `resolvers_`.
        std::int64_t value = 0;
    };

    std::vector<Slot> slots_;
    std::vector<std::string> texts_;
    std::vector<std::function<void(const Operation&)>> resolvers_;
};

/// The exception that is being handled, as an Error.
Error current_error();

}  // namespace sheaf::sqlite
