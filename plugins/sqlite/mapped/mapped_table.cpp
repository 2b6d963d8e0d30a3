#include "mapped/mapped_table.hpp"

#include "mapped/cell.hpp"
#include "mapped/dotted_columns.hpp"
#include "mapped/key.hpp"

#include <algorithm>
#include <utility>

namespace sheaf::sqlite {
namespace {

Error ignored_write(const Layout& layout, const std::string& effect) {
    return {ErrorCode::bad_request,
            "a trigger or an ON CONFLICT clause of " + quote(layout.name) + " " + effect};
}

}  // namespace

MappedTable::MappedTable(Connection& connection, std::string_view collection, Layout layout,
                         plugin::Host host)
    : collection_(collection), source_(connection, std::move(layout), host) {}

std::optional<std::string_view> MappedTable::find(std::string_view key) {
    return source_.locate(key) ? std::optional(source_.checked_item()) : std::nullopt;
}

std::string_view MappedTable::insert(Transaction& /*transaction*/, const Operation& op) {
    // No index knows that 7 and '7' are one key, and a view has none.
    if (op.has_key() && source_.locate(op.key())) {
        throw key_is_taken();
    }
    return add_row(op);
}

std::string_view MappedTable::upsert(Transaction& /*transaction*/, const Operation& op) {
    const auto found = source_.locate(op.key());
    if (!found) {
        return add_row(op);
    }
    const auto stored = fields_of(found->item);
    const auto fields = fields_of(op.item());
    std::vector<Assignment> assignments(fields.values.size());
    for (std::size_t at = 0; at < assignments.size(); ++at) {
        const auto& column = layout().columns[at];
        if (at == layout().key_position || column.generated) {
            continue;
        }
        if (fields.values[at].exists()) {
            assignments[at] = assign(fields, at, stored.values[at], Assignment::Kind::keep);
        } else if (!column.in_primary_key) {
            // A row keeps its identity, also where the collection's key is another column.
            assignments[at].kind = Assignment::Kind::reset;
        }
    }
    return update_row(assignments, *found, op.key());
}

std::optional<std::string_view> MappedTable::change(Transaction& /*transaction*/,
                                                    const Operation& op) {
    const auto found = source_.locate(op.key());
    if (!found) {
        return std::nullopt;
    }
    const auto changed = apply_to_row(layout(), op, source_.checked_item());
    const auto stored = fields_of(found->item);
    const auto fields = fields_of(changed);
    std::vector<Assignment> assignments(fields.values.size());
    for (std::size_t at = 0; at < assignments.size(); ++at) {
        const auto& column = layout().columns[at];
        if (column.generated && !is_same_field(fields.values[at], stored.values[at])) {
            throw Error(ErrorCode::bad_request,
                        "the column " + quote(column.name) + " is generated");
        }
        if (at != layout().key_position && !column.generated) {
            assignments[at] = assign(fields, at, stored.values[at], Assignment::Kind::none);
        }
    }
    return update_row(assignments, *found, op.key());
}

bool MappedTable::remove(Transaction& /*transaction*/, const Operation& op) {
    const auto found = source_.locate(op.key());
    if (!found) {
        return false;
    }
    Parameters parameters;
    bind_write(parameters, "DELETE FROM " + layout().sql + " WHERE " +
                               source_.is_key(parameters.add(found->key)))
        .run();
    if (source_.locate(op.key())) {
        throw ignored_write(layout(), "keeps the row");
    }
    return true;
}

MappedTable::Fields MappedTable::fields_of(std::string_view item) const {
    const auto& columns = layout().columns;
    Fields fields{std::vector<Json>(columns.size()), {}};
    std::size_t at = 0;
    for (const auto& [name, value] : Json(item)) {
        // Fields mostly come in the order of the columns, so the search goes on from the last.
        std::size_t tried = 0;
        for (; tried < columns.size() && !name.is_string(columns[at].name); ++tried) {
            at = (at + 1) % columns.size();
        }
        if (tried < columns.size()) {
            fields.values[at] = value;
        } else if (name.is_string(types_member)) {
            fields.notes = value;
        } else {
            throw Error(ErrorCode::bad_request, layout().lacks(name.string()));
        }
    }
    return fields;
}

Assignment MappedTable::assign(const Fields& fields, std::size_t at, Json stored,
                               Assignment::Kind unchanged) const {
    const auto& column = layout().columns[at];
    const auto note = fields.notes[column.name];
    if (!note.exists() && is_same_field(fields.values[at], stored)) {
        return {unchanged};
    }
    return {Assignment::Kind::set, to_value(column, fields.values[at], note)};
}

std::string_view MappedTable::add_row(const Operation& op) {
    const auto fields = fields_of(op.item());
    std::vector<Assignment> assignments(fields.values.size());
    for (std::size_t at = 0; at < assignments.size(); ++at) {
        // Generated fields are passed over, so that an item which was read can be stored again.
        if (at != layout().key_position && fields.values[at].exists() &&
            !layout().columns[at].generated) {
            assignments[at] = assign(fields, at, {}, Assignment::Kind::none);
        }
    }
    if (!op.has_key() && layout().assigns_keys) {
        return read_back(insert_row(assignments));
    }
    const auto& column = layout().key();
    const auto key = op.has_key() ? std::string(op.key()) : new_key_for(column);
    if (!column.generated) {
        assignments[layout().key_position] = {
            Assignment::Kind::set,
            op.has_key()
                ? key_value(column, fields.values[layout().key_position], fields.notes[column.name])
                : key_value(column, Json(quote(key)), {})};
    }
    refuse_converted_key(column, key, assignments[layout().key_position].value);
    insert_row(assignments);
    return read_back(key);
}

std::string MappedTable::insert_row(const std::vector<Assignment>& assignments) {
    Parameters parameters;
    std::string names;
    std::string values;
    for (std::size_t at = 0; at < assignments.size(); ++at) {
        if (assignments[at].kind == Assignment::Kind::set) {
            names.append(names.empty() ? " (" : ", ").append(layout().columns[at].sql);
            values.append(values.empty() ? ") VALUES (" : ", ")
                .append(parameters.add(assignments[at].value));
        }
    }
    auto sql = "INSERT" + refuse_conflicts(source_, assignments, nullptr) + " INTO " +
               layout().sql + (names.empty() ? " DEFAULT VALUES" : names + values + ")");
    const bool has_key = assignments[layout().key_position].kind == Assignment::Kind::set;
    if (!has_key && !layout().key_is_rowid) {
        sql += " RETURNING " + layout().key().sql;
    }
    std::optional<std::string> key;
    for (auto rows = bind_write(parameters, sql).query(); rows.next();) {
        key = key_of(layout().key(), rows.value(0));
    }
    auto* handle = source_.connection().handle();
    if (layout().kind != Layout::Kind::view && sqlite3_changes64(handle) == 0) {
        throw ignored_write(layout(), "drops the row");
    }
    if (has_key || layout().key_is_rowid) {
        return has_key ? "" : std::to_string(sqlite3_last_insert_rowid(handle));
    }
    if (!key) {
        throw Error(ErrorCode::bad_request, "the item needs a key, because the column " +
                                                quote(layout().key().name) + " gives none");
    }
    return *key;
}

std::string_view MappedTable::update_row(const std::vector<Assignment>& assignments,
                                         const Source::Found& row, std::string_view key) {
    Parameters parameters;
    std::string list;
    for (std::size_t at = 0; at < assignments.size(); ++at) {
        const auto& column = layout().columns[at];
        const auto& [kind, value] = assignments[at];
        if (kind == Assignment::Kind::none) {
            continue;
        }
        list.append(list.empty() ? " SET " : ", ").append(column.sql).append(" = ");
        if (kind == Assignment::Kind::reset && !column.default_sql.empty()) {
            list += column.default_sql;
        } else {
            list += kind == Assignment::Kind::keep ? column.sql : parameters.add(value);
        }
    }
    if (list.empty()) {
        return source_.checked_item();
    }
    const bool is_view = layout().kind == Layout::Kind::view;
    const std::string before(is_view ? row.item : "");
    const auto sql = "UPDATE" + refuse_conflicts(source_, assignments, &row.key) + " " +
                     layout().sql + list + " WHERE " + source_.is_key(parameters.add(row.key));
    const auto changed = bind_write(parameters, sql).run();
    const auto after = read_back(key);
    // SQLite counts no change of a view.
    const bool sets_a_value =
        std::ranges::count(assignments, Assignment::Kind::set, &Assignment::kind) > 0;
    if (is_view ? sets_a_value && after == before : changed == 0) {
        throw ignored_write(layout(), "ignores the change");
    }
    return after;
}

Statement& MappedTable::bind_write(Parameters& parameters, const std::string& sql) {
    try {
        return parameters.bind(source_.connection(), sql);
    } catch (const SqliteError& error) {
        if (layout().kind == Layout::Kind::table || error.primary_result() != SQLITE_ERROR) {
            throw;
        }
        throw Error(ErrorCode::unsupported, error.what());
    }
}

std::string_view MappedTable::read_back(std::string_view key) {
    const auto item = find(key);
    if (!item) {
        throw Error(ErrorCode::bad_request,
                    "the table " + quote(layout().name) +
                        " would not keep a row under this key: the type of its column " +
                        quote(layout().key().name) +
                        " changes the key, or a trigger or an ON CONFLICT clause drops the row");
    }
    return *item;
}

}  // namespace sheaf::sqlite
