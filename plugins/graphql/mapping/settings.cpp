#include "mapping/settings.hpp"

#include <http/options.hpp>

#include <array>
#include <initializer_list>

namespace sheaf::graphql {
namespace {

/// What a server's error may be mapped to.
constexpr std::array mappable_codes{ErrorCode::bad_request,     ErrorCode::not_found,
                                    ErrorCode::conflict,        ErrorCode::unauthorized,
                                    ErrorCode::unsupported,     ErrorCode::too_large,
                                    ErrorCode::overloaded,      ErrorCode::unavailable,
                                    ErrorCode::outcome_unknown, ErrorCode::backend};

ErrorCode read_code(Json name) {
    for (const auto code : mappable_codes) {
        if (name.is_string(to_string(code))) {
            return code;
        }
    }
    return ErrorCode::backend;
}

std::string object_of(std::initializer_list<std::pair<const char*, std::string>> properties,
                      std::string_view required = "") {
    std::string text = R"({"type": "object", "required": [)" + std::string(required) + "],";
    text += R"("properties": {)";
    for (const auto& [name, schema] : properties) {
        append_part(text, quote(name) + ':', schema);
    }
    return text + "}}";
}

std::string map_of(const std::string& schema) {
    return R"({"type": "object", "additionalProperties": )" + schema + "}";
}

std::string one_of(const std::vector<std::string_view>& words) {
    std::string text = R"({"type": "string", "enum": [)";
    for (const auto word : words) {
        append_part(text, "", quote(word));
    }
    return text + "]}";
}

std::string collection_schema(const std::string& text, const std::string& count) {
    const std::string flag = R"({"type": "boolean"})";
    const auto route = [&](const auto&... more) {
        return object_of({{"field", text},
                          {"arguments", R"({"type": "object"})"},
                          {"types", map_of(text)},
                          {"result", text},
                          more...},
                         R"("field")");
    };
    const auto write = [&](const auto&... more) {
        return route(std::pair("non_null", flag), std::pair("user_errors", text),
                     std::pair("selection", text), more...);
    };
    const auto store = write(std::pair("read_back", flag));
    const auto list = route(std::pair("whole", flag), std::pair("key_order", flag),
                            std::pair("full_page", count));
    return object_of({{"selection", text},
                      {"key_type", one_of({"string", "integer", "integer_string"})},
                      {"assign_keys", flag},
                      {"fields", map_of(one_of({"string", "integer", "number", "boolean"}))},
                      {"find", route()},
                      {"create", store},
                      {"update", store},
                      {"upsert", store},
                      {"remove", write()},
                      {"list", list},
                      {"list_by", map_of(list)}},
                     R"("selection")");
}

std::string own_options() {
    const std::string text = R"({"type": "string"})";
    const std::string count = R"({"type": "integer", "minimum": 1, "maximum": 1000000000})";
    std::vector<std::string_view> names;
    names.reserve(mappable_codes.size());
    for (const auto code : mappable_codes) {
        names.push_back(to_string(code));
    }
    const auto rules = map_of(one_of(names));
    const auto limits =
        object_of({{"max_fields", count},
                   {"max_documents", count},
                   {"max_body_size", R"({"type": "integer", "format": "size", "minimum": 1})"},
                   {"max_rows", count}});
    return R"("limits": )" + limits + R"(, "on_mutation_error": )" +
           one_of({"unknown", "stop", "continue", "rollback"}) + R"(, "errors": )" +
           object_of({{"code_path", text}, {"codes", rules}, {"messages", rules}}) +
           R"(, "collections": )" + map_of(collection_schema(text, count));
}

OnError read_on_error(const plugin::Option& option) {
    using enum OnError;
    return option.choice(
        {{"unknown", unknown}, {"stop", stop}, {"continue", go_on}, {"rollback", rollback}},
        unknown);
}

Limits read_limits(const plugin::Option& option) {
    const Limits usual;
    return {.max_fields = option["max_fields"].integer(usual.max_fields),
            .max_documents = option["max_documents"].integer(usual.max_documents),
            .max_body_size = option["max_body_size"].integer(usual.max_body_size),
            .max_rows = option["max_rows"].integer(usual.max_rows)};
}

}  // namespace

ErrorRules::ErrorRules(const plugin::Option& options)
    : codes_{{"BAD_REQUEST", ErrorCode::bad_request},
             {"BAD_USER_INPUT", ErrorCode::bad_request},
             {"GRAPHQL_PARSE_FAILED", ErrorCode::bad_request},
             {"GRAPHQL_VALIDATION_FAILED", ErrorCode::bad_request},
             {"NOT_FOUND", ErrorCode::not_found},
             {"CONFLICT", ErrorCode::conflict},
             {"ALREADY_EXISTS", ErrorCode::conflict},
             {"UNAUTHENTICATED", ErrorCode::unauthorized},
             {"UNAUTHORIZED", ErrorCode::unauthorized},
             {"FORBIDDEN", ErrorCode::unauthorized},
             {"RATE_LIMITED", ErrorCode::overloaded},
             {"THROTTLED", ErrorCode::overloaded},
             {"INTERNAL_SERVER_ERROR", ErrorCode::backend}} {
    code_path_ = options["code_path"].string(code_path_);
    for (const auto& rule : options["codes"].children()) {
        codes_[rule.name()] = read_code(rule.json());
    }
    for (const auto& rule : options["messages"].children()) {
        options["messages"].require(!rule.name().empty(), "an empty text would fit every error");
        messages_.emplace_back(rule.name(), read_code(rule.json()));
    }
}

std::optional<ErrorCode> ErrorRules::code_of(Json error) const {
    // Messages come first, since many servers give one code to errors of every kind.
    if (const auto message = error["message"]; message.type() == Json::Type::string) {
        const auto text = message.string();
        for (const auto& [start, code] : messages_) {
            if (text.starts_with(start)) {
                return code;
            }
        }
    }
    const auto name = error.at_path(code_path_).key_text();
    const auto found = name ? codes_.find(*name) : codes_.end();
    return found != codes_.end() ? std::optional(found->second) : std::nullopt;
}

std::string ErrorRules::message_of(Json error) const {
    const auto message = error["message"];
    auto description =
        message.type() == Json::Type::string ? message.string() : std::string(error.text());
    if (const auto name = error.at_path(code_path_).key_text()) {
        description += " (" + *name + ")";
    }
    return description;
}

Settings::Settings(const plugin::Option& options, Json known)
    : limits(read_limits(options["limits"])),
      on_error(read_on_error(options["on_mutation_error"])),
      errors(options["errors"]) {
    for (const auto& collection : options["collections"].children()) {
        const auto key = known[collection.name()]["key"];
        collections.try_emplace(collection.name(), collection, key.exists() ? key.string() : "id");
    }
    options.require(!collections.empty(), "map at least one collection under `collections`");
}

const Mapping* Settings::mapping_of(std::string_view collection) const {
    const auto found = collections.find(collection);
    return found != collections.end() ? &found->second : nullptr;
}

const char* options_schema() {
    static const auto schema = http::options_schema("url", own_options());
    return schema.c_str();
}

}  // namespace sheaf::graphql
