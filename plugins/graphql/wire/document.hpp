// Calls of routes, and the aliased documents that carry them. No I/O.
#pragma once

#include "mapping/settings.hpp"
#include "wire/server_facts.hpp"

#include <cstddef>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::graphql {

/// One call of a route.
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
};

/// A query or a mutation. Reads that have the same parents share them.
class Document {
public:
    /// The fields must outlive it. There is at least one, and they all read or all write.
    explicit Document(std::vector<const Field*> fields);

    [[nodiscard]] const std::vector<const Field*>& fields() const noexcept { return fields_; }
    [[nodiscard]] bool writes() const noexcept { return fields_.front()->route->writes(); }
    /// As a request's JSON. No value is part of the GraphQL text. If `skipped`, every root field
    /// has
    /// @skip, so that the server validates the document and runs nothing.
    [[nodiscard]] std::string render(bool skipped = false) const;

    /// The position of the field with that alias.
    [[nodiscard]] std::optional<std::size_t> position_of(Json alias) const;
    /// The positions of the fields under the parent with that alias; none if it is no such alias.
    [[nodiscard]] std::vector<std::size_t> positions_under(Json alias) const;
    /// The position of the field whose variable a message such as `Variable "$v" ...` is about.
    [[nodiscard]] std::optional<std::size_t> position_named_in(std::string_view message) const;

private:
    std::vector<const Field*> fields_;
    /// For the first field under each parent, all that are under it.
    std::vector<std::vector<std::size_t>> children_;
};

/// A document that is being filled.
class DocumentBudget {
public:
    DocumentBudget(const Limits& limits, const ServerFacts& facts)
        : limits_(&limits), facts_(&facts), max_fields_(limits.max_fields) {}

    /// An empty document has room for any field.
    [[nodiscard]] bool has_room(const Field& field) const;
    void add(const Field& field);
    [[nodiscard]] std::size_t size() const noexcept { return size_; }

private:
    /// The keywords and brackets of a request, and its place in an array.
    static constexpr std::size_t frame_size = 48;

    const Limits* limits_;
    const ServerFacts* facts_;
    std::size_t max_fields_;
    std::size_t count_ = 0;
    std::size_t size_ = frame_size;
};

}  // namespace sheaf::graphql
