// The MongoDB plugin: its options and its hooks.
#include "bulks.hpp"
#include "by_collection.hpp"
#include "catalog.hpp"
#include "driver/own_thread.hpp"
#include "records/batch.hpp"
#include "structures/kinds.hpp"
#include "workers.hpp"

#include <sheaf/plugin.hpp>

namespace sheaf::mongo {
namespace {

constexpr const char* options_schema = R"({
  "type": "object",
  "required": ["uri"],
  "properties": {
    "uri": {"type": "string", "description": "A mongodb:// or mongodb+srv:// connection string."},
    "database": {"type": "string", "description": "The database; by default the one in the uri."},
    "keyed_by_field": {
      "type": "array", "items": {"type": "string"},
      "description": "Existing collections whose key is an ordinary field, and not _id."
    },
    "workers": {
      "type": "integer", "minimum": 1, "maximum": 256, "default": 8,
      "description": "How many batches and bulks may be with the server at once."
    },
    "log_commands": {
      "type": "boolean", "default": false,
      "description": "Log each command's name and collection, without its data."
    }
  }
})";

/// Sessions are bounded by the pool of clients long before this.
constexpr std::size_t max_session_workers = 1024;

class Mongo {
public:
    explicit Mongo(plugin::Setup& setup)
        : deployment_(plugin::Option(setup.options()), setup.host()),
          catalog_(setup),
          bulks_(deployment_, catalog_),
          workers_(setup.host(), plugin::Option(setup.options())["workers"].integer<std::size_t>()),
          session_workers_(setup.host(), max_session_workers) {
        const auto on = [&](Hook hook, const Workers::Work& work, plugin::HookTraits traits = {}) {
            setup.on(
                hook,
                [this, work](plugin::Call& call) {
                    (call.session() != 0 ? session_workers_ : workers_).post(call, work);
                },
                traits);
        };
        for (const auto hook :
             {Hook::batch, Hook::create_many, Hook::update_many, Hook::delete_many}) {
            on(hook, [this](plugin::Call& call) { batch(call); }, {.ordered = true});
        }
        on(Hook::fetch_many, [this](plugin::Call& call) { batch(call); }, {.cursor = true});
        on(Hook::structure, [this](const plugin::Call& call) { structure(call); },
           {.ordered = true, .vectors = true});
        on(Hook::execute_bulk, [this](const plugin::Call& call) { bulks_.execute(call); });
        on(Hook::reserve, [this](const plugin::Call& call) { bulks_.reserve(call); });
        on(Hook::end_session, [this](const plugin::Call& call) { bulks_.end_session(call); });
    }
    Mongo(const Mongo&) = delete;
    Mongo& operator=(const Mongo&) = delete;
    ~Mongo() {
        deployment_.stop();
        // A worker may be waiting for a session's locks.
        session_workers_.stop();
        run_on_own_thread([this] { bulks_.roll_back_all(); });
    }

private:
    void batch(plugin::Call& call) {
        Connection connection(deployment_, call.time_left());
        check_format(connection, call.has_writes());
        run_batch(connection, catalog_, unresolved(call));
        // The end of a query's transaction is a round trip that the caller need not wait for.
        if (connection.in_transaction()) {
            call.finish();
        }
    }

    void structure(const plugin::Call& call) {
        Connection connection(deployment_, call.time_left());
        if (call.atomic()) {
            connection.require_transactions();
        }
        check_format(connection, call.has_writes());
        run_structure(connection, catalog_, call);
    }

    Deployment deployment_;
    Catalog catalog_;
    Bulks bulks_;
    Workers workers_;
    Workers session_workers_;
};

}  // namespace
}  // namespace sheaf::mongo

SHEAF_PLUGIN(sheaf::mongo::Mongo, "mongo", SHEAF_VERSION, sheaf::mongo::options_schema)
