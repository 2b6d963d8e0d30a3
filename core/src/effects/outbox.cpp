#include "effects/outbox.hpp"

#include "bulk/effect.hpp"

#include <sheaf/query.hpp>

#include <algorithm>

namespace sheaf::detail {
namespace {

constexpr std::uint64_t page_size = 500;

}  // namespace

std::optional<Outbox> Outbox::of(Catalog& catalog, std::shared_ptr<const Routing> routing,
                                 const Instance& plugin) {
    Outbox outbox;
    outbox.writer_ = plugin.hook(Hook::execute_bulk);
    if (outbox.writer_ == nullptr) {
        return std::nullopt;
    }
    outbox.collection_ = &catalog.collection(effects_collection, plugin.name());
    outbox.readers_ = routing->plan(*outbox.collection_, OpType::query, Path::alone);
    if (outbox.readers_.empty()) {
        return std::nullopt;
    }
    outbox.routing_ = std::move(routing);
    return outbox;
}

std::vector<Outbox> Outbox::all(const Pipeline& pipeline) {
    std::vector<Outbox> outboxes;
    const auto routing = pipeline.routing();
    for (const auto& plugin : routing->instances()) {
        if (auto outbox = of(pipeline.catalog(), routing, *plugin)) {
            outboxes.push_back(std::move(*outbox));
        }
    }
    return outboxes;
}

Task<std::vector<Item>> Outbox::read_page(const AsyncOperation& operation,
                                          std::string& cursor) const {
    Query query;
    query.limit(page_size);
    if (!cursor.empty()) {
        query.after(cursor);
    }
    Job job{.hooks = readers_, .routing = routing_, .group = group};
    job.requests.emplace_back(*collection_, OpType::query).extend().arguments = query.json();

    auto result = co_await operation.run(std::move(job));
    throw_first_error(result.outcomes);
    auto items = std::move(result.outcomes.front().extend().items);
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

Task<std::size_t> Outbox::write(const AsyncOperation& operation,
                                std::vector<Request> writes) const {
    Job job{.hooks = {writer_},
            .routing = routing_,
            .group = group,
            .flags = SHEAF_CALL_ATOMIC,
            .requests = std::move(writes)};
    const auto result = co_await operation.run(std::move(job));
    throw_first_error(result.outcomes);
    co_return static_cast<std::size_t>(std::ranges::count_if(
        result.outcomes, [](const Outcome& outcome) { return outcome.number != 0; }));
}

}  // namespace sheaf::detail
