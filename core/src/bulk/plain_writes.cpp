#include "bulk/plain_writes.hpp"

#include "ops/intake.hpp"

#include <set>
#include <span>

namespace sheaf::detail {
namespace {

constexpr std::size_t largest_wave = 1000;

using Wave = std::span<const Request>;

Wave next_wave(Wave rest) {
    std::set<std::string_view> keys;
    std::size_t size = 0;
    for (const auto& write : rest) {
        if (size == largest_wave || write.type != rest.front().type ||
            write.collection != rest.front().collection ||
            (write.has_key && !keys.insert(write.key).second)) {
            break;
        }
        ++size;
    }
    return rest.first(size);
}

Ref<Op> make_op(Engine& engine, OpType type, const Request& write, const CallOptions& options) {
    auto op = make_ref<Op>(Ref<Context>(engine), *write.collection, type);
    take_options(*op, options, engine.limits());
    op->has_key = write.has_key;
    op->key_is_integer = write.key_is_integer;
    op->key = write.key;
    if (type == OpType::create) {
        op->item = write.item;
    } else if (type == OpType::update) {
        const auto fields = Json(write.item->view())["set"];
        op->item = Text::copy(fields.exists() ? fields.text() : "{}");
    }
    return op;
}

Flow<void> all_settled(const std::vector<Ref<Op>>& ops) {
    for (const auto& op : ops) {
        Wakeup settled;
        op->when_ready([&settled] { settled.raise(); });
        co_await settled.wait();
    }
}

Outcome landed(Ref<Text> item) noexcept {
    auto outcome = Outcome::success(std::move(item));
    outcome.number = 1;
    return outcome;
}

/// A plain removal does not tell whether the key was there, so a find goes first.
Flow<void> find_doomed(const Errand& errand, Wave wave, const CallOptions& options,
                       std::span<Outcome> outcomes) {
    std::vector<Ref<Op>> finds;
    for (const auto& write : wave) {
        finds.push_back(make_op(errand.engine(), OpType::find, write, options));
        errand.engine().submit(finds.back(), &errand.activity());
    }
    co_await all_settled(finds);
    for (std::size_t i = 0; i < wave.size(); ++i) {
        if (const auto* error = finds[i]->error()) {
            outcomes[i] = Outcome::failure(*error);
        } else if (!finds[i]->outcome.item) {
            outcomes[i] = Outcome::success();
        }
    }
}

Flow<void> write_wave(const Errand& errand, Wave wave, const CallOptions& options,
                      std::span<Outcome> outcomes) {
    auto type = wave.front().type == OpType::bulk_insert ? OpType::create : OpType::update;
    if (wave.front().type == OpType::bulk_delete) {
        type = OpType::remove;
        co_await find_doomed(errand, wave, options, outcomes);
    }
    std::vector<Ref<Op>> ops;
    for (std::size_t i = 0; i < wave.size(); ++i) {
        if (!outcomes[i].resolved) {
            ops.push_back(make_op(errand.engine(), type, wave[i], options));
        }
    }
    if (ops.empty()) {
        co_return;
    }
    errand.engine().submit_many(ops, &errand.activity());
    co_await all_settled(ops);

    auto next = ops.begin();
    for (std::size_t i = 0; i < wave.size(); ++i) {
        if (outcomes[i].resolved) {
            continue;
        }
        const auto& op = **next++;
        if (op.error() == nullptr) {
            outcomes[i] = landed(wave[i].has_key ? Ref<Text>() : op.outcome.item);
        } else if (op.error()->code() == ErrorCode::not_found &&
                   wave[i].type == OpType::bulk_patch) {
            outcomes[i] = Outcome::success();
        } else {
            outcomes[i] = Outcome::failure(*op.error());
        }
    }
}

}  // namespace

bool has_plain_form(const Request& write) {
    if (write.type != OpType::bulk_update && write.type != OpType::bulk_patch) {
        return true;
    }
    const Json changes(write.item->view());
    for (const auto& field : changes["set"]) {
        if (field.name.text().find('.') != std::string_view::npos) {
            return false;
        }
    }
    return !changes["unset"].exists() && !changes["inc"].exists();
}

Flow<std::vector<Outcome>> write_plainly(const Errand& errand, const std::vector<Request>& writes,
                                         const BulkOptions& options) {
    CallOptions call;
    call.group = options.group;
    call.timeout = options.timeout;
    call.fetch_policy = FetchPolicy::no_cache;
    std::vector<Outcome> outcomes(writes.size());
    for (std::size_t done = 0; done < writes.size();) {
        const auto wave = next_wave(Wave(writes).subspan(done));
        const auto answers = std::span(outcomes).subspan(done, wave.size());
        co_await write_wave(errand, wave, call, answers);
        done += wave.size();
    }
    co_return outcomes;
}

}  // namespace sheaf::detail
