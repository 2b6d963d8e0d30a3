// The GraphQL plugin: every hook leads to the same work, on the HTTP client's thread.
#include "serve.hpp"
#include "source.hpp"

#include <sheaf/plugin.hpp>
#include <sheaf/sdk/bulk.hpp>

#include <map>
#include <memory>
#include <utility>

namespace sheaf::graphql {
namespace {

class Graphql {
public:
    explicit Graphql(plugin::Setup& setup)
        : host_(setup.host()),
          settings_(plugin::Option(setup.options()), setup.collections()),
          client_(http::read_options(setup.options(), "url")) {
        for (const auto& [collection, mapping] : settings_.collections) {
            setup.links().set_linked(collection, true);
        }
        // `batch` alone would do, but a host of release 1 would then give the calls that are not
        // queued to other plugins first.
        // None is ordered, so the host keeps two operations on one key out of one call.
        for (const auto hook :
             {Hook::batch, Hook::fetch_first, Hook::fetch_many, Hook::create_item,
              Hook::update_item, Hook::upsert_item, Hook::delete_item, Hook::create_many,
              Hook::update_many, Hook::delete_many, Hook::execute_bulk}) {
            const bool is_bulk = hook == Hook::execute_bulk;
            setup.on(hook, [this, is_bulk](plugin::Call& call) { accept(call, is_bulk); },
                     {.checked_json = true, .cursor = hook == Hook::fetch_many});
        }
    }

    static std::optional<plugin::Description> describe_backend(
        const plugin::DescribeRequest& request) {
        return describe_source(request);
    }

private:
    /// Operations on collections that are not mapped fall through.
    void accept(plugin::Call& offered, bool is_bulk) {
        const auto is_mapped = [this](plugin::Operation op) {
            return settings_.mapping_of(op.collection()) != nullptr;
        };
        std::vector<plugin::Operation> ops;
        for (const auto op : offered) {
            if (is_mapped(op)) {
                ops.push_back(op);
            }
        }
        if (ops.empty()) {
            return;
        }
        if (plugin::needs_transaction(offered)) {
            throw Error(ErrorCode::unsupported,
                        "GraphQL has no transactions; run the bulk with `atomic: false`, outside "
                        "any session, and each write lands by itself");
        }
        const auto call = std::make_shared<plugin::Call>(std::move(offered));
        client_.post([this, call, ops = std::move(ops), is_bulk]() mutable {
            try {
                auto& server = servers_[&client_.options().endpoint_of(call->group())];
                serve({&settings_, &client_, &server.facts, host_, call}, server.schema,
                      std::move(ops), is_bulk);
            } catch (...) {
                call->fail_with_current_exception();
            }
        });
    }

    struct Server {
        SchemaCache schema;
        ServerFacts facts;
    };

    plugin::Host host_;
    Settings settings_;
    /// Tenants may see different schemas, and have different limits.
    std::map<const http::Endpoint*, Server> servers_;
    http::Client client_;
};

}  // namespace
}  // namespace sheaf::graphql

SHEAF_PLUGIN(sheaf::graphql::Graphql, "graphql", SHEAF_VERSION, sheaf::graphql::options_schema())
