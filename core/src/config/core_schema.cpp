#include "config/core_schema.hpp"

namespace sheaf::detail {

// It has no defaults: those are in <sheaf/config.hpp>, where a configuration in code gets them too.
// A test holds config/schema.json and docs/configuration.md to the same keys.
std::string core_schema() {
    const std::string rules = R"(
      "fetch": {"type": "boolean"},
      "mutations": {"type": "boolean"},
      "adaptive": {"type": "boolean"},
      "delay": {"format": "duration"},
      "max_wait": {"format": "duration"},
      "max_size": {"type": "integer", "minimum": 1},
      "max_bytes": {"format": "size", "minimum": 1},
      "max_in_flight": {"type": "integer", "minimum": 1})";

    return R"({"type": "object", "properties": {
  "batching": {"type": ["boolean", "object"], "properties": {)" +
           rules + R"(,
    "groups": {"type": "object", "additionalProperties": {"type": "object", "properties": {)" +
           rules + R"(}}}}},
  "cache": {"type": ["boolean", "object"], "properties": {
    "max_entries": {"type": "integer", "minimum": 1},
    "max_bytes": {"format": "size", "minimum": 1},
    "ttl": {"format": "duration", "minimum": 1}}},
  "timeout": {"format": "duration", "minimum": 1},
  "limits": {"type": "object", "properties": {
    "item_bytes": {"format": "size", "minimum": 1},
    "json_depth": {"type": "integer", "minimum": 1, "maximum": 10000},
    "key_bytes": {"format": "size", "minimum": 1},
    "blob_bytes": {"format": "size", "minimum": 1},
    "bulk_bytes": {"format": "size", "minimum": 1},
    "pending": {"type": "integer", "minimum": 1}}},
  "collections": {"type": "object", "additionalProperties": {"type": "object", "properties": {
    "key": {"type": "string"},
    "kind": {"type": "string", "enum": ["records", "dict", "list", "log", "blobs", "documents"]},
    "sequence": {"type": "string"}}}},
  "plugins": {"type": "array", "items": {"type": "object", "required": ["library"], "properties": {
    "name": {"type": "string"},
    "library": {"type": "string"},
    "collections": {"type": "array", "items": {"type": "string"}},
    "linked": {"type": "boolean"},
    "options": {"type": "object"}}}},
  "plugin_paths": {"type": "array", "items": {"format": "path"}}}})";
}

}  // namespace sheaf::detail
