#include "mapping/mapping.hpp"

#include "mapping/syntax.hpp"

#include <sheaf/sdk/keys.hpp>

#include <algorithm>
#include <cstdint>
#include <utility>

namespace sheaf::graphql {
namespace {

Mapping::FieldType read_field_type(const plugin::Option& type) {
    using enum Mapping::FieldType;
    return type.choice(
        {{"string", string}, {"integer", integer}, {"number", number}, {"boolean", boolean}},
        string);
}

Mapping::KeyType read_key_type(const plugin::Option& type) {
    using enum Mapping::KeyType;
    return type.choice(
        {{"string", string}, {"integer", integer}, {"integer_string", integer_string}}, string);
}

}  // namespace

Mapping::Mapping(const plugin::Option& options, std::string key)
    : key_field(std::move(key)),
      key_type(read_key_type(options["key_type"])),
      assign_keys(options["assign_keys"].boolean()) {
    const auto record = read_selection(options["selection"]);
    options["selection"].require(mentions(record, key_field),
                                 "it must have the key field " + quote(key_field));
    options["assign_keys"].require(!assign_keys || key_type == KeyType::string,
                                   "it makes UUIDs, so keys must be strings");
    for (const auto& field : options["fields"].children()) {
        fields.emplace(field.name(), read_field_type(field));
    }

    const auto read = [&](std::optional<Route>& route, Purpose purpose, const char* name) {
        if (options[name].exists()) {
            route.emplace(purpose, options[name], record);
        }
    };
    read(find, Purpose::find, "find");
    read(create, Purpose::create, "create");
    read(update, Purpose::update, "update");
    read(upsert, Purpose::upsert, "upsert");
    read(remove, Purpose::remove, "remove");
    read(list, Purpose::list, "list");
    for (const auto& entry : options["list_by"].children()) {
        const auto& field = entry.name();
        Route route(Purpose::list, entry, record);
        entry.require(route.uses("eq." + field), "the arguments must have $eq." + field);
        list_by.emplace(field, std::move(route));
    }

    for (const auto* route : routes()) {
        is_declared = is_declared && route->is_declared();
        if (route->purpose == Purpose::list) {
            check_list(*route, record);
        } else if (!route->returns_record && route->purpose != Purpose::remove && !find) {
            throw plugin::OptionError(route->pointer + "/read_back",
                                      "this needs the collection's `find`");
        }
    }
}

void Mapping::check_list(const Route& route, std::string_view selection) const {
    if (route.key_order && key_type != KeyType::string) {
        throw plugin::OptionError(route.pointer + "/key_order",
                                  "key order is by text, where 10 comes before 9, so this needs "
                                  "keys that are strings");
    }
    for (const auto& [name, place] : route.placeholders) {
        const auto dot = name.find('.');
        if (dot == std::string::npos || name.starts_with("params.")) {
            continue;
        }
        const auto field = name.substr(dot + 1);
        const auto type = fields.find(field);
        if (field != key_field && type == fields.end()) {
            throw plugin::OptionError(place, "give the type of " + quote(field) + " in `fields`");
        }
        // The host checks each row against the query, and would find that none has the field.
        if (!mentions(selection, field.substr(0, field.find('.')))) {
            throw plugin::OptionError(place, "`selection` must have " + quote(field) + " too");
        }
        const bool is_range = !name.starts_with("eq.") && !name.starts_with("in.");
        const bool is_number = field == key_field ? key_type == KeyType::integer
                                                  : type->second == FieldType::integer ||
                                                        type->second == FieldType::number;
        if (is_range && !is_number) {
            throw plugin::OptionError(place,
                                      "only numbers can have a range here, since a server may "
                                      "order text by another rule than by its bytes");
        }
    }
}

std::optional<std::string> Mapping::key_json(std::string_view key) const {
    if (key_type == KeyType::string) {
        return quote(key);
    }
    if (!plugin::key_as_integer(key)) {
        return std::nullopt;
    }
    return key_type == KeyType::integer ? std::string(key) : quote(key);
}

std::optional<std::string> Mapping::filter_json(std::string_view field, Json value) const {
    if (field == key_field) {
        const auto key = value.key_text();
        return key ? key_json(*key) : std::nullopt;
    }
    const auto type = fields.find(field);
    if (type == fields.end()) {
        return std::nullopt;
    }
    bool fits = false;
    switch (type->second) {
        case FieldType::string: fits = value.type() == Json::Type::string; break;
        case FieldType::number: fits = value.type() == Json::Type::number; break;
        case FieldType::boolean: fits = value.type() == Json::Type::boolean; break;
        case FieldType::integer:
            fits = value.is_integer() && std::in_range<std::int32_t>(value.integer());
            break;
    }
    return fits ? std::optional(std::string(value.text())) : std::nullopt;
}

std::vector<const Route*> Mapping::routes() const {
    std::vector<const Route*> all;
    for (const auto* route : {&find, &create, &update, &upsert, &remove, &list}) {
        if (route->has_value()) {
            all.push_back(&route->value());
        }
    }
    for (const auto& entry : list_by) {
        all.push_back(&entry.second);
    }
    return all;
}

}  // namespace sheaf::graphql
