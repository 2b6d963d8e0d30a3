#include "describe/reads.hpp"

#include "describe/lists.hpp"
#include "describe/paging.hpp"

#include <algorithm>

namespace sheaf::graphql::describe {
namespace {

/// The most that GitHub and graphene-django give for one field; they refuse a request for more.
constexpr int usual_page_cap = 100;

constexpr int rank_of_node = 10;
constexpr int rank_of_filter = 20;
constexpr int rank_under_parent = 100;

/// Adds a query that takes the key, or many keys, and needs nothing else.
void add_lookup(const Api& api, const Collection& collection, Route route,
                std::string_view qualifier, bool many, Candidates& candidates) {
    const auto scopes = scopes_of(api, collection, route.field->arguments);
    const auto key = find_key(api, collection, scopes, many);
    const auto paging = find_paging(api, scopes, route.result);
    const bool is_by_key =
        qualifier.empty() || is_among(qualifier, "pk key") || collection.names_keys(qualifier);
    if (!key || !is_by_key || (route.result.is_many ? paging.has_token : many)) {
        return;
    }
    // graphene-django's filters are the list's own arguments.
    if (collection.filters_by_raw_key && route.result.is_many && !key->slot.input->is_required()) {
        return;
    }
    route.arguments.put(key->slot.path, many ? "$keys" : "$key");
    if (route.result.is_many && paging.size) {
        // One key can match several rows, as in a filter that ignores case.
        route.arguments.put(paging.size->path, many ? Setting("$limit") : Setting(usual_page_cap));
    }
    if (route.result.is_many && !(many && key->slot.input->is_required())) {
        route.rank += rank_of_filter;
    }
    if (many && paging.cursor) {
        route.add_option("max_items", usual_page_cap);
    }
    if (const auto names = route.arguments.complete(api, route.field->arguments); !names.empty()) {
        route.doubt("It needs " + joined(names, ", ") + " as well as the key.");
    }
    candidates.routes[many ? "fetch" : "find"].push_back(std::move(route));
}

/// Relay's `node(id:)` and `nodes(ids:)`.
void add_node_lookups(const Api& api, const Collection& collection, Candidates& candidates) {
    for (const auto& field : api.queries) {
        const auto& type = api.type_of(field.type);
        if (!is_among(field.name, "node nodes") || field.arguments.size() != 1 ||
            type.field(collection.key->name) == nullptr ||
            std::ranges::count(type.possible_types, collection.type->name) == 0) {
            continue;
        }
        const bool many = field.type.is_list();
        Route route{{&field}};
        route.result = {collection.type, nullptr, collection.type->name, {}, many};
        route.rank = rank_of_node;
        if (many) {
            route.add_option("max_items", usual_page_cap);
        }
        add_lookup(api, collection, std::move(route), {}, many, candidates);
    }
}

void add_query(const Api& api, const Collection& collection, const Route& route,
               std::string_view qualifier, Candidates& candidates) {
    add_lookup(api, collection, route, qualifier, false, candidates);
    add_lookup(api, collection, route, qualifier, true, candidates);
    if (!route.result.is_many) {
        return;
    }
    const auto scopes = scopes_of(api, collection, route.field->arguments);
    const auto keys = find_key(api, collection, scopes, true);
    if (!keys || !keys->slot.input->is_required()) {
        add_list(api, collection, route, qualifier, nullptr, candidates);
    }
}

/// Whether a mutation that creates the collection's records needs the ID of an `owner`.
bool is_created_under(const Api& api, const Collection& collection, const TypeDefinition& owner) {
    const auto wanted = joined(noun_of_type(owner.name)) + "id";
    const auto needs_owner = [&](const Scope& scope) {
        return std::ranges::any_of(scope.inputs, [&](const InputValue& input) {
            return input.is_required() && folded(input.name) == wanted;
        });
    };
    return std::ranges::any_of(api.mutations, [&](const FieldDefinition& mutation) {
        const auto phrase = collection.phrase(mutation.name);
        return phrase && phrase->frame == Words{"create"} &&
               std::ranges::any_of(scopes_of(api, collection, mutation.arguments), needs_owner);
    });
}

}  // namespace

Reads::Reads(const Api& api, std::span<const Collection> collections)
    : api_(api), collections_(collections) {
    const auto add_field = [&](const FieldDefinition* parent, const FieldDefinition& field) {
        auto result = query_result(api, field);
        queries_[result.type].push_back({parent, &field, std::move(result)});
    };
    for (const auto& root : api.queries) {
        add_field(nullptr, root);
        const auto& type = api.type_of(root.type);
        if (type.kind == TypeDefinition::Kind::object && type.name != api.schema.query &&
            !root.type.is_list() && !root.is_deprecated &&
            (root.arguments.empty() || query_result(api, root).path.empty())) {
            for (const auto& field : type.fields) {
                add_field(&root, field);
            }
        }
    }
}

void Reads::add(const Collection& collection, Candidates& candidates) const {
    add_node_lookups(api_, collection, candidates);
    const auto found = queries_.find(collection.type);
    if (found == queries_.end()) {
        return;
    }
    for (const auto& query : found->second) {
        const auto phrase = collection.phrase(query.field->name);
        if (!phrase || !phrase->only_reads()) {
            continue;
        }
        if (query.parent != nullptr) {
            add_under_parent(collection, query, *phrase, candidates);
        } else {
            Route route{{query.field}};
            route.result = query.result;
            add_query(api_, collection, route, phrase->qualifier, candidates);
        }
    }
}

/// The record's field that holds the key which `parent` takes, as `authorId` does for
/// `author(id:)`.
const FieldDefinition* Reads::reference_to(const Collection& collection,
                                           const FieldDefinition& parent,
                                           Arguments& arguments) const {
    const auto owner = std::ranges::find_if(collections_, [&](const Collection& other) {
        const auto phrase = other.phrase(parent.name);
        return other.type->name == parent.type.name() && phrase && phrase->only_reads();
    });
    if (owner == collections_.end() || owner->type == collection.type) {
        return nullptr;
    }
    const auto key = find_key(api_, *owner, scopes_of(api_, *owner, parent.arguments), false);
    for (const auto* field : leaves_of(api_, collection)) {
        const auto type = filter_type(api_, field->type);
        const auto phrase = owner->phrase(field->name);
        if (key && phrase && joined(phrase->frame) == folded(owner->key->name) && !type.empty() &&
            type == filter_type(api_, key->slot.input->type) && !owner->has_global_key) {
            arguments.put(key->slot.path, "$eq." + field->name);
            return field;
        }
    }
    return nullptr;
}

void Reads::add_under_parent(const Collection& collection, const Query& query, const Phrase& phrase,
                             Candidates& candidates) const {
    const auto& owner = api_.type_of(query.parent->type);
    Route route{{query.field}};
    route.result = query.result;
    route.rank = rank_under_parent;
    route.parent = Step{query.parent};
    auto& arguments = route.parent->arguments;
    if (const auto* by =
            query.result.is_many ? reference_to(collection, *query.parent, arguments) : nullptr) {
        if (arguments.complete(api_, query.parent->arguments).empty()) {
            route.compared.push_back(by);
            add_list(api_, collection, std::move(route), {}, by, candidates);
        }
        return;
    }
    const bool has_params = !arguments.complete(api_, query.parent->arguments).empty();
    const bool is_namespace = !has_usual_key(owner) && query.parent->arguments.empty() &&
                              !collection.phrase(query.parent->name);
    const bool is_referred_to = std::ranges::any_of(
        collection.type->fields,
        [&](const FieldDefinition& field) { return field.type.text == owner.name + '!'; });
    if (is_created_under(api_, collection, owner)) {
        route.rank -= rank_under_parent / 2;
    } else if (!is_namespace && !is_referred_to) {
        return;
    }
    if (!is_namespace && !has_params) {
        route.doubt("It has only the records under " + query.parent->name + '.');
    }
    add_query(api_, collection, route, phrase.qualifier, candidates);
}

}  // namespace sheaf::graphql::describe
