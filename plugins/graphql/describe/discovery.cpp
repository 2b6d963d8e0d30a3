#include "describe/discovery.hpp"

#include "describe/inputs.hpp"
#include "describe/links.hpp"
#include "describe/result.hpp"
#include "describe/written.hpp"

#include <algorithm>
#include <map>

namespace sheaf::graphql::describe {
namespace {

/// A root query that gives a type.
struct Source {
    const FieldDefinition* field;
    bool is_many;
};
using Sources = std::vector<Source>;

bool can_be_key(const Api& api, const FieldDefinition& field) {
    return api.type_of(field.type).kind == TypeDefinition::Kind::scalar && !field.type.is_list() &&
           !field.has_required_argument() && !is_among(field.type.name(), "Boolean Float");
}

/// A TodoType is a todo, unless there is a Todo too.
Words own_noun(const Api& api, const TypeDefinition& type) {
    const auto noun = noun_of_type(type.name);
    const auto stem = type.name.substr(0, joined(noun).size());
    return api.schema.type(stem) != nullptr ? words_of(type.name) : noun;
}

Collection keyed_by(const Api& api, const TypeDefinition& type, const FieldDefinition& key) {
    Collection collection;
    collection.type = &type;
    collection.key = &key;
    collection.nouns = {joined(own_noun(api, type)), folded(type.name)};
    if (const auto* node = api.schema.type("Node"); node != nullptr &&
                                                    is_among(key.type.name(), "ID GlobalID") &&
                                                    node->field(key.name) != nullptr) {
        const auto& members = node->possible_types;
        collection.has_global_key = std::ranges::find(members, type.name) != members.end();
    }
    collection.filters_by_raw_key =
        collection.has_global_key &&
        (api.product == Product::graphene_django || api.product == Product::strawberry_django);
    if (is_among(key.type.name(), "Int Long Int64 bigint smallint")) {
        collection.key_type = "integer";
    } else if (key.type.name() == "BigInt") {
        collection.key_type = "integer_string";
    }
    return collection;
}

/// Whether a query gives one record for the key and nothing else.
bool looks_up(const Api& api, const Collection& collection, const Source& source) {
    const auto& arguments = source.field->arguments;
    return !source.is_many && std::ranges::count_if(arguments, &InputValue::is_required) <= 1 &&
           find_key(api, collection, scopes_of(api, collection, arguments), false).has_value();
}

/// How good a key is: 0 for none, and then the higher the better.
int merit_of_key(const Api& api, const Collection& collection, const Sources& sources) {
    const auto& key = *collection.key;
    const bool is_looked_up = std::ranges::any_of(
        sources, [&](const Source& source) { return looks_up(api, collection, source); });
    const auto name = folded(key.name);
    if (name == "nodeid") {
        // Without a key of its own, a table's rows have nothing that inputs take.
        return is_looked_up ? 1 : 0;
    }
    if (is_among(name, "rowid documentid") && is_looked_up) {
        return 7;
    }
    const auto is_written_by_key = [&](const FieldDefinition& mutation) {
        return collection.phrase(mutation.name) &&
               find_key(api, collection, scopes_of(api, collection, mutation.arguments), false);
    };
    if (name == "id") {
        return is_looked_up || collection.has_global_key ||
                       std::ranges::any_of(api.mutations, is_written_by_key)
                   ? 6
                   : 3;
    }
    const bool is_named =
        is_among(name, "uuid pk documentid") ||
        (name.ends_with("id") && same_noun(name.substr(0, name.size() - 2), collection.nouns[0]));
    if (is_looked_up && (is_named || key.type.is_non_null())) {
        return is_named ? 5 : 4;
    }
    return is_named ? 2 : 0;
}

/// Whether a Django serializer takes as an Int what records give as an ID.
bool is_saved_as_integer(const Api& api, const Collection& collection) {
    return std::ranges::any_of(api.mutations, [&](const FieldDefinition& mutation) {
        const auto* input = mutation.argument("input");
        const auto* key =
            input != nullptr ? api.type_of(input->type).input_field(collection.key->name) : nullptr;
        return key != nullptr && key->type.name() == "Int" && is_django_mutation(api, mutation) &&
               flat_result(api, collection, mutation).type != nullptr;
    });
}

std::optional<Collection> with_best_key(const Api& api, const TypeDefinition& type,
                                        const Sources& sources) {
    std::optional<Collection> best;
    int best_merit = 0;
    for (const auto& field : type.fields) {
        if (!can_be_key(api, field) || (sources.empty() && !has_word(field.name, "id uuid pk"))) {
            continue;
        }
        auto candidate = keyed_by(api, type, field);
        // An ID that is looked up as an Int is a number.
        for (const auto& source : sources) {
            const auto* argument = source.field->argument(field.name);
            if (argument != nullptr && !source.is_many && argument->type.name() == "Int" &&
                field.type.name() == "ID" && !candidate.has_global_key) {
                candidate.key_type = "integer";
            }
        }
        if (field.type.name() == "ID" && is_saved_as_integer(api, candidate)) {
            candidate.key_type = "integer";
        }
        if (const int merit = merit_of_key(api, candidate, sources); merit > best_merit) {
            best = std::move(candidate);
            best_merit = merit;
        }
    }
    return best;
}

std::string collection_name(Words noun, const TypeDefinition& type) {
    noun.back() = plural(noun.back());
    if (type.name.find('_') != std::string::npos) {
        return joined(noun, "_");
    }
    for (auto& word : std::span(noun).subspan(1)) {
        if (word.front() >= 'a' && word.front() <= 'z') {
            word.front() = static_cast<char>(word.front() - 'a' + 'A');
        }
    }
    return joined(noun);
}

/// The names under which root queries give a type. `openTodos` beside `todos` is only a part of
/// those, but `alpha(id)` and `beta(id)` are two collections even if they have one type.
std::vector<Words> subjects_of(const Api& api, const Collection& keyed, const Sources& sources) {
    std::vector<Words> subjects;
    const auto add = [&](const Words& noun) {
        const auto is_same = [&](const Words& known) {
            return same_noun(joined(known), joined(noun));
        };
        if (!noun.empty() && std::ranges::none_of(subjects, is_same)) {
            subjects.push_back(noun);
        }
    };
    const auto has_own_name = [&](const Source& source) {
        const auto phrase = keyed.phrase(source.field->name);
        return phrase && phrase->only_reads();
    };
    // Beside `user(id)`, the ID that `todoOwner(id)` takes may be a todo's.
    const bool trusts_lookups = std::ranges::none_of(sources, has_own_name);
    for (const auto& source : sources) {
        const auto noun = noun_of_query(source.field->name);
        auto renamed = keyed;
        renamed.nouns = {joined(noun)};
        const auto is_written = [&](const FieldDefinition& mutation) {
            const auto phrase = renamed.phrase(mutation.name);
            return phrase && phrase->frame.size() == 1 &&
                   payload_result(api, mutation, *keyed.type).type != nullptr;
        };
        if (has_own_name(source)) {
            const bool has_suffix = phrase_around(source.field->name, keyed.nouns[1]).has_value();
            add(has_suffix ? words_of(keyed.type->name) : own_noun(api, *keyed.type));
        } else if ((trusts_lookups && looks_up(api, renamed, source)) ||
                   std::ranges::any_of(api.mutations, is_written)) {
            add(noun);
        }
    }
    if (subjects.empty() && sources.size() == 1 && sources.front().is_many) {
        // `staff: [Employee]` names its records, but `viewer: {todos}` does not.
        const auto& field = *sources.front().field;
        const auto path = query_result(api, field).path;
        if (!keyed.phrase(field.name) &&
            (path.empty() || !keyed.phrase(path.back()) || path.back() == "node")) {
            add(noun_of_query(field.name));
        }
    }
    if (subjects.empty()) {
        add(own_noun(api, *keyed.type));
    }
    return subjects;
}

}  // namespace

std::vector<Collection> discover_collections(const Api& api) {
    std::map<const TypeDefinition*, Sources> sources;
    for (const auto& field : api.queries) {
        // Relay's `node` gives any type, even where only one implements it.
        if (const auto result = query_result(api, field);
            !is_among(field.name, "node nodes") || result.member.empty()) {
            sources[result.type].push_back({&field, result.is_many});
        }
    }
    std::vector<Collection> collections;
    for (const auto& [name, type] : api.schema.types) {
        if (type.kind != TypeDefinition::Kind::object || name == api.schema.query ||
            name == api.schema.mutation) {
            continue;
        }
        const auto& own = sources[&type];
        const auto keyed = with_best_key(api, type, own);
        if (!keyed) {
            continue;
        }
        const auto subjects = subjects_of(api, *keyed, own);
        for (const auto& subject : subjects) {
            auto& collection = collections.emplace_back(*keyed);
            collection.name = collection_name(subject, type);
            collection.is_at_root = !own.empty();
            // Where queries say `contentType`, `deleteContent` is about something else.
            if (subjects.size() > 1 || joined(subject) == folded(type.name)) {
                collection.nouns.clear();
            }
            collection.nouns.push_back(joined(subject));
        }
    }
    // Of two types with one name, such as Todo and TodoNode, the one at the root keeps it.
    std::ranges::stable_sort(collections, {}, [](const Collection& collection) {
        return std::pair(collection.name, !collection.is_at_root);
    });
    const auto repeats = std::ranges::unique(collections, {}, &Collection::name);
    collections.erase(repeats.begin(), repeats.end());

    // `deleteTodoType` is not about a TodoType's namesake Todo, if both are collections.
    for (auto& collection : collections) {
        std::erase_if(collection.nouns, [&](const std::string& noun) {
            return !same_noun(noun, folded(collection.name)) &&
                   std::ranges::any_of(collections, [&](const Collection& other) {
                       return same_noun(noun, folded(other.name));
                   });
        });
    }
    add_links(api, collections);
    return collections;
}

}  // namespace sheaf::graphql::describe
