// How one kind of operation on one collection becomes a root field of a document.
#pragma once

#include "mapping/pattern.hpp"

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::graphql {

enum class Purpose : std::uint8_t { find, list, create, update, upsert, remove };

struct Argument {
    std::string name;
    Pattern value;
};

/// What the server's schema says of a route's field.
struct Signature {
    /// For each of the route's arguments; empty where it is not known.
    std::vector<std::string> types;
    /// An error in a non-null field makes the data of the whole reply null.
    std::optional<bool> non_null;
    /// The selection set with its braces, or nothing for a scalar.
    std::string selection;
};

struct Route {
    /// `record` is the collection's selection. Throws plugin::OptionError.
    Route(Purpose kind, const plugin::Option& options, const std::string& record);

    [[nodiscard]] bool writes() const noexcept { return purpose >= Purpose::create; }
    [[nodiscard]] bool uses(std::string_view name) const { return placeholders.contains(name); }
    /// Whether the options leave nothing to ask the server.
    [[nodiscard]] bool is_declared() const noexcept;
    /// The values at `result` in the field's value. Lists on the way are flattened, and nulls
    /// left out.
    [[nodiscard]] std::vector<Json> results(Json value) const;
    /// The `pageInfo` in the field's value.
    [[nodiscard]] Json page_info(Json value) const;

    Purpose purpose;
    /// Its place in the options, as a JSON Pointer.
    std::string pointer;
    std::string field;
    std::vector<Argument> arguments;
    /// Each with the JSON Pointer of a place where it stands.
    std::map<std::string, std::string, std::less<>> placeholders;
    std::vector<std::string> result;
    /// As far as the options give it.
    Signature declared;

    // Writes.
    /// Whether the value at `result` is the stored record.
    bool returns_record = true;
    /// Whether the write can fail with no GraphQL error, and say so in its value.
    bool fails_in_data = false;
    std::string user_errors;

    // Lists.
    bool key_order = false;
    /// A page with fewer rows is the last.
    std::size_t full_page = 1;

private:
    void read_arguments(const plugin::Option& options);
    void check_placeholders(const plugin::Option& options) const;
    [[nodiscard]] std::size_t connection_depth() const noexcept;
    [[nodiscard]] std::string wrap(std::string selection) const;
};

}  // namespace sheaf::graphql
