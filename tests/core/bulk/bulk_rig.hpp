// A hand-stepped store whose bulk hooks and effects the test answers.
#pragma once

#include <suite/bulk/summary.hpp>
#include <support/rig.hpp>

#include <sheaf/bulk.hpp>

namespace sheaf::test {

class BulkRig : public Rig {
public:
    /// Says that every operation of the call has landed.
    static void land(const plugin::Call& call) {
        for (const auto op : call) {
            if (op.type() == OpType::commit || op.type() == OpType::rollback ||
                op.type() == OpType::effect) {
                op.set_result(std::nullopt);
            } else {
                op.set_number(1);
            }
        }
    }

    plugin::HookFunction landing() {
        return [this](plugin::Call& call) {
            record("", call);
            land(call);
        };
    }

    /// Appends a plugin with transactions and sessions.
    void add_database(const plugin::HookFunction& write, const plugin::HookFunction& end) {
        config.plugins.push_back({.name = "db", .setup = [=](plugin::Setup& setup) {
                                      setup.on(Hook::execute_bulk, write);
                                      setup.on(Hook::end_session, end);
                                  }});
    }

    /// Answers and finishes a held call: well, or with that error. Then runs the loop.
    void end_held(std::size_t index, std::optional<ErrorCode> error = {}) {
        loop.run();
        if (error) {
            held.at(index).fail(*error, "the test refused it");
        }
        land(held.at(index));
        held[index].finish();
        held.erase(held.begin() + static_cast<std::ptrdiff_t>(index));
        loop.run();
    }

    /// Runs the loop, and gives the summary, or "waiting".
    std::string result(const Future<BulkResult>& future) const {
        loop.run();
        return future.ready() ? summary(future) : "waiting";
    }

    Bulk inserting(std::string_view key) const { return inserting(store().bulk(), key); }
    Bulk inserting(Bulk bulk, std::string_view key) const {
        bulk.add(store().collection("todos").write().insert(item(key)));
        return bulk;
    }
};

}  // namespace sheaf::test
