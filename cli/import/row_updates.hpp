// Replacing a stored row within a bulk.
#pragma once

#include "formats/declared_columns.hpp"

#include <sheaf/bulk.hpp>

#include <set>
#include <string>
#include <vector>

namespace sheaf::cli {

/// Bulks have no upsert, and deleting a stored row would set off its foreign keys' actions. So it
/// is changed field by field.
class RowUpdates {
public:
    /// In a table, which has `columns`, a path with dots names a column.
    RowUpdates(Collection collection, const std::vector<DeclaredColumn>& columns);

    /// Adds the writes that turn `stored` into `row`. `stored` is missing for a row that only this
    /// import has written. If a field's name is no path, it throws for a table, and otherwise adds
    /// nothing and gives false.
    bool add(Bulk& bulk, const Key& key, Json stored, Json row);
    /// For a table: adds the writes that set these fields, and leave the others as they are.
    void set(Bulk& bulk, const Key& key, Json fields);
    /// Call it for each row that is inserted and may be updated later.
    void note_inserted(Json row);

private:
    bool add_changes(Bulk& bulk, const Key& key, Json stored, Json row,
                     std::set<std::string> stale);

    Collection collection_;
    bool has_columns_;
    std::vector<std::string> generated_;
    /// Fields that this import gave to rows, which a look-up outside it cannot show.
    std::set<std::string> added_fields_;
};

}  // namespace sheaf::cli
