#include "records/schedule.hpp"

#include <algorithm>

namespace sheaf::mongo {
namespace {

constexpr std::size_t verbs = 3;

/// Commands alternate: insert, update, remove, insert... A write joins the first one of its verb
/// that is not ahead of the write that it must follow.
std::vector<Command> pack(const Plan& plan, bool linked) {
    std::vector<Command> commands;
    std::vector<const PlannedWrite*> last_write(plan.records.size());
    std::vector<std::size_t> last_slot(plan.records.size());
    std::size_t slot = 0;
    for (const auto& write : plan.writes) {
        const auto record = plan.steps[write.step].record;
        slot = linked ? slot : last_slot[record];
        slot += (static_cast<std::size_t>(write.statement.verb) + verbs - slot % verbs) % verbs;
        if (commands.size() <= slot) {
            commands.resize(slot + 1);
        }
        auto& command = commands[slot];
        if (&write == plan.writes.data()) {
            // Most plans are one command.
            command.statements.reserve(plan.writes.size());
            command.steps.reserve(plan.writes.size());
        }
        command.statements.push_back(write.statement);
        command.steps.push_back(write.step);
        const auto* last = std::exchange(last_write[record], &write);
        if (last != nullptr && last->step != write.step && last_slot[record] == slot) {
            command.ordered = true;
        }
        last_slot[record] = slot;
    }
    std::erase_if(commands, [](const Command& command) { return command.steps.empty(); });
    return commands;
}

std::vector<std::size_t> next_writes(const Plan& plan) {
    std::vector<std::size_t> next(plan.steps.size());
    std::vector<std::size_t> by_record(plan.records.size(), Schedule::none);
    for (auto step = plan.steps.size(); step-- > 0;) {
        auto& later = by_record[plan.steps[step].record];
        next[step] = is_read(plan.steps[step].type) ? later : std::exchange(later, step);
    }
    return next;
}

/// A server applies an unordered command in order too, but a router does not. And a failure changes
/// what the next write to that record must do, before any that comes after it.
bool needs_order(const Connection& connection, const Schedule& planned, const Command& command) {
    return (connection.is_router() && command.steps.size() > 1) ||
           std::ranges::any_of(command.steps, [&](std::size_t step) {
               return planned.next_write[step] != Schedule::none;
           });
}

bool may_reorder_records(const Connection& connection, const Plan& plan, const Schedule& planned) {
    std::size_t latest = 0;
    return plan.records.size() > 1 &&
           std::ranges::any_of(planned.commands, [&](const Command& command) {
               return command.steps.front() < std::exchange(latest, command.steps.back()) ||
                      needs_order(connection, planned, command);
           });
}

}  // namespace

Schedule schedule(Connection& connection, const Plan& plan) {
    Schedule planned{.commands = pack(plan, false), .next_write = next_writes(plan)};
    if (planned.commands.empty()) {
        return planned;
    }
    const auto& layout = plan.layout;
    if (may_reorder_records(connection, plan, planned) &&
        layout.indexes->of(connection, layout.collection, layout.key_path(), Indexes::Age::zero())
            .linked) {
        planned.linked = true;
        planned.commands = pack(plan, true);
        for (auto& command : planned.commands) {
            command.ordered = command.ordered || needs_order(connection, planned, command);
        }
    }
    return planned;
}

}  // namespace sheaf::mongo
