#include "describe/removes.hpp"

#include "describe/written.hpp"
#include "schema/payload.hpp"

#include <algorithm>

namespace sheaf::graphql::describe {
namespace {

/// How well a payload's leaf tells what was removed: 0 for not at all, then the higher the better.
int merit_of_receipt(const Collection& collection, const TypeDefinition& payload,
                     const FieldDefinition& field, bool many) {
    auto words = words_of(field.name);
    std::erase_if(words, [](const std::string& word) { return is_among(word, "deleted removed"); });
    const auto rest = joined(words);
    const auto scalar = field.type.name();
    if (is_success_flag(field)) {
        // False then means that there was no record, unless a message may give another reason.
        return payload.field("message") == nullptr ? 1 : 0;
    }
    if (scalar == "Boolean") {
        return is_among(rest, "found existed") || rest.empty() ? 2 : 0;
    }
    if (field.type.is_list()) {
        return many && (rest.empty() || collection.names_keys(rest)) ? 5 : 0;
    }
    if (scalar == "Int") {
        const bool counts = rest.empty() || any_among(words, "count affected num");
        return counts ? 3 : 0;
    }
    return !many && collection.names_key(rest) ? 2 : 0;
}

/// Points the result at the part of the payload that is null, false or 0 if nothing was removed.
void add_receipt(const Api& api, const Collection& collection, bool many, Route& route) {
    const auto records = payload_result(api, *route.field, *collection.type);
    const bool has_records = records.type != nullptr && records.is_many == many;
    route.result = own_result(api, *route.field);
    const auto* payload = route.result.type;
    if (records.type == nullptr && route.result.is_many &&
        flat_result(api, collection, *route.field).type != nullptr) {
        route.add_option("selection", collection.key->name);
        return;
    }
    int best = has_records ? 4 : 0;
    if (payload != nullptr && payload != collection.type) {
        for (const auto& field : payload->fields) {
            const int merit = merit_of_receipt(collection, *payload, field, many);
            if (merit > best && api.is_leaf(field.type) && !field.is_deprecated &&
                !field.has_required_argument()) {
                route.result.path = {field.name};
                best = merit;
            }
        }
    }
    if (!route.result.path.empty()) {
        return;
    }
    if (has_records || payload == collection.type) {
        route.result = records;
        route.add_option("selection", collection.key->name);
    } else if (payload == nullptr) {
        route.doubt("Its result has several members, and any of them may mean success.");
    } else {
        route.has_opaque_result = !payload->is_leaf();
    }
}

/// `removeProduct` that gives a cart takes the product out of the cart.
bool gives_other_record(const Api& api, const Collection& collection,
                        const FieldDefinition& field) {
    const auto* type = own_result(api, field).type;
    if (type == nullptr || payload_result(api, field, *collection.type).type != nullptr) {
        return false;
    }
    const auto is_record = [&](const TypeDefinition& other) {
        return has_usual_key(other) && !is_error_type(api.schema, other) &&
               !has_word(other.name, "payload result response delete deleted remove removed");
    };
    return is_record(*type) || std::ranges::any_of(type->fields, [&](const auto& inner) {
               return is_record(api.type_of(inner.type));
           });
}

}  // namespace

void add_removes(const Api& api, const Collection& collection, const FieldDefinition& mutation,
                 const Intent& intent, Candidates& candidates) {
    const auto scopes = scopes_of(api, collection, mutation.arguments);
    for (const bool many : {false, true}) {
        const auto key = find_key(api, collection, scopes, many);
        if (!key) {
            continue;
        }
        Route route{{&mutation}};
        route.arguments.put(key->slot.path, many ? "$keys" : "$key");
        // pg_graphql refuses to remove more rows than this, which is 1 by default.
        if (many && mutation.argument("atMost") != nullptr) {
            constexpr int default_max_items = 1000;
            route.arguments.put({"atMost"}, default_max_items);
        }
        add_receipt(api, collection, many, route);
        route.rank = (intent.is_vague ? 1 : 0) + (key->has_operator ? 2 : 0);

        const bool is_for_many = many || intent.is_many || route.result.is_many;
        if (is_for_many && !key->has_operator && !key->slot.input->is_required() &&
            !(many && key->scope.path.empty())) {
            route.doubt(
                "The key is only an optional filter here. If the server ignores it, this "
                "removes other records too.");
        }
        if (const auto names = route.arguments.complete(api, mutation.arguments); !names.empty()) {
            route.doubt("It needs " + joined(names, ", ") + " as well as the key.");
        }
        if (intent.is_vague && gives_other_record(api, collection, mutation)) {
            route.doubt("It may only take the record out of another.");
        }
        candidates.routes[many ? "remove_many" : "remove"].push_back(std::move(route));
    }
}

}  // namespace sheaf::graphql::describe
