#include "import/row_updates.hpp"

#include "formats/cell_types.hpp"
#include "formats/members.hpp"
#include "text/spelling.hpp"

#include <algorithm>
#include <map>
#include <utility>
#include <vector>

namespace sheaf::cli {
namespace {

struct FieldChange {
    std::string name;
    /// Missing for a field that is unset.
    Json value;
};

bool is_plain_name(const FieldChange& change) {
    return !change.name.empty() && change.name.find('.') == std::string::npos;
}

/// Whether a bulk takes it as a path.
bool is_bulk_path(std::string_view name, std::string_view key_field) {
    return !name.empty() && !name.starts_with('.') && !name.ends_with('.') &&
           name.find("..") == std::string_view::npos && name.substr(0, name.find('.')) != key_field;
}

/// How many of the names lie on the path to this one, as "a" does for "a.b". No write may change
/// both, so each such number has a write of its own.
std::size_t depth_among(const std::vector<FieldChange>& changes, const FieldChange& inner) {
    if (is_plain_name(inner)) {
        return 0;
    }
    return static_cast<std::size_t>(std::ranges::count_if(changes, [&](const FieldChange& outer) {
        return inner.name.starts_with(outer.name + '.');
    }));
}

}  // namespace

RowUpdates::RowUpdates(Collection collection, const std::vector<DeclaredColumn>& columns)
    : collection_(std::move(collection)), has_columns_(!columns.empty()) {
    for (const auto& column : columns) {
        if (column.generated) {
            generated_.push_back(column.name);
        }
    }
}

bool RowUpdates::add(Bulk& bulk, const Key& key, Json stored, Json row) {
    auto stale = added_fields_;
    for (const auto& field : stored) {
        stale.insert(field.name.string());
    }
    return add_changes(bulk, key, stored, row, std::move(stale));
}

void RowUpdates::set(Bulk& bulk, const Key& key, Json fields) {
    add_changes(bulk, key, {}, fields, {});
}

bool RowUpdates::add_changes(Bulk& bulk, const Key& key, Json stored, Json row,
                             std::set<std::string> stale) {
    const auto& key_field = collection_.key_field();
    std::vector<FieldChange> changes;
    for (const auto& field : row) {
        auto name = field.name.string();
        if (stale.erase(name) == 0 && name != stored_types_member) {
            added_fields_.insert(name);
        }
        if (name != key_field) {
            changes.push_back({std::move(name), field.value});
        }
    }
    for (const auto& name : stale) {
        changes.push_back({name, {}});
    }
    for (const auto& column : generated_) {
        std::erase_if(changes, [&](const FieldChange& change) {
            return equals_ignoring_case(change.name, column);
        });
    }
    if (!has_columns_ && !std::ranges::all_of(changes, is_plain_name)) {
        return false;
    }

    std::map<std::size_t, Write> writes;
    for (const auto& change : changes) {
        const auto& [name, value] = change;
        if (is_bulk_path(name, key_field)) {
            const auto depth = depth_among(changes, change);
            if (!writes.contains(depth)) {
                writes.emplace(depth, collection_.write(key));
            }
            auto& write = writes.at(depth);
            value.exists() ? write.set_json(name, value.text()) : write.unset(name);
        } else if (stored[name].text() != (value.exists() ? value.text() : "null")) {
            reject("--atomic cannot change the column " + excerpt(name) +
                   " of a stored row, as a bulk has no path for that name; import without it");
        }
    }
    for (auto& [depth, write] : writes) {
        if (depth > 0 && row[stored_types_member].exists()) {
            write.set_json(stored_types_member, row[stored_types_member].text());
        }
        bulk.add(write.as_update());
    }
    return true;
}

void RowUpdates::note_inserted(Json row) {
    for (const auto& field : row) {
        if (!field.name.is_string(stored_types_member)) {
            added_fields_.insert(field.name.string());
        }
    }
}

}  // namespace sheaf::cli
