// Root fields, and the aliased documents that carry them. No I/O.
#pragma once

#include "mapping/settings.hpp"

#include <coroutine>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::graphql {

/// What became of a field.
struct FieldResult {
    enum class Kind : std::uint8_t {
        /// `value` is the field's JSON.
        value,
        /// The field itself failed as `not_found`.
        missing,
        /// The mutation ran, but its value did not come back. `error` says why.
        lost,
        failed,
    };

    Kind kind = Kind::value;
    std::string value{};
    /// For all kinds but `value`.
    std::optional<Error> error{};
};

/// One call of a route. It lives in the coroutine that waits for its result.
struct Field {
    /// `route` and `signature` must outlive it.
    Field(const Route& of, const Signature& as, const Bindings& bindings);

    /// Whether an error in it may turn its siblings' data into null.
    [[nodiscard]] bool propagates_null() const noexcept {
        return signature->non_null.value_or(true);
    }

    const Route* route;
    const Signature* signature;
    /// For each argument its JSON, or nothing if it is left out.
    std::vector<std::optional<std::string>> values;
    /// No more than this many bytes of a request are its own.
    std::size_t size = 0;
    /// For a write: without its value, its caller's answer could not be found out.
    bool needs_value = false;

    FieldResult result;
    std::coroutine_handle<> waiter;
};

/// A query or a mutation.
struct Document {
    [[nodiscard]] bool writes() const noexcept { return fields.front()->route->writes(); }
    [[nodiscard]] std::size_t size() const noexcept;
    /// As a request's JSON. No value is part of the GraphQL text.
    [[nodiscard]] std::string render() const;
    /// The position of the field with that alias.
    [[nodiscard]] std::optional<std::size_t> position_of(Json alias) const;
    /// The position of the field whose variable a message such as `Variable "$v" ...` is about.
    [[nodiscard]] std::optional<std::size_t> position_named_in(std::string_view message) const;

    /// Never empty.
    std::vector<Field*> fields;
    /// Its fields have been deferred before by a sibling's error.
    bool deferred = false;
    /// The server has answered a trivial query since it refused these fields.
    bool probed = false;
};

/// Cuts fields, which all read or all write, into as few documents as keep their order, stay under
/// the limits, and let no write's failure hide the outcome of another.
std::vector<Document> pack(const std::vector<Field*>& fields, const Settings& settings);

}  // namespace sheaf::graphql
