// How a collection's items lie in documents.
#pragma once

#include "codec/value.hpp"
#include "records/indexes.hpp"
#include "records/keys.hpp"

#include <sheaf/json.hpp>

#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace sheaf::mongo {

/// Where a collection of the kind `documents` keeps an item's vector.
constexpr std::string_view vector_field = "_sheaf_vector";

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
    /// Whether two documents may hold the very same value as their key.
    [[nodiscard]] bool may_repeat_keys() const noexcept {
        return keyed_by_field || facts.lacks_unique_ids;
    }
    /// The key as a new document holds it, unless `_sheaf_types` or the collection's other keys ask
    /// for another type. `given` is the item's key field, which may be missing.
    [[nodiscard]] Value new_key(Json given, std::string_view key) const;

    /// The document for an item with that key. `stored` is the one it replaces, or missing.
    /// `usual_key` may be the key in the type that the collection's other keys have.
    /// Throws `bad_request` or `too_large`.
    [[nodiscard]] Encoded encode(Json item, std::string_view key, const Value& stored,
                                 const Value& vector, const Value& usual_key) const;
    /// The item with `_sheaf_types`, if it needs that to be stored like this in another database.
    /// `has_usual_key` says whether UsualKeys would give a string key another type.
    [[nodiscard]] std::string decode_for_copy(const Value& document, bool has_usual_key) const;
    /// These two, and the one above, throw `unsupported` for a document that this layout cannot
    /// show as an item.
    [[nodiscard]] std::string decode(const Value& document) const;
    [[nodiscard]] std::string key_of(const Value& document) const;

    std::string collection;
    std::string key_field;
    bool keyed_by_field = false;
    bool has_vectors = false;
    /// Whether the collection may have a default collation, under which "a" could match "A".
    bool collated = false;
    Indexes* indexes = nullptr;
    /// As they were a moment ago.
    IndexFacts facts{};
};

/// "the document with the _id ...", for a message.
std::string name_of_document(const Value& document);

/// Finds out which keys a collection stores as UUIDs, other binary values or dates, where their
/// text alone would be stored as a string. It asks the server once for each of these types.
class UsualKeys {
public:
    /// It borrows both.
    UsualKeys(Connection& connection, const Layout& layout)
        : connection_(connection), layout_(layout) {}

    /// That one of a key's forms which is of such a type, if the collection has keys of it.
    Value among(const Value& forms);

private:
    Connection& connection_;
    const Layout& layout_;
    std::map<bson_type_t, bool> in_use_;
};

}  // namespace sheaf::mongo
