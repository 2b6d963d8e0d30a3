#include "routes.hpp"

#include <http/options.hpp>

namespace sheaf::rest {
namespace {

constexpr std::string_view collection_schema = R"({"type": "object", "properties": {
"path": TEXT, "item_path": TEXT, "item": TEXT, "rows": TEXT,
"keys_in_path": {"type": "string", "enum": ["all", "plain", "none"]},
"check_conflicts": FLAG,
"limits": {"type": "object", "properties": {
    "max_keys": COUNT, "max_items": COUNT, "max_rows": COUNT,
    "max_url_length": BYTES, "max_body_size": BYTES}},
"paging": {"type": "object", "properties": {
    "whole": FLAG, "size": COUNT, "size_param": TEXT, "offset_param": TEXT, "page_param": TEXT,
    "first_page": {"type": "integer", "minimum": 0, "maximum": 1},
    "cursor_param": TEXT, "next": TEXT, "link_header": FLAG, "total": TEXT, "total_header": TEXT}},
"fetch": {"type": "object", "properties": {ROUTE, KEYS, "confirm_missing": FLAG}},
"create": {"type": "object", "properties": {ROUTE, "atomic": FLAG}},
"update": {"type": "object", "properties": {ROUTE, KEYS}},
"upsert": {"type": "object", "properties": {ROUTE}},
"remove": {"type": "object", "properties": {ROUTE, KEYS}},
"query": {"type": "object", "properties": {
    "path": TEXT, "eq": TEXT, "gte": TEXT, "lte": TEXT,
    "in": {"type": "object", "properties": {
        "param": TEXT, "style": {"type": "string", "enum": ["repeat", "comma", "brackets"]}}},
    "fields": {"type": "object", "additionalProperties": {"type": "object", "properties": {
        "type": {"type": "string", "enum": ["string", "number", "boolean"]}, "name": TEXT}}}}}}})";

constexpr std::string_view webhooks_schema = R"({"type": "object", "additionalProperties":
{"type": "object", "properties": {
    "url": TEXT, "path": TEXT, "method": {"type": "string", "enum": ["POST", "PUT", "PATCH"]},
    "headers": {"type": "object", "additionalProperties": TEXT}}}})";

constexpr std::string_view route_members = R"("path": TEXT, "param": TEXT,
"method": {"type": "string", "enum": ["GET", "POST", "PUT", "PATCH", "DELETE"]})";

constexpr std::string_view key_members = R"(
"style": {"type": "string", "enum": ["repeat", "comma", "brackets", "body"]},
"key_type": {"type": "string", "enum": ["string", "integer"]})";

std::string own_properties() {
    std::string text = R"("defaults": COLLECTION, "hooks": WEBHOOKS, "actions": WEBHOOKS,
"collections": {"type": "object", "additionalProperties": COLLECTION})";
    text = fill(text, "COLLECTION", collection_schema);
    text = fill(text, "WEBHOOKS", webhooks_schema);
    text = fill(text, "ROUTE", route_members);
    text = fill(text, "KEYS", key_members);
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
