#include "mapping/settings.hpp"

#include <http/options.hpp>

#include <initializer_list>

namespace sheaf::graphql {
namespace {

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
    const std::string any_map = R"({"type": "object"})";
    const auto parent =
        object_of({{"field", text}, {"arguments", any_map}, {"types", map_of(text)}}, R"("field")");
    const auto route = [&](const auto&... more) {
        return object_of({{"field", text},
                          {"arguments", any_map},
                          {"types", map_of(text)},
                          {"parents", R"({"type": "array", "items": )" + parent + "}"},
                          {"member", text},
                          {"result", text},
                          {"error_fields", text},
                          more...},
                         R"("field")");
    };
    const auto write = [&](const auto&... more) {
        return route(std::pair("non_null", flag), std::pair("user_errors", text),
                     std::pair("selection", text), more...);
    };
    const std::pair max_items("max_items", count);
    const auto store = write(std::pair("read_back", flag));
    const auto store_many = write(std::pair("read_back", flag), std::pair("item", "{}"), max_items);
    const auto order = object_of({{"ascending", "{}"}, {"descending", "{}"}, {"by_bytes", flag}});
    const auto list =
        route(std::pair("whole", flag), std::pair("key_order", flag), std::pair("full_page", count),
              std::pair("page_size", count), std::pair("order", map_of(order)));
    return object_of({{"selection", text},
                      {"key_type", one_of({"string", "integer", "integer_string"})},
                      {"assign_keys", flag},
                      {"fields", map_of(one_of({"string", "integer", "number", "boolean"}))},
                      {"find", route()},
                      {"create", store},
                      {"update", store},
                      {"upsert", store},
                      {"remove", write()},
                      {"fetch", route(max_items)},
                      {"create_many", store_many},
                      {"update_many", store_many},
                      {"upsert_many", store_many},
                      {"remove_many", write(max_items)},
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
           R"(, "fragments": )" + text + R"(, "collections": )" +
           map_of(collection_schema(text, count));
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

Settings::Settings(const plugin::Option& options, Json known)
    : limits(read_limits(options["limits"])),
      on_error(read_on_error(options["on_mutation_error"])),
      errors(options["errors"]) {
    const Fragments fragments(options["fragments"]);
    for (const auto& collection : options["collections"].children()) {
        const auto key = known[collection.name()]["key"];
        collections.try_emplace(collection.name(), collection, key.exists() ? key.string() : "id",
                                fragments);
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
