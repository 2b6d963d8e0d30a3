// How a collection's items lie in documents.
#pragma once

#include "codec/value.hpp"

#include <sheaf/json.hpp>

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sheaf::mongo {

class Links;

/// Where a collection of the kind `documents` keeps an item's vector.
constexpr std::string_view vector_field = "_sheaf_vector";

/// The text of a string, an integer or an ObjectId.
std::optional<std::string> key_text(const Value& stored_key);
/// Appends each value that has this text: the string, and perhaps an integer or an ObjectId.
void append_key_forms(std::vector<Value>& forms, std::string_view key);

/// An item's key is its document's `_id`, unless the collection is keyed by field.
///
/// An `_id` can never change. So when "7" is stored over 7, the document also gets the key field
/// itself, to keep the type that it was given.
struct Layout {
    struct Encoded {
        Bson document;
        /// Whether `decode` is certain to give the very text that was encoded.
        bool verbatim = false;
    };

    /// The field of a document that holds the key.
    [[nodiscard]] std::string_view key_path() const noexcept {
        return keyed_by_field ? std::string_view(key_field) : "_id";
    }
    /// The key as a new document holds it. `given` is the item's key field, which may be missing.
    [[nodiscard]] Value new_key(Json given, std::string_view key) const;

    /// The document for an item with that key. `stored` is the one it replaces, or missing.
    /// Throws `bad_request` or `too_large`.
    [[nodiscard]] Encoded encode(Json item, std::string_view key, const Value& stored,
                                 const Value& vector) const;
    /// These two throw `unsupported` for a document that this layout cannot show as an item.
    [[nodiscard]] std::string decode(const Value& document) const;
    [[nodiscard]] std::string key_of(const Value& document) const;

    std::string collection;
    std::string key_field;
    bool keyed_by_field = false;
    bool has_vectors = false;
    /// Whether the collection may have a default collation, under which "a" could match "A".
    bool collated = false;
    Links* links = nullptr;
};

}  // namespace sheaf::mongo
