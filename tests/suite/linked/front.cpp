#include "front.hpp"

#include <sheaf/plugin.hpp>

#include <ostream>
#include <string_view>
#include <vector>

namespace sheaf::test::linked {
namespace {

std::vector<Hook> hooks_of(const FrontShape& shape) {
    using enum Hook;
    std::vector<Hook> hooks{batch};
    if (shape.tier == 2) {
        hooks = {batch_fetch, batch_fetch_by, batch_mutate, fetch_many};
    } else if (shape.tier == 3) {
        hooks = {fetch_first, fetch_many, create_item, update_item, upsert_item, delete_item};
    }
    if (shape.many) {
        hooks.insert(hooks.end(), {create_many, update_many, delete_many});
    }
    return hooks;
}

void forward(const Store& backend, const plugin::Operation& op) {
    const auto records = backend.collection(op.collection());
    switch (op.type()) {
        case OpType::find: {
            const auto item = records.find_first(op.key()).get();
            op.set_result(item ? std::optional(item->text()) : std::nullopt);
            return;
        }
        case OpType::create: op.set_result(records.create(op.item()).get().text()); return;
        case OpType::update:
            op.set_result(records.update(op.key(), op.item()).get().text());
            return;
        case OpType::upsert: op.set_result(records.upsert(op.item()).get().text()); return;
        case OpType::remove:
            records.remove(op.key()).get();
            op.set_result(std::nullopt);
            return;
        default: {
            const auto items = records.find_many(Query()).get();
            std::vector<std::string_view> candidates;
            for (const auto& item : items) {
                candidates.push_back(item.text());
            }
            op.select_results(candidates);
        }
    }
}

}  // namespace

std::ostream& operator<<(std::ostream& out, const FrontShape& shape) {
    return out << "front: tier=" << shape.tier << " many=" << shape.many
               << " ordered=" << shape.ordered << " workers=" << shape.workers;
}

PluginConfig Front::plugin() {
    const auto serve = [this](plugin::Call& call) {
        for (const auto op : call) {
            try {
                forward(backend_, op);
            } catch (const Error& error) {
                op.set_error(error);
            }
        }
    };
    const auto reserve = [this](plugin::Call& call) {
        for (const auto op : call) {
            op.set_number(last_number_.fetch_add(op.number()) + 1);
        }
    };
    PluginConfig entry{.name = "front", .linked = true};
    entry.setup = [shape = shape_, serve, reserve](plugin::Setup& setup) {
        setup.set_workers(shape.workers);
        for (const auto hook : hooks_of(shape)) {
            setup.on(hook, serve, {.ordered = shape.ordered, .blocking = true});
        }
        setup.on(Hook::reserve, reserve, {.blocking = true});
    };
    return entry;
}

}  // namespace sheaf::test::linked
