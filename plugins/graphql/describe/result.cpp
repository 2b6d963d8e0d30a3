#include "describe/result.hpp"

#include "describe/nouns.hpp"
#include "schema/payload.hpp"

#include <algorithm>

namespace sheaf::graphql::describe {
namespace {

Result step_into(const Api& api, Result from, const FieldDefinition& field) {
    from.holder = from.holder != nullptr ? from.holder : from.type;
    from.type = &api.type_of(field.type);
    from.path.push_back(field.name);
    from.is_many = from.is_many || field.type.is_list();
    return from;
}

/// Whether a field is only about the page or the reply, as `totalCount` is.
bool is_bookkeeping(const Api& api, const FieldDefinition& field) {
    return is_success_flag(field) || is_error_type(api.schema, api.type_of(field.type)) ||
           has_word(field.name,
                    "count total page pages pagination cursor token next previous more meta "
                    "aggregate offset limit started message error errors");
}

/// The field through which a connection, a page or an envelope gives its contents.
const FieldDefinition* contents_of(const Api& api, const TypeDefinition& type) {
    if (has_usual_key(type)) {
        return nullptr;
    }
    for (const auto* name : {"nodes", "edges", "node"}) {
        if (const auto* field = type.field(name); field != nullptr && !api.is_leaf(field->type)) {
            return field;
        }
    }
    const FieldDefinition* found = nullptr;
    for (const auto& field : type.fields) {
        if (is_bookkeeping(api, field)) {
            continue;
        }
        if (found != nullptr || api.is_leaf(field.type) || !field.arguments.empty()) {
            return nullptr;
        }
        found = &field;
    }
    return found;
}

}  // namespace

bool has_usual_key(const TypeDefinition& type) {
    return std::ranges::any_of(type.fields, [](const FieldDefinition& field) {
        return is_among(field.name, "id _id ID Id uuid pk nodeId documentId");
    });
}

Result own_result(const Api& api, const FieldDefinition& field) {
    Result result;
    result.type = &api.type_of(field.type);
    result.is_many = field.type.is_list();
    if (result.type->is_abstract()) {
        result.member = result_member(api.schema, *result.type, {});
        result.type = api.schema.type(result.member);
    }
    return result;
}

Result query_result(const Api& api, const FieldDefinition& field) {
    constexpr std::size_t max_steps = 2;
    auto result = own_result(api, field);
    while (result.type != nullptr && result.path.size() < max_steps) {
        const auto* contents = contents_of(api, *result.type);
        if (contents == nullptr || (result.is_many && contents->name != "node")) {
            break;
        }
        result = step_into(api, result, *contents);
    }
    return result;
}

Result payload_result(const Api& api, const FieldDefinition& field, const TypeDefinition& record) {
    auto own = own_result(api, field);
    const auto& members = api.type_of(field.type).possible_types;
    if (std::ranges::find(members, record.name) != members.end()) {
        own.member = record.name;
        own.type = &record;
    }
    if (own.type == nullptr || own.type == &record) {
        return own;
    }
    std::vector<Result> direct;
    std::vector<Result> nested;
    for (const auto& outer : own.type->fields) {
        // `previous` is not the result, and an edge may need an order.
        if (outer.is_deprecated || outer.has_required_argument() ||
            has_word(outer.name, "previous old before parent existing conflicting failed")) {
            continue;
        }
        const auto step = step_into(api, own, outer);
        if (step.type == &record) {
            direct.push_back(step);
        } else if (const auto* inner = contents_of(api, *step.type);
                   inner != nullptr && inner->type.name() == record.name) {
            nested.push_back(step_into(api, step, *inner));
        }
    }
    const auto& found = direct.empty() ? nested : direct;
    return found.size() == 1 ? found.front() : Result{};
}

}  // namespace sheaf::graphql::describe
