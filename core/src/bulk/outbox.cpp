#include "bulk/outbox.hpp"

#include "bulk/effect.hpp"

namespace sheaf::detail {
namespace {

constexpr std::uint64_t page_size = 500;

}  // namespace

std::optional<Outbox> Outbox::of(Engine& engine, std::shared_ptr<const Routing> routing,
                                 const Instance& plugin) {
    Outbox outbox;
    outbox.writer_ = plugin.hook(Hook::execute_bulk);
    if (outbox.writer_ == nullptr) {
        return std::nullopt;
    }
    outbox.collection_ = &engine.collection(effects_collection, plugin.name());
    outbox.readers_ = routing->plan(*outbox.collection_, OpType::query, Path::alone);
    if (outbox.readers_.empty()) {
        return std::nullopt;
    }
    outbox.routing_ = std::move(routing);
    return outbox;
}

Outbox Outbox::required(Engine& engine, std::shared_ptr<const Routing> routing,
                        const Instance& plugin) {
    auto outbox = of(engine, std::move(routing), plugin);
    if (!outbox) {
        throw Error(ErrorCode::unsupported,
                    "the plugin " + quote(plugin.name()) +
                        " cannot keep durable effects, for which it must serve bulks and queries");
    }
    return std::move(*outbox);
}

std::vector<Outbox> Outbox::all(Engine& engine) {
    std::vector<Outbox> outboxes;
    const auto routing = engine.routing();
    for (const auto& plugin : routing->instances()) {
        if (auto outbox = of(engine, routing, *plugin)) {
            outboxes.push_back(std::move(*outbox));
        }
    }
    return outboxes;
}

Flow<std::vector<Item>> Outbox::read_page(const Errand& errand, std::string& cursor) const {
    Query query;
    query.limit(page_size);
    if (!cursor.empty()) {
        query.after(cursor);
    }
    Job job;
    job.hooks = readers_;
    job.routing = routing_;
    job.group = group;
    job.requests.emplace_back(*collection_, OpType::query).extend().arguments = query.json();

    auto outcomes = co_await errand.ask(std::move(job));
    if (const auto* error = outcomes.front().error()) {
        throw Error(*error);
    }
    auto items = std::move(outcomes.front().extend().items);
    if (!items.empty()) {
        auto last = items.back()[collection_->key_field].key_text().value_or("");
        if (last <= cursor) {
            throw Error(ErrorCode::plugin, "the plugin " + quote(collection_->plugin) +
                                               " does not page " + collection_->name + " by key");
        }
        cursor = std::move(last);
    }
    co_return items;
}

Flow<std::size_t> Outbox::write(const Errand& errand, std::vector<Request> writes) const {
    Job job;
    job.hooks.push_back(writer_);
    job.routing = routing_;
    job.group = group;
    job.flags = SHEAF_CALL_ATOMIC;
    job.requests = std::move(writes);

    const auto outcomes = co_await errand.ask(std::move(job));
    errand.engine().outdate(errand.engine().collection(effects_collection), std::nullopt);
    std::size_t landed = 0;
    for (const auto& outcome : outcomes) {
        if (const auto* error = outcome.error()) {
            throw Error(*error);
        }
        landed += outcome.number != 0 ? 1 : 0;
    }
    co_return landed;
}

}  // namespace sheaf::detail
