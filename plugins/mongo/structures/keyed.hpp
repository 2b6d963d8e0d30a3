// What dicts and blobs share: entries whose `_id` is their key.
#pragma once

#include "structures/structure.hpp"

#include <functional>

namespace sheaf::mongo {

class KeyedStructure : public Structure {
public:
    using Structure::Structure;

protected:
    /// Resolves a SCAN with the entries that pass `filter`. `number_field` fills the rows' numbers.
    void scan(const plugin::Operation& op, Bson filter, std::string_view number_field) const;

    /// In the open transaction, writes what PUTs and ERASEs leave of each key, and gives their
    /// answers. `documents` has an entry for each operation, which an ERASE ignores.
    /// `is_live` tells whether an entry counts as present.
    [[nodiscard]] std::vector<std::int64_t> apply(
        Operations writes, std::span<const Bson> documents,
        const std::function<bool(const Value&)>& is_live) const;
};

}  // namespace sheaf::mongo
