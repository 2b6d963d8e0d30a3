#include "config/core_schema.hpp"

namespace sheaf::detail {

// It has no defaults: those are in <sheaf/config.hpp>, where a configuration in code gets them too.
std::string core_schema() {
    const std::string rules = R"(
      "fetch": {"type": "boolean", "description": "Queue finds. True unless set."},
      "mutations": {"type": "boolean", "description": "Queue single writes. True unless set."},
      "delay": {"format": "duration", "description":
        "Flush this long after the first operation. With 0, the default, when the tick ends."},
      "max_wait": {"format": "duration", "description":
        "Restart the delay at each operation, and wait at most this long from the first."},
      "max_size": {"type": "integer", "minimum": 1, "description":
        "The most operations in a batch. A full batch leaves at once."},
      "max_bytes": {"format": "size", "minimum": 1, "description":
        "The most payload bytes in a batch. An item above it fails alone."},
      "max_in_flight": {"type": "integer", "minimum": 1, "description":
        "With this many batches out, later operations wait and leave together."})";

    return R"({"type": "object", "properties": {
  "batching": {"type": ["boolean", "object"], "description": "Off unless set.", "properties": {)" +
           rules + R"(,
    "groups": {"type": "object", "description": "Rules for named groups, on top of those above.",
      "additionalProperties": {"type": "object", "properties": {)" +
           rules + R"(}}}}},
  "cache": {"type": ["boolean", "object"], "description": "Off unless set.", "properties": {
    "max_entries": {"type": "integer", "minimum": 1, "description": "10000 unless set."},
    "max_bytes": {"format": "size", "minimum": 1, "description": "64MiB unless set."},
    "ttl": {"format": "duration", "minimum": 1, "description":
      "How long an entry may be used. Without it, until it is evicted or written."}}},
  "timeout": {"format": "duration", "minimum": 1, "description":
    "How long a call waits for its result. 30s unless set."},
  "limits": {"type": "object", "description": "What is above a limit is refused.", "properties": {
    "item_bytes": {"format": "size", "minimum": 1, "description": "One item. 16MiB unless set."},
    "json_depth": {"type": "integer", "minimum": 1, "maximum": 10000, "description":
      "The nesting of an item. 256 unless set."},
    "key_bytes": {"format": "size", "minimum": 1, "description": "One key. 1KiB unless set."},
    "blob_bytes": {"format": "size", "minimum": 1, "description": "One blob. 256MiB unless set."},
    "bulk_bytes": {"format": "size", "minimum": 1, "description":
      "One bulk or structure batch. 1GiB unless set."},
    "pending": {"type": "integer", "minimum": 1, "description":
      "Operations that are queued or with a plugin. 1000000 unless set."}}},
  "collections": {"type": "object", "description":
    "By name. An undeclared collection holds records with the key id.",
    "additionalProperties": {"type": "object", "properties": {
      "key": {"type": "string", "description": "The top-level field that holds an item's key."},
      "kind": {"type": "string",
        "enum": ["records", "dict", "list", "log", "blobs", "documents"]},
      "sequence": {"type": "string", "description":
        "A pattern such as INV-{:06}, from which items without a key get theirs."}}}},
  "plugins": {"type": "array", "description": "In the order in which they are offered operations.",
    "items": {"type": "object", "required": ["library"], "properties": {
      "name": {"type": "string", "description": "For messages. The library's name unless set."},
      "library": {"type": "string", "description": "A bare name such as sqlite, or a path."},
      "collections": {"type": "array", "items": {"type": "string"}, "description":
        "What the plugin is offered. Everything unless set."},
      "options": {"type": "object", "description": "The plugin's own settings."}}}},
  "plugin_paths": {"type": "array", "items": {"format": "path"}, "description":
    "Folders in which bare library names are looked for first."}}})";
}

}  // namespace sheaf::detail
