#include "options/dialects.hpp"
#include "options/routes.hpp"

#include <http/options.hpp>

namespace sheaf::rest {
namespace {

constexpr std::string_view collection_schema = R"({"type": "object", "properties": {
"path": TEXT, "item_path": TEXT, "item": TEXT, "rows": TEXT,
"keys_in_path": {"type": "string", "enum": ["all", "plain", "none"]},
"key_type": {"type": "string", "enum": ["string", "integer", "uuid"]},
"check_conflicts": FLAG,
"missing": {"type": "array", "items": {"type": "integer", "minimum": 400, "maximum": 499}},
"put": {"type": "string", "enum": ["creates", "replaces", "merges", "none"]},
"server_fields": NAMES,
"method_headers": {"type": "object", "properties": {
    "GET": HEADERS, "POST": HEADERS, "PUT": HEADERS, "PATCH": HEADERS, "DELETE": HEADERS}},
"envelope": {OPTIONAL, "properties": {
    "body": TEXT, "fields": TEXT, "type": TEXT, "keep": NAMES, "omit": NAMES}},
"filter": {OPTIONAL, "properties": {
    "param": TEXT, "wrap": TEXT, "eq": TEXT, "gte": TEXT, "lte": TEXT, "in": TEXT, "each": TEXT,
    "separator": TEXT, "and": TEXT, "quote": TEXT, "escape": TEXT, "forbidden": TEXT}},
"limits": {"type": "object", "properties": {
    "max_keys": COUNT, "max_items": COUNT, "max_rows": COUNT,
    "max_url_length": BYTES, "max_body_size": BYTES}},
"paging": {"type": "object", "properties": {
    "whole": FLAG, "size": COUNT, "size_param": TEXT, "offset_param": TEXT, "page_param": TEXT,
    "first_page": {"type": "integer", "minimum": 0, "maximum": 1},
    "cursor_param": TEXT, "next": TEXT, "link_header": FLAG,
    "total": TEXT, "total_header": TEXT, "total_param": TEXT}},
"fetch": {OPTIONAL, "properties": {ROUTE, KEYS, "confirm_missing": FLAG}},
"create": {OPTIONAL, "properties": {ROUTE, "atomic": FLAG}},
"update": {OPTIONAL, "properties": {ROUTE, KEYS}},
"upsert": {OPTIONAL, "properties": {ROUTE}},
"remove": {OPTIONAL, "properties": {ROUTE, KEYS}},
"batch": {OPTIONAL, "properties": {
    "path": TEXT, "headers": HEADERS, "requests": TEXT, "responses": TEXT, "id": TEXT,
    "refused": TEXT, "relative": FLAG}},
"query": {OPTIONAL, "properties": {
    "path": TEXT, "any_field": FLAG, "eq": TEXT, "gte": TEXT, "lte": TEXT,
    "in": {OPTIONAL, "properties": {"param": TEXT,
        "style": {"type": "string", "enum": ["repeat", "comma", "brackets", "filter"]}}},
    "order": {OPTIONAL, "properties": {"ascending": TEXT, "descending": TEXT, "verify": FLAG,
        "text": {"type": "string", "enum": ["none", "keys", "all"]}}},
    "fields": {"type": "object", "additionalProperties": {"type": "object", "properties": {
        "type": {"type": "string", "enum": ["string", "number", "boolean"]}, "name": TEXT}}}}}}})";

constexpr std::string_view webhooks_schema = R"({"type": "object", "additionalProperties":
{"type": "object", "properties": {
    "url": TEXT, "path": TEXT, "method": {"type": "string", "enum": ["POST", "PUT", "PATCH"]},
    "headers": HEADERS}}})";

constexpr std::string_view route_members = R"("path": TEXT, "param": TEXT,
"method": {"type": "string", "enum": ["GET", "POST", "PUT", "PATCH", "DELETE"]})";

constexpr std::string_view key_members = R"(
"style": {"type": "string", "enum": ["repeat", "comma", "brackets", "body", "filter"]},
"key_type": {"type": "string", "enum": ["string", "integer"]})";

std::string own_properties() {
    std::string names;
    for (const auto& dialect : dialects()) {
        names += (names.empty() ? "" : ", ") + quote(dialect.name);
    }
    auto text = R"("dialect": {"type": "string", "enum": [)" + names + R"(]},
"defaults": COLLECTION, "hooks": WEBHOOKS, "actions": WEBHOOKS,
"collections": {"type": "object", "additionalProperties": COLLECTION})";
    text = fill(text, "COLLECTION", collection_schema);
    text = fill(text, "WEBHOOKS", webhooks_schema);
    text = fill(text, "ROUTE", route_members);
    text = fill(text, "KEYS", key_members);
    text = fill(text, "OPTIONAL", R"("type": ["object", "boolean", "null"])");
    text = fill(text, "HEADERS", R"({"type": "object", "additionalProperties": TEXT})");
    text = fill(text, "NAMES", R"({"type": "array", "items": TEXT})");
    text = fill(text, "TEXT", R"({"type": "string"})");
    text = fill(text, "FLAG", R"({"type": "boolean"})");
    text = fill(text, "COUNT", R"({"type": "integer", "minimum": 1})");
    return fill(text, "BYTES", R"({"type": "integer", "format": "size", "minimum": 1})");
}

}  // namespace

const char* options_schema() {
    static const auto schema = http::options_schema("base_url", own_properties());
    return schema.c_str();
}

}  // namespace sheaf::rest
