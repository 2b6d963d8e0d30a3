#include "schema/payload.hpp"

#include "schema/words.hpp"

#include <algorithm>
#include <map>

namespace sheaf::graphql {
namespace {

constexpr std::string_view failure_nouns =
    "error errors err exception failure failures fault problem problems violation violations";
constexpr std::string_view failure_adjectives =
    "invalid failed denied forbidden unauthorized unauthenticated conflict duplicate taken "
    "rejected not already exceeded";
constexpr std::string_view harmless_words =
    "warning warnings notice notices hint hints success succeeded successful ok created updated "
    "deleted removed";
constexpr std::string_view message_names = "message messages errormessage msg";
constexpr std::string_view culprit_names = "field fields path attribute property";
constexpr std::string_view code_names = "code errorcode";

bool ends_in_failure_noun(std::string_view name) {
    auto words = words_of(name);
    while (words.size() > 1 &&
           is_among(words.back(),
                    "type interface union result response payload message messages "
                    "code detail details list reason")) {
        words.pop_back();
    }
    return !words.empty() && is_among(words.back(), failure_nouns);
}

bool has_field_among(const TypeDefinition& type, std::string_view names) {
    return std::ranges::any_of(
        type.fields, [&](const auto& field) { return is_among(folded(field.name), names); });
}

bool has_identity(const TypeDefinition& type) {
    return has_field_among(type, "id uuid pk nodeid documentid");
}

bool stands_for(const TypeDefinition& abstract, std::string_view member) {
    return std::ranges::find(abstract.possible_types, member) != abstract.possible_types.end();
}

/// A message, and besides it nothing but leaves and other errors.
bool has_error_shape(const Schema& schema, const TypeDefinition& type) {
    return has_field_among(type, message_names) && !has_identity(type) &&
           std::ranges::none_of(type.fields, [&](const FieldDefinition& field) {
               const auto* inner = schema.type(field.type.name());
               return is_success_flag(field) || (inner != nullptr && has_identity(*inner));
           });
}

/// Whether a mutation of this type gives a record, whose `success` or `errors` are only data.
bool is_bare_record(const Schema& schema, const TypeDefinition& type) {
    if (has_word(type.name,
                 "payload result response output mutation create update delete remove "
                 "success")) {
        const auto* root = schema.type(schema.query);
        return has_identity(type) && root != nullptr &&
               std::ranges::any_of(root->fields, [&](const FieldDefinition& field) {
                   return field.type.name() == type.name;
               });
    }
    return has_identity(type);
}

void append_selected(std::string& selection, std::string_view part) {
    selection.append(selection.empty() || part.empty() ? "" : " ").append(part);
}

/// Writes one selection set. Fields of one name must have one type, even in different fragments.
class FailureSelection {
public:
    explicit FailureSelection(const Schema& schema, int depth = 0)
        : schema_(schema), depth_(depth) {}

    /// Leaves room for a selection of `type` that someone else writes.
    void reserve(const TypeDefinition& type) {
        for (const auto& field : type.fields) {
            types_.emplace(field.name, field.type.text);
        }
    }

    std::string of_payload(const TypeDefinition& type, std::string_view result_field) {
        if (result_field.empty() && is_bare_record(schema_, type)) {
            return {};
        }
        const bool has_flag = std::ranges::any_of(type.fields, is_success_flag);
        std::string selection;
        for (const auto& field : type.fields) {
            if (field.name == result_field || field.has_required_argument()) {
                continue;
            }
            const bool explains = has_flag && is_leaf(field) &&
                                  is_among(folded(field.name), "message messages msg reason");
            if (is_success_flag(field) || explains || holds_errors(field)) {
                append_selected(selection, select(field));
            }
        }
        return selection;
    }

    /// A fragment for each member that is an error, or one for an interface that has them all.
    std::string of_members(const TypeDefinition& type, std::string_view except,
                           std::string_view marker) {
        std::vector<const TypeDefinition*> errors;
        for (const auto& name : type.possible_types) {
            const auto* member = schema_.type(name);
            if (member != nullptr && name != except && is_error_type(schema_, *member)) {
                errors.push_back(member);
            }
        }
        if (const auto* shared = errors.size() > 1 ? shared_interface(type, errors) : nullptr) {
            errors = {shared};
        }
        std::string selection;
        for (const auto* error : errors) {
            std::string inner(marker);
            append_selected(inner, of_error(*error));
            if (!inner.empty()) {
                append_selected(selection, "... on " + error->name + " { " + inner + " }");
            }
        }
        return selection;
    }

private:
    static constexpr int max_depth = 2;

    [[nodiscard]] bool is_leaf(const FieldDefinition& field) const {
        const auto* type = schema_.type(field.type.name());
        return type == nullptr || type->is_leaf();
    }

    [[nodiscard]] bool holds_errors(const FieldDefinition& field) const {
        if (has_word(field.name, "warning warnings notices hints")) {
            return false;
        }
        const bool is_named = ends_in_failure_noun(field.name);
        if (is_leaf(field)) {
            return is_named && !is_among(field.type.name(), "Boolean Int Float");
        }
        const auto& type = *schema_.type(field.type.name());
        if (is_named || !is_error_type(schema_, type)) {
            return is_named;
        }
        // A lone `status { code message }` is there after a success too.
        return field.type.is_list() || ends_in_failure_noun(type.name) ||
               (!field.type.is_non_null() && has_field_among(type, culprit_names));
    }

    [[nodiscard]] const TypeDefinition* shared_interface(
        const TypeDefinition& type, const std::vector<const TypeDefinition*>& errors) const {
        for (const auto& [name, candidate] : schema_.types) {
            const auto agrees = [&, &shared = candidate](const std::string& member) {
                return stands_for(shared, member) ==
                       (std::ranges::find(errors, member, &TypeDefinition::name) != errors.end());
            };
            if (candidate.kind == TypeDefinition::Kind::interface &&
                has_field_among(candidate, message_names) &&
                std::ranges::all_of(type.possible_types, agrees)) {
                return &candidate;
            }
        }
        return nullptr;
    }

    std::string of_error(const TypeDefinition& type) {
        const bool has_message = has_field_among(type, message_names);
        std::string selection;
        for (const auto& field : type.fields) {
            const auto name = folded(field.name);
            const bool nests = depth_ < max_depth && !is_leaf(field);
            const bool explains =
                is_among(name, message_names) ||
                (!has_message && is_among(name, "description detail details reason"));
            const bool locates = name == "field" || is_among(name, code_names);
            const bool wanted = (is_leaf(field) && (explains || locates)) || (nests && explains) ||
                                ((nests || is_leaf(field)) && !has_message && holds_errors(field));
            if (wanted && !field.has_required_argument()) {
                append_selected(selection, select(field));
            }
        }
        return selection;
    }

    std::string select(const FieldDefinition& field) {
        auto text = field.name;
        for (int count = 1; types_.emplace(text, field.type.text).first->second != field.type.text;
             ++count) {
            text = 'e' + std::to_string(count) + '_' + field.name;
        }
        if (text != field.name) {
            text += ": " + field.name;
        }
        if (is_leaf(field)) {
            return text;
        }
        const auto& type = *schema_.type(field.type.name());
        FailureSelection nested(schema_, depth_ + 1);
        auto inner = nested.of_error(type);
        if (inner.empty() && type.is_abstract()) {
            inner = "__typename";
            append_selected(inner, nested.of_members(type, {}, {}));
        }
        return text + " { " + (inner.empty() ? "__typename" : inner) + " }";
    }

    const Schema& schema_;
    int depth_;
    std::map<std::string, std::string> types_;
};

}  // namespace

bool is_error_type(const Schema& schema, const TypeDefinition& type) {
    if (type.is_leaf() || type.kind == TypeDefinition::Kind::input) {
        return false;
    }
    if (ends_in_failure_noun(type.name)) {
        return true;
    }
    if (type.kind == TypeDefinition::Kind::union_of) {
        return !type.possible_types.empty() &&
               std::ranges::all_of(type.possible_types, [&](const std::string& name) {
                   const auto* member = schema.type(name);
                   return member != nullptr && member->kind == TypeDefinition::Kind::object &&
                          is_error_type(schema, *member);
               });
    }
    // `AlphaNotFound { id }` is an error, but `DuplicateReport { id title author }` is a record.
    if (has_word(type.name, failure_adjectives) &&
        (type.fields.size() <= 2 || has_field_among(type, message_names))) {
        return true;
    }
    if (has_word(type.name, harmless_words)) {
        return false;
    }
    return has_error_shape(schema, type) ||
           std::ranges::any_of(schema.types, [&](const auto& entry) {
               return entry.second.kind == TypeDefinition::Kind::interface &&
                      stands_for(entry.second, type.name) && ends_in_failure_noun(entry.first);
           });
}

bool is_success_flag(const FieldDefinition& field) {
    return field.type.name() == "Boolean" && !field.type.is_list() &&
           is_among(folded(field.name),
                    "success ok succeeded successful issuccess issuccessful isok wassuccessful");
}

std::string result_member(const Schema& schema, const TypeDefinition& type,
                          std::string_view wanted) {
    std::string found;
    for (const auto& name : type.possible_types) {
        const auto* member = schema.type(name);
        if (member != nullptr && (wanted.empty() || member->field(wanted) != nullptr) &&
            !is_error_type(schema, *member)) {
            if (!found.empty()) {
                return {};
            }
            found = name;
        }
    }
    return found;
}

std::string error_fields(const Schema& schema, const TypeDefinition& type, std::string_view member,
                         std::string_view result_field) {
    FailureSelection writer(schema);
    if (!type.is_abstract()) {
        return writer.of_payload(type, result_field);
    }
    const auto* holder = schema.type(member);
    const auto& result = holder != nullptr ? *holder : type;
    writer.reserve(result);
    auto selection = writer.of_payload(result, result_field);
    if (holder != nullptr && !selection.empty()) {
        selection = "... on " + holder->name + " { " + selection + " }";
    }
    append_selected(selection, writer.of_members(type, member, "errorType: __typename"));
    return selection;
}

}  // namespace sheaf::graphql
