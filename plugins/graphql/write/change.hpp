// What is sent to the server, as far as a reply or a read is compared with it.
#pragma once

#include "wire/document.hpp"

#include <optional>
#include <string>
#include <vector>

namespace sheaf::graphql {

/// How much a write's caller must know.
enum class ResultDetail : std::uint8_t {
    /// That it did not fail.
    success,
    /// Also whether it found its record.
    found,
    /// Also the stored record.
    record,
};

struct Change {
    [[nodiscard]] bool may_miss() const noexcept {
        return purpose == Purpose::update || purpose == Purpose::remove;
    }

    Purpose purpose = Purpose::create;
    const Mapping* mapping = nullptr;
    /// A JSON object, or empty for a remove.
    std::string item{};
    /// Nothing if the server assigns it.
    std::optional<std::string> key{};
    ResultDetail needed = ResultDetail::record;
    /// Whether its record was there before, if that is known.
    std::optional<bool> existed{};
};

/// One field of a mutation, with the one or many writes that it carries.
struct Mutation {
    /// Whether it has succeeded if it has run without an error. A payload or a list can say more.
    [[nodiscard]] bool fails_only_by_error() const noexcept {
        return !field.signature->has_payload && !field.route->many;
    }

    Field field;
    std::vector<const Change*> changes;
};

}  // namespace sheaf::graphql
