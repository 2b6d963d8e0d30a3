// The driver's and the server's errors, as Sheaf's.
#pragma once

#include "codec/value.hpp"

#include <sheaf/error.hpp>

#include <cstdint>
#include <string>

namespace sheaf::mongo {

/// What a failed command may have left behind.
enum class WriteRisk : std::uint8_t {
    /// Nothing: it was a read, or part of a transaction that has not been committed.
    none,
    /// It was a write, which may have landed although it failed.
    may_land,
};

class Failure : public Error {
public:
    /// What the error's labels say may be tried again.
    enum class Retry : std::uint8_t { nothing, transaction, commit };

    Failure(ErrorCode code, const std::string& message, std::int64_t server_code = 0,
            Retry retry = Retry::nothing)
        : Error(code, message), server_code_(server_code), retry_(retry) {}

    /// A command as a whole has failed.
    static Failure of_command(const bson_error_t& error, const Value& reply, WriteRisk write_risk);
    /// From an element of a reply's `writeErrors`.
    static Failure of_statement(const Value& write_error);

    /// The same for a write whose outcome is nothing to the caller, such as one that prepares its
    /// own.
    [[nodiscard]] Failure as_not_written() const {
        return code() == ErrorCode::outcome_unknown ? Failure(ErrorCode::unavailable, what())
                                                    : *this;
    }

    [[nodiscard]] Retry retry() const noexcept { return retry_; }
    [[nodiscard]] bool is_duplicate_key() const noexcept { return server_code_ == 11000; }
    [[nodiscard]] bool is_missing_collection() const noexcept { return server_code_ == 26; }
    [[nodiscard]] bool is_immutable_field() const noexcept { return server_code_ == 66; }
    /// The user is known, but lacks the right.
    [[nodiscard]] bool is_forbidden() const noexcept { return server_code_ == 13; }
    /// Another transaction holds a document that this one wants to write.
    [[nodiscard]] bool is_write_conflict() const noexcept { return server_code_ == 112; }

private:
    std::int64_t server_code_;
    Retry retry_;
};

}  // namespace sheaf::mongo
