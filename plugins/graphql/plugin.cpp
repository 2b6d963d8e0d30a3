// The GraphQL plugin: every hook leads to the same work, on the HTTP client's thread.
#include "calls/bulk.hpp"
#include "calls/lists.hpp"
#include "calls/records.hpp"

#include <sheaf/plugin.hpp>
#include <sheaf/sdk/bulk.hpp>

#include <algorithm>
#include <map>
#include <memory>
#include <utility>

namespace sheaf::graphql {
namespace {

using Operations = std::vector<plugin::Operation>;

http::Detached serve(CallContext call_context, Operations ops, bool is_bulk) {
    const auto start = [&call_context](plugin::Operation op) {
        const OperationContext context(call_context, op);
        const bool lists = op.type() == OpType::query || op.type() == OpType::find_all_by;
        return or_fail(op, lists ? serve_list(context) : serve_record(context));
    };
    try {
        auto work =
            is_bulk ? serve_bulk(call_context, ops) : http::for_each_concurrently(ops, start);
        co_await std::move(work);
    } catch (...) {
        call_context.transport->channel().call->fail_with_current_exception();
    }
}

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
                     {.checked_json = true});
        }
    }

private:
    /// Operations on collections that are not mapped fall through.
    void accept(plugin::Call& offered, bool is_bulk) {
        const auto is_mapped = [this](plugin::Operation op) {
            return settings_.mapping_of(op.collection()) != nullptr;
        };
        Operations ops;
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
        const Channel channel{&settings_, &client_, host_,
                              std::make_shared<plugin::Call>(std::move(offered)), &warned_};
        client_.post([this, channel, ops = std::move(ops), is_bulk] {
            try {
                prepare(channel, ops, is_bulk);
            } catch (...) {
                channel.call->fail_with_current_exception();
            }
        });
    }

    void prepare(const Channel& channel, const Operations& ops, bool is_bulk) {
        auto& schema = schemas_[&channel.endpoint()];
        auto begin = [channel, &schema, waiting = ops,
                      is_bulk](const std::optional<Error>& failure) mutable {
            std::erase_if(waiting, [](plugin::Operation op) { return op.resolved(); });
            const auto transport = std::make_shared<Transport>(channel, is_bulk);
            serve({transport.get(), &schema, failure}, std::move(waiting), is_bulk);
            transport->flush();
        };
        const auto is_declared = [this](plugin::Operation op) {
            return settings_.mapping_of(op.collection())->is_declared;
        };
        if (std::ranges::all_of(ops, is_declared)) {
            begin(std::nullopt);
        } else {
            schema.load(channel, std::move(begin));
        }
    }

    plugin::Host host_;
    Settings settings_;
    /// Tenants may see different schemas.
    std::map<const http::Endpoint*, SchemaCache> schemas_;
    bool warned_ = false;
    http::Client client_;
};

}  // namespace
}  // namespace sheaf::graphql

SHEAF_PLUGIN(sheaf::graphql::Graphql, "graphql", SHEAF_VERSION, sheaf::graphql::options_schema())
