#include "records/schedule.hpp"

namespace sheaf::mongo {
namespace {

constexpr std::size_t verbs = 3;
/// A router sends this many in order about as quickly as it lists a collection's indexes.
constexpr std::size_t few_statements = 4;

/// Commands alternate: insert, update, remove, insert... A write joins the first one of its verb
/// that is not ahead of the write that it must follow.
std::vector<Command> pack(const Plan& plan, WriteOrder order) {
    std::vector<Command> commands;
    std::vector<const PlannedWrite*> last_write(plan.records.size());
    std::vector<std::size_t> last_slot(plan.records.size());
    std::size_t slot = 0;
    for (const auto& write : plan.writes) {
        const auto record = plan.steps[write.step].record;
        slot = order == WriteOrder::by_key ? last_slot[record] : slot;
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

/// Only through such an index can a write to one key change the outcome of one to another.
bool may_have_unique_index(Connection& connection, const Layout& layout) {
    try {
        const auto reply = connection.command(object({{"listIndexes", layout.collection}}));
        for (const auto& index : reply["cursor"]["firstBatch"]) {
            if (index.value["unique"].exists() && index.value["name"].bytes() != "_id_") {
                return true;
            }
        }
        return false;
    } catch (const Failure& failure) {
        return !failure.is_missing_collection();
    }
}

}  // namespace

std::vector<Command> schedule(Connection& connection, const Plan& plan, WriteOrder order) {
    auto commands = pack(plan, order);
    if (order == WriteOrder::as_given && commands.size() > verbs + 1 &&
        !may_have_unique_index(connection, plan.layout)) {
        return pack(plan, WriteOrder::by_key);
    }
    return commands;
}

bool keeps_order(Connection& connection, const Plan& plan, const Command& command) {
    return command.ordered || !connection.is_router() ||
           command.statements.size() <= few_statements ||
           may_have_unique_index(connection, plan.layout);
}

}  // namespace sheaf::mongo
