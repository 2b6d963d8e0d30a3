#include "describe/stored_collections.hpp"

#include "db/names.hpp"

#include <algorithm>
#include <map>
#include <vector>

namespace sheaf::sqlite {
namespace {

constexpr std::string_view effects_name = "_sheaf_effects";

/// The kinds of each collection's main tables. There are several if a config changed its kind.
std::map<std::string, std::vector<std::string>> stored_kinds(Connection& connection) {
    std::map<std::string, std::vector<std::string>> kinds;
    auto rows = connection
                    .cached(
                        "SELECT substr(name, 7) FROM sqlite_schema "
                        "WHERE type = 'table' AND name GLOB 'sheaf:*:*' ORDER BY rowid DESC")
                    .query();
    while (rows.next()) {
        const auto rest = rows.bytes(0);
        const auto name = unescape_name(rest.substr(0, rest.find(':')));
        const auto role = rest.substr(rest.find(':') + 1);
        if (role == "records") {
            kinds[name].emplace_back(connection.has_table(table_name(name, "text")) ? "documents"
                                                                                    : "records");
        } else if (role == "dict" || role == "list" || role == "log" || role == "blobs") {
            kinds[name].emplace_back(role);
        }
    }
    return kinds;
}

/// The file does not name the key field. These are the fields that hold the key in each record.
std::vector<std::string> fields_holding_key(const Connection& connection, const std::string& name) {
    auto statement =
        connection.prepare("SELECT key, item FROM " + identifier(table_name(name, "records")));
    auto rows = statement.query();
    if (!rows.next()) {
        return {"id"};
    }
    std::vector<std::string> fields;
    for (const auto& [field, value] : Json(rows.bytes(1))) {
        if (field.exists() && value.key_text() == rows.bytes(0)) {
            fields.push_back(field.string());
        }
    }
    for (int count = 1; count < 1000 && !fields.empty() && rows.next(); ++count) {
        std::erase_if(fields, [&](const std::string& field) {
            return Json(rows.bytes(1))[field].key_text() != rows.bytes(0);
        });
    }
    return fields;
}

void describe_key_field(Connection& connection, const std::string& name,
                        plugin::Setting& collection) {
    const auto fields = fields_holding_key(connection, name);
    if (fields.empty()) {
        collection.comment("No one field holds the key of every record, so set `key` yourself.");
    } else if (std::ranges::count(fields, "id") == 0) {
        auto& key = collection.set("key", fields.front());
        if (fields.size() > 1) {
            key.comment("Check this: " + quote(fields[1]) + " holds the records' keys too.");
        }
    }
    if (connection.has_table("sheaf:sequences") &&
        connection.cached(R"(SELECT 1 FROM "sheaf:sequences" WHERE collection = ?)")
            .query(name)
            .next()) {
        collection.set("sequence", "{}")
            .suggest("It has taken numbers from a sequence, whose pattern is not in the file.");
    }
}

}  // namespace

std::set<std::string> describe_stored_collections(Connection& connection, const plugin::Host& host,
                                                  plugin::Description& description) {
    std::set<std::string> names{std::string(effects_name)};
    for (const auto& [name, kinds] : stored_kinds(connection)) {
        if (!host.is_json(quote(name)) || !names.insert(name).second) {
            continue;
        }
        auto& collection = description.collections[name];
        const auto& kind = kinds.front();
        if (kind != "records") {
            collection["kind"] = kind;
        }
        if (kinds.size() > 1) {
            collection.comment("The file also holds it as the kind " + kinds[1] + ".");
        }
        if (kind == "records" || kind == "documents") {
            describe_key_field(connection, name, collection);
        }
    }
    return names;
}

}  // namespace sheaf::sqlite
