// How one kind of operation on one collection becomes a field of a document.
#pragma once

#include "mapping/fragments.hpp"
#include "mapping/pattern.hpp"

#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::graphql {

enum class Purpose : std::uint8_t { find, list, create, update, upsert, remove };

struct Argument {
    std::string name;
    Pattern value;
    /// Its field's position in Route::path.
    std::size_t depth = 0;
};

/// What the server's schema says of a route's field.
struct Signature {
    /// For each of the route's arguments; empty where it is not known.
    std::vector<std::string> types;
    /// An error in a non-null field makes the data of the whole reply null.
    std::optional<bool> non_null;
    /// The selection set with its braces, or nothing for a scalar.
    std::string selection;
    /// Whether the field's value can report a failure, and whether the selection is sure to show
    /// it.
    bool has_payload = false;
    bool shows_failure = false;
};

/// The JSON of `$order` for one field; empty for a direction that the server is not asked for.
struct FieldOrder {
    std::string ascending;
    std::string descending;
    /// The server compares its text by bytes.
    bool by_bytes = false;
};

struct Route {
    /// `record` is the collection's selection. Throws plugin::OptionError.
    Route(Purpose kind, bool for_many, const plugin::Option& options, const std::string& record,
          const Fragments& known);

    [[nodiscard]] bool writes() const noexcept { return purpose >= Purpose::create; }
    [[nodiscard]] const std::string& field() const noexcept { return path.back(); }
    [[nodiscard]] bool uses(std::string_view name) const { return placeholders.contains(name); }
    /// Whether it can be called without the server's schema.
    [[nodiscard]] bool is_declared() const noexcept;
    /// Whether the schema would show how its payload reports a failure.
    [[nodiscard]] bool wants_schema() const noexcept {
        return !error_fields && !declared.shows_failure;
    }
    /// Its selection set, for a field whose result lies in the union member `type`, if any, and
    /// that reports failure in `failures`.
    [[nodiscard]] std::string selection_set(const std::string& type,
                                            const std::string& failures) const;
    /// The values at `result` in the field's value. Lists on the way are flattened, and nulls
    /// left out.
    [[nodiscard]] std::vector<Json> results(Json value) const;
    /// The length of the first list on the way to `result`, nulls included. Nothing if there is
    /// none.
    [[nodiscard]] std::optional<std::size_t> count_entries(Json value) const;
    /// The `pageInfo` in the field's value.
    [[nodiscard]] Json page_info(Json value) const;

    Purpose purpose;
    /// Whether it takes many keys or items.
    bool many;
    /// Its place in the options, as a JSON Pointer.
    std::string pointer;
    /// The names of its parents, and last that of its field.
    std::vector<std::string> path;
    /// In the order of `path`.
    std::vector<Argument> arguments;
    /// Each with the JSON Pointer of a place where it stands.
    std::map<std::string, std::string, std::less<>> placeholders;
    /// Whether a call's key or condition picks the parent, which may then be missing.
    bool picks_parent = false;
    std::string member;
    std::vector<std::string> result;
    /// What is selected at `result`.
    std::string selection;
    std::optional<std::string> error_fields;
    /// The definitions that its selections need.
    std::set<std::string> fragments;
    /// As far as the options give it.
    Signature declared;
    std::size_t max_items = 1000;

    // Writes.
    /// Whether the value at `result` is the stored record.
    bool returns_record = true;
    std::string user_errors;
    /// An element of `$items`, unless that is the item itself.
    std::optional<Pattern> item;

    // Lists.
    bool key_order = false;
    /// If set, pages are full until the last.
    std::optional<std::size_t> full_page;
    std::size_t page_size = 100;
    std::map<std::string, FieldOrder, std::less<>> orders;

private:
    void read_field(const plugin::Option& options, bool is_parent);
    void read_selections(const plugin::Option& options, const std::string& record,
                         const Fragments& known);
    void read_item(const plugin::Option& options);
    void read_list(const plugin::Option& options);
    void check_keys(const plugin::Option& options) const;
    [[nodiscard]] std::size_t connection_depth() const noexcept;
};

}  // namespace sheaf::graphql
