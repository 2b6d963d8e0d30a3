// A value or an Error, for code that prefers not to catch.
#pragma once

#include <sheaf/error.hpp>

#include <optional>
#include <stdexcept>
#include <utility>

namespace sheaf {

template <class T>
class Result;

template <>
class Result<void> {
public:
    Result() = default;
    Result(const Error& error) : error_(error) {}

    [[nodiscard]] bool ok() const noexcept { return !error_.has_value(); }
    explicit operator bool() const noexcept { return ok(); }
    /// Throws std::logic_error for a success.
    [[nodiscard]] const Error& error() const {
        if (!error_) {
            throw std::logic_error("sheaf::Result::error() was called on a success");
        }
        return *error_;
    }
    /// Throws the error, if there is one.
    void value() const {
        if (error_) {
            throw Error(*error_);
        }
    }

private:
    std::optional<Error> error_;
};

template <class T>
class Result {
public:
    Result(T value) : value_(std::move(value)) {}
    Result(const Error& error) : status_(error) {}

    [[nodiscard]] bool ok() const noexcept { return status_.ok(); }
    explicit operator bool() const noexcept { return ok(); }
    /// Throws std::logic_error for a success.
    [[nodiscard]] const Error& error() const { return status_.error(); }

    /// The value. Throws the error, if there is one.
    [[nodiscard]] const T& value() const& {
        if (!value_) {
            throw Error(error());
        }
        return *value_;
    }
    [[nodiscard]] T value() && {
        if (!value_) {
            throw Error(error());
        }
        return std::move(*value_);
    }

private:
    Result<void> status_;
    std::optional<T> value_;
};

}  // namespace sheaf
