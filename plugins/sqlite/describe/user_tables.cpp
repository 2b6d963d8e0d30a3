#include "describe/user_tables.hpp"

#include "db/names.hpp"
#include "mapped/layout.hpp"

#include <sheaf/sdk/option.hpp>

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

namespace sheaf::sqlite {
namespace {

struct SchemaObject {
    std::string name;
    /// "table", "view" or "virtual".
    std::string type;
};

struct KeyChoice {
    std::string column;
    /// Why it may be wrong to map the table by it, or empty.
    std::string doubt;
};

/// Without SQLite's tables, Sheaf's, and those that hold a virtual table's data.
std::vector<SchemaObject> user_objects(Connection& connection) {
    std::vector<SchemaObject> objects;
    auto rows = connection
                    .cached(
                        "SELECT name, type FROM pragma_table_list WHERE schema = 'main' "
                        "AND type <> 'shadow' AND name NOT GLOB 'sqlite_*' "
                        "AND name NOT GLOB 'sheaf:*' ORDER BY name")
                    .query();
    while (rows.next()) {
        objects.push_back({std::string(rows.bytes(0)), std::string(rows.bytes(1))});
    }
    return objects;
}

bool is_key(Connection& connection, const std::string& table, const std::string& column) {
    try {
        read_layout(connection, {table}, column);
        return true;
    } catch (const Error& error) {
        if (error.code() != ErrorCode::config) {
            throw;
        }
        return false;
    }
}

/// The primary key, or else a unique column, or else the rowid. For a view it is a guess.
KeyChoice choose_key(Connection& connection, const SchemaObject& object, const plugin::Host& host) {
    auto columns = connection
                       .cached(
                           "SELECT name, \"notnull\" OR pk FROM pragma_table_xinfo(?) "
                           "ORDER BY pk = 0, \"notnull\" = 0, name <> 'id', cid")
                       .query(object.name);
    std::optional<KeyChoice> choice;
    while (columns.next()) {
        const std::string name(columns.bytes(0));
        if (!host.is_json(quote(name))) {
            throw Error(ErrorCode::unsupported, "the name of a column is not UTF-8");
        }
        if (choice || name.empty() || !is_key(connection, object.name, name)) {
            continue;
        }
        choice = {name, ""};
        if (object.type == "view") {
            choice->doubt =
                "It is a view, so check that no two rows have the same " + quote(name) + ".";
        } else if (columns.integer(1) == 0) {
            choice->doubt = "Its unique column " + quote(name) +
                            " allows NULL, and rows without a key cannot be exported.";
        }
    }
    if (!choice && is_key(connection, object.name, "rowid")) {
        choice = {"rowid", "No column is unique on its own, and VACUUM can change a rowid."};
    }
    if (!choice) {
        throw Error(ErrorCode::unsupported, "no column is the PRIMARY KEY, or UNIQUE, on its own");
    }
    return *choice;
}

/// Throws Error with the reason if the table cannot be mapped.
KeyChoice table_key(Connection& connection, const SchemaObject& object, const plugin::Host& host) {
    if (object.name.empty() || !host.is_json(quote(object.name))) {
        throw Error(ErrorCode::unsupported, "its name is empty, or not UTF-8");
    }
    // This fails if a column needs a function that only the file's own program has.
    static_cast<void>(connection.prepare("SELECT * FROM " + identifier(object.name)));
    return choose_key(connection, object, host);
}

/// The columns that a CHECK holds to valid JSON, though their type does not say so, as in Django.
std::vector<std::string> checked_json_columns(Connection& connection, const std::string& table) {
    auto rows =
        connection
            .cached(
                "SELECT part.name FROM pragma_table_xinfo(?1) AS part, sqlite_schema AS own "
                "WHERE own.name = ?1 COLLATE NOCASE AND part.type NOT LIKE '%JSON%' AND "
                R"sql(instr(lower(replace(own.sql, '"', '')), )sql"
                "'json_valid(' || lower(part.name) || ')')")
            .query(table);
    std::vector<std::string> names;
    while (rows.next()) {
        names.emplace_back(rows.bytes(0));
    }
    return names;
}

/// With "?" for each byte beyond ASCII if the text is not UTF-8.
std::string readable(std::string text, const plugin::Host& host) {
    if (!host.is_json(quote(text))) {
        std::ranges::replace_if(text, [](char c) { return (c & 0x80) != 0; }, '?');
    }
    return text;
}

void map_table(Connection& connection, plugin::Description& description,
               const std::string& collection, const std::string& table, const KeyChoice& key) {
    auto& entry = description.options["tables"].set(collection, table);
    if (!key.doubt.empty()) {
        entry.suggest(key.doubt);
        if (key.column != "id") {
            description.collections.set(collection, plugin::Setting::map({{"key", key.column}}))
                .suggest("This goes with the line for " + quote(collection) + " under tables.");
        }
        return;
    }
    for (const auto& column : checked_json_columns(connection, table)) {
        description.options["column_types"][collection][column] = "json";
    }
    auto& settings = description.collections.set(collection, {});
    if (key.column != "id") {
        settings["key"] = key.column;
    }
}

}  // namespace

void describe_user_tables(Connection& connection, const plugin::DescribeRequest& request,
                          const std::set<std::string>& taken, plugin::Description& description) {
    const auto host = request.host();
    auto objects = user_objects(connection);
    auto used = taken;
    std::set<std::string> chosen;
    for (const auto& option : plugin::Option(request.options())["tables"].children()) {
        const auto table = option.string();
        const auto found = std::ranges::find_if(objects, [&](const SchemaObject& object) {
            return sqlite3_stricmp(object.name.c_str(), table.c_str()) == 0;
        });
        option.require(found != objects.end(), "the file has no table " + quote(table));
        try {
            map_table(connection, description, option.name(), table,
                      {table_key(connection, *found, host).column, ""});
        } catch (const Error& error) {
            throw option.error(quote(table) + " cannot be mapped, because " + error.what());
        }
        used.insert(option.name());
        chosen.insert(found->name);
    }

    for (const auto& object : objects) {
        if (chosen.contains(object.name)) {
            continue;
        }
        try {
            const auto key = table_key(connection, object, host);
            if (used.contains(object.name)) {
                throw Error(ErrorCode::conflict,
                            "another collection has that name; list it here under a different one");
            }
            map_table(connection, description, object.name, object.name, key);
        } catch (const Error& error) {
            // Anything else that SQLite reports, such as a damaged file, is not about this table.
            const auto* cause = dynamic_cast<const SqliteError*>(&error);
            if (cause != nullptr && cause->primary_result() != SQLITE_ERROR) {
                throw;
            }
            const std::string reason = cause != nullptr ? "SQLite cannot read it: " : "";
            description.options["tables"].note(readable(
                quote(object.name) + " is not mapped, because " + reason + error.what() + ".",
                host));
        }
    }
}

}  // namespace sheaf::sqlite
