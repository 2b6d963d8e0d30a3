#include "describe/intent.hpp"

#include "describe/result.hpp"

#include <array>

namespace sheaf::graphql::describe {
namespace {

struct Verbs {
    Intent::Action action;
    std::string_view plain;
    std::string_view vague;
};

constexpr std::array<Verbs, 4> known_verbs{{
    {Intent::Action::create, "create insert insertinto", "add new open submit register"},
    {Intent::Action::update, "update patch partialupdate updatepartial", "edit modify change"},
    {Intent::Action::upsert, "upsert put createorupdate updateorcreate", "save replace set"},
    {Intent::Action::remove, "delete deletefrom destroy", "remove"},
}};

/// Words that a product adds to each mutation's name. Elsewhere they are part of another noun.
std::string_view padding_of(Product product) {
    switch (product) {
        case Product::directus: return "one item items";
        case Product::drizzle: return "single";
        case Product::pg_graphql: return "collection";
        default: return "one";
    }
}

}  // namespace

std::optional<Intent> intent_of(const Api& api, const Collection& collection,
                                const FieldDefinition& mutation) {
    constexpr std::string_view many_words = "many bulk batch multiple";
    auto phrase = collection.phrase(mutation.name);
    if (!phrase || !(phrase->qualifier.empty() || is_among(phrase->qualifier, "pk key") ||
                     collection.names_keys(phrase->qualifier))) {
        return std::nullopt;
    }
    auto& words = phrase->frame;
    // `deletePaymentBatch` is not about payments if there is a PaymentBatch.
    if (const auto* other = api.schema.type(collection.type->name + "Batch");
        other != nullptr && has_usual_key(*other) && any_among(words, "batch")) {
        return std::nullopt;
    }
    const bool is_many =
        (phrase->is_plural && !any_among(words, "single")) || any_among(words, many_words);
    std::erase_if(words, [&](const std::string& word) {
        return is_among(word, many_words) || is_among(word, padding_of(api.product));
    });
    const auto verb = joined(words);
    for (const auto& [action, plain, vague] : known_verbs) {
        // `addItemById` attaches a record that exists.
        const bool fits = action != Intent::Action::create || phrase->qualifier.empty();
        if (fits && (is_among(verb, plain) || is_among(verb, vague))) {
            return Intent{action, is_among(verb, vague), is_many};
        }
    }
    return std::nullopt;
}

}  // namespace sheaf::graphql::describe
