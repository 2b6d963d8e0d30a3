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

/// The layout with this column as the key, if the plugin would accept that.
std::optional<Layout> layout_by(Connection& connection, const std::string& table,
                                const std::string& column) {
    try {
        return read_layout(connection, table, column);
    } catch (const Error& error) {
        if (error.code() != ErrorCode::config) {
            throw;
        }
        return std::nullopt;
    }
}

/// Whether a column of this declared type turns every number into a floating-point one.
bool is_real_type(const std::string& declared) {
    const auto has = [&](const char* pattern) {
        return sqlite3_strlike(pattern, declared.c_str(), 0) == 0;
    };
    return !has("%INT%") && (has("%REAL%") || has("%FLOA%") || has("%DOUB%"));
}

/// The primary key, or else a unique column. Throws Error with the reason if there is none.
KeyChoice choose_key(Connection& connection, const std::string& table, const plugin::Host& host) {
    // This fails if a column needs a function that only the file's own program has.
    static_cast<void>(connection.prepare("SELECT * FROM " + identifier(table)));
    auto columns = connection
                       .cached(
                           "SELECT name, \"notnull\", type FROM pragma_table_xinfo(?) "
                           "ORDER BY pk = 0, \"notnull\" = 0, name <> 'id', cid")
                       .query(table);
    std::optional<KeyChoice> choice;
    std::string unfit;
    while (columns.next()) {
        const std::string name(columns.bytes(0));
        if (!host.is_json(quote(name))) {
            throw Error(ErrorCode::unsupported, "the name of a column is not UTF-8");
        }
        const auto layout =
            choice || name.empty() ? std::nullopt : layout_by(connection, table, name);
        if (!layout) {
            continue;
        }
        if (!layout->key().is_plain() || is_real_type(std::string(columns.bytes(2)))) {
            unfit = "its unique column " + quote(name) + " is of the type " +
                    std::string(columns.bytes(2)) + ", and a key must be text or an integer";
        } else if (columns.integer(1) != 0 || layout->key().in_primary_key) {
            choice = {name, ""};
        } else {
            choice = {name, "Its unique column " + quote(name) +
                                " allows NULL, and rows without a key cannot be read."};
        }
    }
    if (!choice) {
        throw Error(ErrorCode::unsupported,
                    unfit.empty() ? "no column is the PRIMARY KEY, or UNIQUE, on its own" : unfit);
    }
    return *choice;
}

/// Throws Error with the reason if the table cannot be mapped.
KeyChoice key_of(Connection& connection, const SchemaObject& object, const plugin::Host& host) {
    if (object.type != "table") {
        throw Error(ErrorCode::unsupported,
                    object.type == "view" ? "it is a view" : "it is a virtual table");
    }
    if (object.name.empty() || !host.is_json(quote(object.name))) {
        throw Error(ErrorCode::unsupported, "its name is empty, or not UTF-8");
    }
    return choose_key(connection, object.name, host);
}

/// With "?" for each byte beyond ASCII if the text is not UTF-8.
std::string readable(std::string text, const plugin::Host& host) {
    if (!host.is_json(quote(text))) {
        std::ranges::replace_if(text, [](char c) { return (c & 0x80) != 0; }, '?');
    }
    return text;
}

void map_table(plugin::Description& description, const std::string& collection,
               const std::string& table, const KeyChoice& key) {
    auto& entry = description.options["tables"].set(collection, table);
    if (!key.doubt.empty()) {
        entry.suggest(key.doubt);
        if (key.column != "id") {
            description.collections.set(collection, plugin::Setting::map({{"key", key.column}}))
                .suggest("This goes with the line for " + quote(collection) + " under tables.");
        }
        return;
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
            map_table(description, option.name(), table,
                      {key_of(connection, *found, host).column, ""});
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
            const auto key = key_of(connection, object, host);
            if (used.contains(object.name)) {
                throw Error(ErrorCode::conflict,
                            "another collection has that name; list it here under a different one");
            }
            map_table(description, object.name, object.name, key);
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
