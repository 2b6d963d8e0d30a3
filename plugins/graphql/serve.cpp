#include "serve.hpp"

#include "read/lookup.hpp"
#include "read/queries.hpp"
#include "write/bulk.hpp"
#include "write/writer.hpp"

#include <algorithm>
#include <memory>
#include <set>
#include <utility>

namespace sheaf::graphql {
namespace {

using Operations = std::vector<plugin::Operation>;

bool lacks_schema(const SchemaCache& schema, const Settings& settings, const Operations& ops) {
    std::set<std::pair<std::string_view, bool>> uses;
    for (const auto op : ops) {
        uses.emplace(op.collection(), is_read(op.type()));
    }
    return std::ranges::any_of(uses, [&](const auto& use) {
        const auto routes = settings.mapping_of(use.first)->routes();
        return std::ranges::any_of(routes, [&](const Route* route) {
            return schema.lacks(*route) && !(use.second && route->writes());
        });
    });
}

Task<> serve_records(const CallContext& call_context, const Operations& ops) {
    std::vector<Lookup> finds;
    std::vector<OperationContext> queries;
    Writer writer(*call_context.transport, false);
    for (const auto op : ops) {
        const OperationContext context(call_context, op);
        if (op.type() == OpType::find) {
            finds.push_back({.context = context, .key = std::string(op.key()), .answers_op = true});
        } else if (is_read(op.type())) {
            queries.push_back(context);
        } else {
            writer.add(context, std::string(op.item()));
        }
    }
    std::vector<Task<>> tasks;
    tasks.push_back(look_up(finds));
    tasks.push_back(serve_queries(std::move(queries)));
    tasks.push_back(writer.run());
    for (auto& task : tasks) {
        co_await task.finished();
    }
    for (auto& task : tasks) {
        task.await_resume();
    }
}

http::Detached run_call(Transport& transport, Reader& reader, SchemaCache& schema, Operations ops,
                        bool is_bulk) {
    try {
        CallContext call_context{&transport, &reader, &schema, std::nullopt};
        if (lacks_schema(schema, transport.settings(), ops)) {
            auto loading = schema.load(transport.shared_from_this());
            call_context.schema_failure = co_await std::move(loading);
        }
        std::erase_if(ops, [](plugin::Operation op) { return op.resolved(); });
        auto work = is_bulk ? serve_bulk(call_context, ops) : serve_records(call_context, ops);
        co_await std::move(work);
    } catch (...) {
        transport.call().fail_with_current_exception();
    }
}

}  // namespace

void serve(Transport::Parts parts, SchemaCache& schema, Operations ops, bool is_bulk) {
    const auto transport = std::make_shared<Transport>(std::move(parts));
    const auto reader = std::make_shared<Reader>(*transport);
    transport->before_flush([reader] { reader->gather(); });
    run_call(*transport, *reader, schema, std::move(ops), is_bulk);
    transport->flush();
}

}  // namespace sheaf::graphql
