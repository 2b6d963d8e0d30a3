// The SQLite plugin: its options, and how its parts fit together.
#include "calls/bulk_calls.hpp"
#include "calls/record_calls.hpp"
#include "describe/describe.hpp"
#include "startup.hpp"
#include "structures/attach.hpp"

#include <sheaf/plugin.hpp>
#include <sheaf/sdk/option.hpp>

#include <memory>
#include <string>

namespace sheaf::sqlite {
namespace {

constexpr const char* options_schema = R"({
  "type": "object",
  "required": ["path"],
  "properties": {
    "path": {
      "description": "The database file. It is created if it is missing.",
      "type": "string", "format": "path"
    },
    "synchronous": {
      "description": "SQLite's setting. Below full, a power cut can lose acknowledged writes.",
      "type": "string", "enum": ["off", "normal", "full", "extra"], "default": "full"
    },
    "readers": {
      "description": "How many reads may run at once, each on its own connection.",
      "type": "integer", "minimum": 1, "maximum": 64, "default": 4
    },
    "cache_size": {
      "description": "The most that each connection keeps of the file in memory.",
      "format": "size", "minimum": 65536, "maximum": 1099511627776, "default": "32MiB"
    },
    "max_size": {
      "description": "Writes that would make the file larger fail as on a full disk.",
      "format": "size", "minimum": 65536
    },
    "indexes": {
      "description": "For each collection, the fields that get an index for queries.",
      "type": "object", "additionalProperties": {"type": "array", "items": {"type": "string"}}
    },
    "tables": {
      "description": "For each collection, a table of your own that holds it.",
      "type": "object", "additionalProperties": {"type": "string"}
    },
    "column_types": {
      "description": "For each collection under tables, the columns whose declared type does not tell what they hold.",
      "type": "object",
      "additionalProperties": {
        "type": "object",
        "additionalProperties": {"type": "string", "enum": ["json", "boolean", "uuid", "text"]}
      }
    },
    "explain": {
      "description": "Logs SQLite's plan for each query, at the level info.",
      "type": "boolean", "default": false
    }
  }
})";

Database database_of(const plugin::Option& options) {
    const auto path = options["path"];
    const FileOptions file{.path = path.string(),
                           .synchronous = options["synchronous"].string(),
                           .cache_size = options["cache_size"].integer(),
                           .max_size = options["max_size"].integer()};
    path.require(!file.path.ends_with(":memory:"),
                 "the writer and the readers cannot share a database in memory; "
                 "use a temporary file, with synchronous: off");
    return {file, options["readers"].integer<std::size_t>()};
}

class Plugin {
public:
    explicit Plugin(plugin::Setup& setup)
        : database_(database_of(plugin::Option(setup.options()))), records_(setup) {
        prepare_file(setup, database_, records_);
        add_record_hooks(setup, database_, records_);
        add_bulk_hooks(setup, database_, records_);
        structures_ = attach_structures(setup, database_, records_);
        records_.set_document_index(structures_.get());
        database_.start();
    }
    Plugin(const Plugin&) = delete;
    Plugin& operator=(const Plugin&) = delete;
    ~Plugin() { database_.stop(); }

    static std::optional<plugin::Description> describe_backend(
        const plugin::DescribeRequest& request) {
        return describe_file(request);
    }

private:
    Database database_;
    Records records_;
    std::unique_ptr<DocumentIndex> structures_;
};

}  // namespace
}  // namespace sheaf::sqlite

SHEAF_PLUGIN(sheaf::sqlite::Plugin, "sqlite", SHEAF_VERSION, sheaf::sqlite::options_schema)
