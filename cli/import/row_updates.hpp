// Replacing a stored row within a bulk.
#pragma once

#include <sheaf/bulk.hpp>

#include <set>
#include <string>
#include <utility>

namespace sheaf::cli {

/// Bulks have no upsert, and deleting a stored row would set off its foreign keys' actions. So it
/// is changed field by field.
class RowUpdates {
public:
    /// In a table, which `has_columns`, a path with dots names a column.
    RowUpdates(Collection collection, bool has_columns)
        : collection_(std::move(collection)), has_columns_(has_columns) {}

    /// Adds the writes that turn `stored` into `row`. `stored` is missing for a row that only this
    /// import has written. If a field's name is no path, it throws for a table, and otherwise adds
    /// nothing and gives false.
    bool add(Bulk& bulk, const Key& key, Json stored, Json row);
    /// Call it for each row that is inserted and may be updated later.
    void note_inserted(Json row);

private:
    Collection collection_;
    bool has_columns_;
    /// Fields that this import gave to rows, which a look-up outside it cannot show.
    std::set<std::string> added_fields_;
};

}  // namespace sheaf::cli
