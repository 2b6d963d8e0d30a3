#include "mapping/settings.hpp"

#include <http/options.hpp>
#include <sheaf/sdk/setup.hpp>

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

OnError read_on_error(Json name) {
    if (name.is_string("stop")) {
        return OnError::stop;
    }
    if (name.is_string("continue")) {
        return OnError::go_on;
    }
    return name.is_string("rollback") ? OnError::rollback : OnError::unknown;
}

}  // namespace

ErrorRules::ErrorRules(Json options)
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
    if (const auto path = options["code_path"]; path.exists()) {
        code_path_ = path.string();
    }
    for (const auto& [name, code] : options["codes"]) {
        codes_[name.string()] = read_code(code);
    }
    for (const auto& [start, code] : options["messages"]) {
        if (start.is_string("")) {
            throw plugin::OptionError("/errors/messages", "an empty text would fit every error");
        }
        messages_.emplace_back(start.string(), read_code(code));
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

std::string ErrorRules::words_of(Json error) const {
    const auto message = error["message"];
    auto words =
        message.type() == Json::Type::string ? message.string() : std::string(error.text());
    if (const auto name = error.at_path(code_path_).key_text()) {
        words += " (" + *name + ")";
    }
    return words;
}

Settings::Settings(Json options, Json known)
    : on_error(read_on_error(options["on_mutation_error"])), errors(options["errors"]) {
    for (const auto& [name, limit] : {std::pair("max_fields", &limits.max_fields),
                                      std::pair("max_documents", &limits.max_documents),
                                      std::pair("max_body_size", &limits.max_body_size),
                                      std::pair("max_rows", &limits.max_rows)}) {
        if (const auto given = options["limits"][name]; given.exists()) {
            *limit = static_cast<std::size_t>(given.integer());
        }
    }
    for (const auto& [name, value] : options["collections"]) {
        const auto collection = name.string();
        const auto key = known[collection]["key"];
        collections.try_emplace(collection, value, http::pointer_to("/collections", collection),
                                key.exists() ? key.string() : "id");
    }
    if (collections.empty()) {
        throw plugin::OptionError("", "map at least one collection under `collections`");
    }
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
