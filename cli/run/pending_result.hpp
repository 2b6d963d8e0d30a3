// From an operation to its call, and from the call's result to a line of output.
#pragma once

#include "formats/operation_line.hpp"

#include <sheaf/collection.hpp>

#include <string>
#include <variant>

namespace sheaf::cli {

class PendingResult {
public:
    /// Makes the call.
    PendingResult(std::size_t line, const Collection& collection, const Operation& operation);
    /// For a line that could not become a call.
    PendingResult(std::size_t line, const Error& error) : line_(line), state_(error) {}

    [[nodiscard]] bool ready() const;
    /// Waits, appends the result without a line end, and returns whether it is a success.
    bool print(std::string& out) &&;

private:
    using State = std::variant<Error, Future<std::optional<Item>>, Future<Item>, Future<void>,
                               Future<std::vector<Item>>>;

    static State call(const Collection& collection, const Operation& operation);

    std::size_t line_;
    State state_;
};

}  // namespace sheaf::cli
