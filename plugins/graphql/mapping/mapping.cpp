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

Mapping::Mapping(const plugin::Option& options, std::string key, const Fragments& fragments)
    : key_field(std::move(key)),
      key_type(read_key_type(options["key_type"])),
      assign_keys(options["assign_keys"].boolean()) {
    const auto record = read_selection(options["selection"]);
    std::set<std::string> used;
    fragments.collect(record, options["selection"], used);
    selected_ = record;
    for (const auto& definition : used) {
        selected_ += ' ' + definition;
    }
    options["selection"].require(selects(key_field),
                                 "it must have the key field " + quote(key_field));
    options["assign_keys"].require(!assign_keys || key_type == KeyType::string,
                                   "it makes UUIDs, so keys must be strings");
    for (const auto& field : options["fields"].children()) {
        fields.emplace(field.name(), read_field_type(field));
    }

    const auto read = [&](const char* name, Purpose purpose, bool many) -> std::optional<Route> {
        if (!options[name].exists()) {
            return std::nullopt;
        }
        return Route(purpose, many, options[name], record, fragments);
    };
    const auto read_both = [&](Purpose purpose, const char* one, const char* many) {
        return Routes{read(one, purpose, false), read(many, purpose, true)};
    };
    find = read_both(Purpose::find, "find", "fetch");
    create = read_both(Purpose::create, "create", "create_many");
    update = read_both(Purpose::update, "update", "update_many");
    upsert = read_both(Purpose::upsert, "upsert", "upsert_many");
    remove = read_both(Purpose::remove, "remove", "remove_many");
    list = read("list", Purpose::list, false);
    for (const auto& entry : options["list_by"].children()) {
        const auto& field = entry.name();
        Route route(Purpose::list, false, entry, record, fragments);
        entry.require(
            route.uses("eq." + field) || route.uses("in." + field),
            std::string("the arguments must have $eq.").append(field).append(" or $in.") + field);
        list_by.emplace(field, std::move(route));
    }

    for (const auto* route : routes()) {
        if (route->purpose == Purpose::list) {
            check_list(*route);
        } else if (!route->returns_record && route->purpose != Purpose::remove && !find) {
            throw plugin::OptionError(route->pointer + "/read_back",
                                      "this needs the collection's `find` or `fetch`");
        }
    }
}

void Mapping::check_list(const Route& route) const {
    for (const auto& [field, order] : route.orders) {
        if (!selects(field.substr(0, field.find('.')))) {
            throw plugin::OptionError(route.pointer + "/order",
                                      "`selection` must have " + quote(field) + " too");
        }
    }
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
        if (!selects(field.substr(0, field.find('.')))) {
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
    for (const auto* route :
         {&find.one, &find.many, &create.one, &create.many, &update.one, &update.many, &upsert.one,
          &upsert.many, &remove.one, &remove.many, &list}) {
        if (route->has_value()) {
            all.push_back(&route->value());
        }
    }
    for (const auto& entry : list_by) {
        all.push_back(&entry.second);
    }
    return all;
}

const Routes& Mapping::routes_for(Purpose purpose) const noexcept {
    switch (purpose) {
        case Purpose::create: return create;
        case Purpose::update: return update;
        case Purpose::upsert: return upsert;
        case Purpose::remove: return remove;
        default: return find;
    }
}

bool Mapping::selects(std::string_view field) const noexcept {
    return !field.empty() && mentions(selected_, field);
}

}  // namespace sheaf::graphql
