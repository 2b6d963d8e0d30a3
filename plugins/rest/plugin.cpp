// The REST plugin: which hook leads to which work.
#include "bulk.hpp"
#include "lookup.hpp"
#include "mutate.hpp"
#include "query.hpp"
#include "single.hpp"
#include "webhook.hpp"

#include <list>
#include <memory>
#include <utility>

namespace sheaf::rest {
namespace {

using plugin::Call;
using Work = Task<> (*)(const Resource&, const Call&);

http::Detached run_call(Api& api, http::SharedCall call, Work work) {
    try {
        const Resource resource(api, call, (*call)[0]);
        co_await work(resource, *call);
    } catch (...) {
        call->fail_with_current_exception();
    }
}

Task<> write_one(const Resource& resource, const Call& call) {
    return serve_write(resource, call[0]);
}

Task<> write_many(const Resource& resource, const Call& call) {
    return serve_writes(resource, call.mutations(), false);
}

Task<> query_one(const Resource& resource, const Call& call) {
    return serve_query(resource, call[0]);
}

class Rest {
public:
    explicit Rest(plugin::Setup& setup)
        : api_{setup.host(), RouteTable(setup.options()),
               http::Client(http::read_options(setup.options(), "base_url"))} {
        setup.links().set_linked(true);
        const auto always = [](const Routes&, OpType) { return true; };
        serve(setup, Hook::fetch_first, serve_finds, always);
        serve(setup, Hook::fetch_many, query_one, always);
        for (const auto hook :
             {Hook::create_item, Hook::update_item, Hook::upsert_item, Hook::delete_item}) {
            serve(setup, hook, write_one, always);
        }
        serve(setup, Hook::execute_bulk, serve_bulk, always);

        serve(setup, Hook::batch_fetch, serve_finds,
              [](const Routes& routes, OpType) { return routes.fetch.has_value(); });
        serve(setup, Hook::batch_fetch_by, serve_finds_by,
              [](const Routes& routes, OpType) { return routes.query.has_value(); });
        serve(setup, Hook::batch_mutate, write_many,
              [](const Routes& routes, OpType type) { return route_for(routes, type) != nullptr; });

        add_webhooks(setup, Hook::effect_hook, "hooks");
        add_webhooks(setup, Hook::effect_action, "actions");
    }

private:
    /// What `applies` turns down falls through to the next tier.
    void serve(plugin::Setup& setup, Hook hook, Work work, bool (*applies)(const Routes&, OpType)) {
        const auto function = [this, work, applies](Call& call) {
            if (call.size() == 0 ||
                !applies(api_.routes.of(call[0].collection()), call[0].type())) {
                return;
            }
            const auto shared = std::make_shared<Call>(std::move(call));
            api_.client.post([this, shared, work] { run_call(api_, shared, work); });
        };
        // Every record is a slice of a reply that was checked whole.
        setup.on(hook, function, {.checked_json = true});
    }

    void add_webhooks(plugin::Setup& setup, Hook kind, std::string_view section) {
        for (const auto& options : plugin::Option(setup.options())[section].children()) {
            const auto& webhook = webhooks_.emplace_back(options);
            setup.on(kind, options.name(), [this, &webhook](Call& call) {
                webhook.run(api_, std::make_shared<Call>(std::move(call)));
            });
        }
    }

    std::list<Webhook> webhooks_;
    Api api_;
};

}  // namespace
}  // namespace sheaf::rest

SHEAF_PLUGIN(sheaf::rest::Rest, "rest", SHEAF_VERSION, sheaf::rest::options_schema())
