#include "mapped/mapped_table.hpp"

#include <sheaf/sdk/keys.hpp>

#include <utility>

namespace sheaf::sqlite {

MappedTable::MappedTable(Connection& connection, std::string_view collection, Layout layout,
                         plugin::Host host)
    : connection_(&connection), collection_(collection), layout_(std::move(layout)), host_(host) {}

std::optional<std::string_view> MappedTable::find(std::string_view key) {
    if (!select_) {
        select_ = connection_->prepare("SELECT " + source() + " AND " + is_key("?1"));
    }
    auto row = select_.query(key);
    return row.next() ? std::optional(item_of(row, 0)) : std::nullopt;
}

std::string_view MappedTable::insert(Transaction& /*transaction*/, const Operation& op) {
    // The table may say ON CONFLICT REPLACE or IGNORE, but a create must not.
    if (op.has_key() && contains(op.key())) {
        throw key_is_taken();
    }
    return add_row(op);
}

std::string_view MappedTable::upsert(Transaction& /*transaction*/, const Operation& op) {
    if (!contains(op.key())) {
        return add_row(op);
    }
    const auto fields = fields_of(op.item());
    Parameters parameters;
    std::string assignments;
    for (std::size_t at = 0; at < fields.size(); ++at) {
        const auto& column = layout_.columns[at];
        // A row keeps its identity, also where the collection's key is another column.
        if (at == layout_.key_position || column.generated ||
            (column.in_primary_key && !fields[at].exists())) {
            continue;
        }
        assignments += ", " + column.sql + " = ";
        assignments += fields[at].exists() || column.default_sql.empty()
                           ? parameters.add(to_value(column, fields[at]))
                           : column.default_sql;
    }
    update_row(parameters, assignments, op.key());
    return read_back(op.key());
}

std::optional<std::string_view> MappedTable::change(Transaction& /*transaction*/,
                                                    const Operation& op) {
    const auto stored = find(op.key());
    if (!stored) {
        return std::nullopt;
    }
    const auto changed = op.apply(*stored);
    const auto before = fields_of(*stored);
    const auto after = fields_of(changed);
    Parameters parameters;
    std::string assignments;
    for (std::size_t at = 0; at < after.size(); ++at) {
        const auto& column = layout_.columns[at];
        if (at != layout_.key_position && after[at].text() != before[at].text()) {
            if (column.generated) {
                throw Error(ErrorCode::bad_request,
                            "the column " + quote(column.name) + " is generated");
            }
            assignments += ", " + column.sql + " = " + parameters.add(to_value(column, after[at]));
        }
    }
    update_row(parameters, assignments, op.key());
    return read_back(op.key());
}

bool MappedTable::remove(Transaction& /*transaction*/, const Operation& op) {
    if (!delete_) {
        delete_ = connection_->prepare("DELETE FROM " + layout_.sql + " WHERE " + is_key("?1"));
    }
    return delete_.run(op.key()) > 0;
}

MappedTable::Fields MappedTable::fields_of(std::string_view item) const {
    const auto& columns = layout_.columns;
    Fields fields(columns.size());
    std::size_t at = 0;
    for (const auto& [name, value] : Json(item)) {
        // Fields mostly come in the order of the columns, so the search goes on from the last.
        for (std::size_t tried = 1; !name.is_string(columns[at].name); ++tried) {
            if (tried == columns.size()) {
                throw Error(ErrorCode::bad_request,
                            "the table " + quote(layout_.name) + " has no column " +
                                std::string(name.text()) + "; it has " + layout_.names());
            }
            at = (at + 1) % columns.size();
        }
        if (!fields[at].exists()) {
            fields[at] = value;
        }
    }
    return fields;
}

bool MappedTable::contains(std::string_view key) {
    if (!contains_) {
        contains_ = connection_->prepare("SELECT 1 FROM " + layout_.sql + " WHERE " + is_key("?1"));
    }
    return contains_.query(key).next();
}

std::string_view MappedTable::add_row(const Operation& op) {
    auto fields = fields_of(op.item());
    std::string key(op.key());
    std::string key_json;
    const bool asks_for_key = !op.has_key() && layout_.assigns_keys;
    if (!op.has_key()) {
        if (!asks_for_key && layout_.key().type == Column::Type::numeric) {
            throw Error(ErrorCode::bad_request, "the item needs a key, because the column " +
                                                    quote(layout_.key().name) +
                                                    " is numeric and has no default");
        }
        key = plugin::new_key();
        key_json = asks_for_key ? "" : quote(key);
        fields[layout_.key_position] = Json(key_json);
    }

    Parameters parameters;
    std::string names;
    std::string values;
    for (std::size_t at = 0; at < fields.size(); ++at) {
        // Generated fields are passed over, so that an item which was read can be stored again.
        if (const auto& column = layout_.columns[at]; fields[at].exists() && !column.generated) {
            names.append(names.empty() ? " (" : ", ").append(column.sql);
            values.append(values.empty() ? ") VALUES (" : ", ")
                .append(parameters.add(to_value(column, fields[at])));
        }
    }
    auto sql =
        "INSERT INTO " + layout_.sql + (names.empty() ? " DEFAULT VALUES" : names + values + ")");
    if (asks_for_key) {
        sql += " RETURNING " + key_text();
    }
    for (auto rows = parameters.bind(*connection_, sql).query(); rows.next();) {
        key = rows.bytes(0);
    }
    return read_back(key);
}

void MappedTable::update_row(Parameters& parameters, const std::string& assignments,
                             std::string_view key) {
    if (!assignments.empty()) {
        const auto sql = "UPDATE " + layout_.sql + " SET " + assignments.substr(2) + " WHERE " +
                         is_key(parameters.add(std::string(key)));
        parameters.bind(*connection_, sql).run();
    }
}

std::string_view MappedTable::read_back(std::string_view key) {
    const auto item = find(key);
    if (!item) {
        throw Error(ErrorCode::bad_request,
                    "the table " + quote(layout_.name) +
                        " would not keep a row under this key: the type of its column " +
                        quote(layout_.key().name) +
                        " changes the key, or a trigger or an ON CONFLICT clause drops the row");
    }
    return *item;
}

// The first half can use the column's index, whatever type the key is stored as. The second rules
// out what only the column's affinity or collation makes equal, such as 007 and 7.
std::string MappedTable::is_key(const std::string& parameter) const {
    const auto& key = layout_.key();
    const auto alike = key.type == Column::Type::text
                           ? " = " + parameter
                           : " IN (" + parameter + ", CAST(" + parameter + " AS INTEGER))";
    return key.sql + alike + " AND +" + key_text() + " = " + parameter;
}

}  // namespace sheaf::sqlite
