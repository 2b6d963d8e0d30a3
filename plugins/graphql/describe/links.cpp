#include "describe/links.hpp"

#include "describe/intent.hpp"
#include "describe/written.hpp"

#include <algorithm>
#include <map>

namespace sheaf::graphql::describe {
namespace {

/// Whether a leaf has the link's key, as `authorId` does for `author` or `userByAuthorId`.
bool is_held_by_leaf(const Api& api, const Collection& collection, const Link& link) {
    const auto name = folded(link.field->name);
    return std::ranges::any_of(leaves_of(api, collection), [&](const FieldDefinition* leaf) {
        const auto own = folded(leaf->name);
        return own == name + "id" || own == name + folded(link.key->name) ||
               name.ends_with("by" + own);
    });
}

/// The types other than the record's on which writes will use its selection.
std::vector<const TypeDefinition*> flat_types(const Api& api, const Collection& collection) {
    std::vector<const TypeDefinition*> types;
    for (const auto& mutation : api.mutations) {
        const auto* type = flat_result(api, collection, mutation).type;
        const auto intent = type != nullptr ? intent_of(api, collection, mutation) : std::nullopt;
        if (intent && intent->action != Intent::Action::remove &&
            payload_result(api, mutation, *collection.type).type == nullptr) {
            types.push_back(type);
        }
    }
    return types;
}

void keep_few_links(Collection& collection) {
    constexpr std::size_t max_links = 6;
    auto& links = collection.links;
    collection.has_more_links = links.size() > max_links;
    if (collection.has_more_links) {
        std::erase_if(links, [](const Link& link) { return !link.field->type.is_non_null(); });
        links.resize(std::min(links.size(), max_links));
    }
}

}  // namespace

void add_links(const Api& api, std::span<Collection> collections) {
    std::map<std::string_view, const FieldDefinition*> keys;
    for (const auto& collection : collections) {
        keys[collection.type->name] = collection.key;
    }
    for (auto& collection : collections) {
        const auto results = flat_types(api, collection);
        for (const auto& field : collection.type->fields) {
            const auto key = keys.find(field.type.name());
            if (key == keys.end() || field.type.is_list() || field.is_deprecated ||
                field.has_required_argument() || has_word(field.name, "viewer") ||
                !embedded_selection(api, field).empty() ||
                is_held_by_leaf(api, collection, {&field, key->second})) {
                continue;
            }
            const auto has_field = [&](const TypeDefinition* type) {
                return has_same_field(api, *type, field);
            };
            if (std::ranges::all_of(results, has_field)) {
                collection.links.push_back({&field, key->second});
            } else {
                collection.unreturned_links.push_back(field.name);
            }
        }
        keep_few_links(collection);
    }
}

}  // namespace sheaf::graphql::describe
