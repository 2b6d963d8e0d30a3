// The REST plugin: which hook leads to which work.
#include "options/dialects.hpp"
#include "probe.hpp"
#include "read/lookup.hpp"
#include "read/query.hpp"
#include "webhook.hpp"
#include "write/bulk.hpp"
#include "write/mutate.hpp"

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

Task<> write_many(const Resource& resource, const Call& call) {
    return serve_writes(resource, call.mutations(), false);
}

Task<> query_one(const Resource& resource, const Call& call) {
    return serve_query(resource, call[0]);
}

class Rest {
public:
    explicit Rest(plugin::Setup& setup) : Rest(setup, with_dialect(setup.options())) {}

private:
    Rest(plugin::Setup& setup, const std::string& options)
        : api_{.host = setup.host(),
               .routes = RouteTable(Json(options)),
               .facts = {},
               .client = http::Client(http::read_options(Json(options), "base_url"))} {
        setup.links().set_linked(true);
        const auto always = [](const Routes&) { return true; };
        serve(setup, Hook::fetch_first, serve_finds, always);
        serve(setup, Hook::fetch_many, query_one, always);
        for (const auto hook :
             {Hook::create_item, Hook::update_item, Hook::upsert_item, Hook::delete_item}) {
            serve(setup, hook, write_many, always);
        }
        serve(setup, Hook::execute_bulk, serve_bulk, always);

        serve(setup, Hook::batch_fetch, serve_finds,
              [](const Routes& routes) { return routes.fetch.has_value(); });
        serve(setup, Hook::batch_fetch_by, serve_finds_by,
              [](const Routes& routes) { return routes.query.enabled; });
        // Even writes that go one by one share the reads that they need first.
        serve(setup, Hook::batch_mutate, write_many, [](const Routes& routes) {
            return routes.fetch || routes.batch || routes.create || routes.update ||
                   routes.upsert || routes.remove;
        });

        add_check(setup);
        add_webhooks(setup, Hook::effect_hook, "hooks");
        add_webhooks(setup, Hook::effect_action, "actions");
    }

    void start(Call& call, Work work) {
        const auto shared = std::make_shared<Call>(std::move(call));
        api_.client.post([this, shared, work] { run_call(api_, shared, work); });
    }

    /// What `applies` turns down falls through to the next tier.
    void serve(plugin::Setup& setup, Hook hook, Work work, bool (*applies)(const Routes&)) {
        const auto function = [this, work, applies](Call& call) {
            if (call.size() > 0 && applies(api_.routes.of(call[0].collection()))) {
                start(call, work);
            }
        };
        // Every record is made of slices of a reply that was checked whole.
        setup.on(hook, function, {.checked_json = true, .cursor = hook == Hook::fetch_many});
    }

    void add_check(plugin::Setup& setup) {
        const auto check = [this,
                            entry = describe_entry(setup.options(), api_.routes)](Call& call) {
            if (call[0].collection().empty()) {
                call[0].set_result(entry);
            } else {
                start(call, serve_probe);
            }
        };
        try {
            setup.on(Hook::check, check);
        } catch (const Error&) {
            api_.host.log(LogLevel::debug, "this host is too old for `sheaf check --probe`");
        }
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
