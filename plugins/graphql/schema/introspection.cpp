#include "schema/introspection.hpp"

#include "schema/words.hpp"

#include <utility>

namespace sheaf::graphql {
namespace {

// Each look-up scans one definition, and their number for each definition is fixed.

std::string introspected_name(Json definition) {
    auto name = definition["name"].key_text().value_or("");
    return is_graphql_name(name) ? name : "";
}

std::string introspected_type_text(Json type, int depth = 0) {
    constexpr int max_depth = 16;
    const auto kind = type["kind"];
    if (depth < max_depth && kind.is_string("NON_NULL")) {
        return introspected_type_text(type["ofType"], depth + 1) + '!';
    }
    if (depth < max_depth && kind.is_string("LIST")) {
        return '[' + introspected_type_text(type["ofType"], depth + 1) + ']';
    }
    return introspected_name(type);
}

std::vector<std::string> introspected_names(Json list) {
    std::vector<std::string> names;
    for (const auto& entry : list) {
        if (auto name = introspected_name(entry.value); !name.empty()) {
            names.push_back(std::move(name));
        }
    }
    return names;
}

std::vector<InputValue> introspected_inputs(Json list) {
    std::vector<InputValue> inputs;
    for (const auto& entry : list) {
        const auto fallback = entry.value["defaultValue"];
        if (auto name = introspected_name(entry.value); !name.empty()) {
            inputs.push_back({std::move(name),
                              {introspected_type_text(entry.value["type"])},
                              fallback.type() == Json::Type::string,
                              fallback.is_string("null")});
        }
    }
    return inputs;
}

std::vector<FieldDefinition> introspected_fields(Json list) {
    std::vector<FieldDefinition> fields;
    for (const auto& entry : list) {
        if (auto name = introspected_name(entry.value); !name.empty()) {
            fields.push_back({std::move(name),
                              {introspected_type_text(entry.value["type"])},
                              introspected_inputs(entry.value["args"]),
                              entry.value["isDeprecated"].text() == "true"});
        }
    }
    return fields;
}

TypeDefinition::Kind introspected_kind(Json kind) {
    using enum TypeDefinition::Kind;
    for (const auto& [name, value] : {std::pair{"OBJECT", object},
                                      {"INTERFACE", interface},
                                      {"UNION", union_of},
                                      {"ENUM", enumeration},
                                      {"INPUT_OBJECT", input}}) {
        if (kind.is_string(name)) {
            return value;
        }
    }
    return scalar;
}

}  // namespace

std::string_view introspection_request() noexcept {
    // It asks for `fields` in one place, as the usual introspection query does. Some servers
    // refuse any other shape.
    return R"({"query":"{__schema{queryType{name} mutationType{name} types{kind name )"
           R"(fields(includeDeprecated:true){name isDeprecated type{...T} args{...V}} )"
           R"(inputFields{...V} enumValues{name} possibleTypes{name}}}} )"
           R"(fragment V on __InputValue{name defaultValue type{...T}} )"
           R"(fragment T on __Type{kind name ofType{kind name ofType{kind name ofType{kind name )"
           R"(ofType{kind name ofType{kind name ofType{kind name ofType{kind name}}}}}}}}"})";
}

Schema read_introspection(Json schema) {
    Schema read;
    read.query = introspected_name(schema["queryType"]);
    read.mutation = introspected_name(schema["mutationType"]);
    for (const auto& entry : schema["types"]) {
        const auto type = entry.value;
        const auto name = introspected_name(type);
        if (!name.empty() && !name.starts_with("__")) {
            read.types.emplace(name, TypeDefinition{introspected_kind(type["kind"]), name,
                                                    introspected_fields(type["fields"]),
                                                    introspected_names(type["possibleTypes"]),
                                                    introspected_inputs(type["inputFields"]),
                                                    introspected_names(type["enumValues"])});
        }
    }
    return read;
}

}  // namespace sheaf::graphql
