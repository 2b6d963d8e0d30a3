// The writes of a bulk, and how they are built.
#pragma once

#include <sheaf/collection.hpp>
#include <sheaf/query.hpp>

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace sheaf {

class Bulk;

/// A finished write. It does nothing until the Bulk that it is added to is executed.
class [[nodiscard]] BulkWrite {
private:
    friend class Bulk;
    friend class Write;

    BulkWrite(Collection collection, OpType type, std::optional<Key> key) noexcept
        : collection_(std::move(collection)), type_(type), key_(std::move(key)) {}

    Collection collection_;
    OpType type_;
    std::optional<Key> key_;
    detail::Ref<detail::Text> item_;
    std::optional<Error> error_;
};

/// Builds a write, from `Collection::write`:
///
///     vendors.write().insert(item)
///     vendors.write("V1").set("contact.phone", "555").inc("bills", 1).as_update()
///
/// Nothing here throws an Error: `Bulk::add` reports what is wrong, with the write's position.
class Write {
public:
    // Changes, on dotted paths. `set` and `inc` create what is missing on the way. No path may
    // name the key field, be given twice, or lie inside another.

    Write& set(std::string_view path, const Scalar& value);
    /// The same with any JSON value, as text.
    Write& set_json(std::string_view path, std::string_view json);
    Write& unset(std::string_view path);
    /// Adds a number. A missing field counts as 0.
    Write& inc(std::string_view path, const Scalar& amount);

    /// Fails if the key is taken. An item without a key gets the one given to `write`; else the
    /// next of the collection's `sequence`; else one from the backend.
    BulkWrite insert(std::string_view item) const;
    BulkWrite insert(const Item& item) const;
    /// Applies the changes. It fails if the key is missing.
    BulkWrite as_update() const;
    /// Applies the changes. It is skipped if the key is missing.
    BulkWrite as_patch() const;
    /// It is skipped if the key is missing.
    BulkWrite as_delete() const;

private:
    friend class Collection;

    enum class Verb : std::uint8_t { set, unset, inc };
    struct Change {
        Verb verb;
        std::string path;
        std::string value;
    };

    Write(Collection collection, std::optional<Key> key) noexcept
        : collection_(std::move(collection)), key_(std::move(key)) {}

    template <class Content>
    BulkWrite finish(OpType type, const Content& content) const;
    [[nodiscard]] detail::Ref<detail::Text> changes() const;

    Collection collection_;
    std::optional<Key> key_;
    std::vector<Change> changes_;
};

}  // namespace sheaf
