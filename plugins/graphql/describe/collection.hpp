// A record type under one name, with its key and its fields.
#pragma once

#include "describe/api.hpp"
#include "describe/nouns.hpp"

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::graphql::describe {

/// A field that gives one related record, of which only the key is selected.
struct Link {
    const FieldDefinition* field = nullptr;
    /// The related record's key.
    const FieldDefinition* key = nullptr;
};

struct Collection {
    /// The rest of a field's name, if it speaks of this collection.
    [[nodiscard]] std::optional<Phrase> phrase(std::string_view field_name) const;
    /// Whether an argument or a qualifier of this name means the key: `id`, `pk` or `todoId`.
    [[nodiscard]] bool names_key(std::string_view input_name) const;
    /// The same for many keys: `ids` or `todoIds`.
    [[nodiscard]] bool names_keys(std::string_view input_name) const;
    /// Whether an input of this type takes the key as records give it.
    [[nodiscard]] bool takes_key(const TypeRef& input) const;

    std::string name;
    const TypeDefinition* type = nullptr;
    const FieldDefinition* key = nullptr;
    /// As the option `key_type` spells it.
    std::string_view key_type = "string";
    /// The key is the ID of Relay's `Node`, which may be an encoding of the database's key.
    bool has_global_key = false;
    /// Filters take the database's key and not the global one, as both Django libraries' do.
    bool filters_by_raw_key = false;
    /// Those that are selected.
    std::vector<Link> links;
    /// The names of those that are not, because a mutation's result lacks them.
    std::vector<std::string> unreturned_links;
    /// It has so many links that only some are selected.
    bool has_more_links = false;
    /// Folded. Several collections can have one type, and then only these tell them apart.
    std::vector<std::string> nouns;
    /// A root query gives its records. If none does, it may only be a part of another record.
    bool is_at_root = false;
};

/// The leaf fields that are selected, with the key first.
std::vector<const FieldDefinition*> leaves_of(const Api& api, const Collection& collection);
/// The selection of a small object without a key; empty for any other field.
std::string embedded_selection(const Api& api, const FieldDefinition& field);
/// The leaves, the small objects and the links.
std::string selection_of(const Api& api, const Collection& collection);

/// As the option `fields` spells it; empty if values of this type cannot be compared.
std::string_view filter_type(const Api& api, const TypeRef& type);
/// Whether values of this type surely travel as numbers or booleans, whose order is known.
bool is_sortable(const Api& api, const TypeRef& type);

}  // namespace sheaf::graphql::describe
