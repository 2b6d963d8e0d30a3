#include "records/atomic.hpp"

#include "by_collection.hpp"
#include "records/schedule.hpp"

#include <algorithm>
#include <deque>

namespace sheaf::mongo {
namespace {

/// One write's own failure.
class WriteFailure : public Error {
public:
    WriteFailure(const plugin::Operation& op, const Error& error) : Error(error), op_(op) {}

    [[nodiscard]] const plugin::Operation& op() const noexcept { return op_; }

private:
    plugin::Operation op_;
};

class AtomicWrites {
public:
    AtomicWrites(Connection& connection, const Catalog& catalog,
                 std::span<const plugin::Operation> ops)
        : connection_(connection), groups_(by_collection(ops)) {
        for (const auto& group : groups_) {
            try {
                layouts_.push_back(catalog.layout(connection, group.front()));
            } catch (const Error& error) {
                throw WriteFailure(group.front(), error);
            }
        }
    }

    void create_collections() {
        for (std::size_t index = 0; index < groups_.size(); ++index) {
            if (std::ranges::any_of(groups_[index], [](const plugin::Operation& op) {
                    return op.type() == OpType::bulk_insert || op.type() == OpType::index;
                })) {
                ensure_collection(connection_, layouts_[index].collection);
            }
        }
    }

    /// Whether the server may meet the writes in another order than they were given in.
    [[nodiscard]] bool may_reorder() const { return groups_.size() > 1 || connection_.is_router(); }

    void send(Plan::ReadMode read_mode) {
        if (const auto predicted = plan(read_mode)) {
            throw WriteFailure(*predicted);
        }
        for (const auto& planned : plans_) {
            const auto commands = schedule(connection_, planned).commands;
            for (const auto& command : commands) {
                send(planned, command);
            }
        }
    }

    void resolve() const {
        for (const auto& planned : plans_) {
            std::ranges::for_each(planned.steps, &Step::resolve);
        }
    }

    /// Collections and shards are written one by one, and inserts without a look. So the write that
    /// failed need not be the first that would have, which is the one to name.
    WriteFailure first_failure(const WriteFailure& observed) {
        if (observed.op().index() == 0) {
            return observed;
        }
        try {
            const auto predicted = plan(Plan::ReadMode::all);
            return predicted && predicted->op().index() < observed.op().index() ? *predicted
                                                                                : observed;
        } catch (const Error&) {
            return observed;
        }
    }

private:
    /// Gives the first failure that the plans predict.
    std::optional<WriteFailure> plan(Plan::ReadMode read_mode) {
        plans_.clear();
        std::optional<WriteFailure> first;
        for (std::size_t index = 0; index < groups_.size(); ++index) {
            plans_.push_back(make_plan(connection_, layouts_[index], groups_[index], read_mode));
            for (const auto& step : plans_.back().steps) {
                if (step.error && (!first || step.op.index() < first->op().index())) {
                    first = WriteFailure(step.op, *step.error);
                }
            }
        }
        return first;
    }

    void send(const Plan& planned, const Command& command) {
        // Through a router that is slow, so there it is ordered only if that changes the result.
        const bool ordered = command.ordered || !connection_.is_router();
        for (std::size_t next = 0; next < command.statements.size();) {
            const auto rest = std::span(command.statements).subspan(next);
            const auto report = connection_.write(planned.layout.collection, rest, ordered);
            if (report.failure) {
                throw Failure(*report.failure);
            }
            if (!report.refused.empty()) {
                const auto& [index, failure] = report.refused.front();
                const auto step = command.steps.at(next + index);
                throw WriteFailure(planned.steps[step].op, planned.refusal(step, failure));
            }
            next += report.taken;
        }
    }

    Connection& connection_;
    std::vector<std::vector<plugin::Operation>> groups_;
    std::vector<Layout> layouts_;
    std::deque<Plan> plans_;
};

}  // namespace

bool run_atomically(Connection& connection, const Catalog& catalog,
                    std::span<const plugin::Operation> ops, TransactionRules rules) {
    const bool joins = connection.in_transaction();
    std::optional<AtomicWrites> writes;
    try {
        writes.emplace(connection, catalog, ops);
        if (joins) {
            // A failure ends the open transaction, so there can be no second look for an earlier
            // one.
            writes->send(writes->may_reorder() ? Plan::ReadMode::all : Plan::ReadMode::least);
        } else {
            writes->create_collections();
            transact(connection, [&] { writes->send(Plan::ReadMode::least); }, rules);
        }
    } catch (const WriteFailure& observed) {
        connection.abort();
        const auto failed = joins || !writes ? observed : writes->first_failure(observed);
        failed.op().set_error(failed);
        return false;
    } catch (...) {
        connection.abort();
        throw;
    }
    writes->resolve();
    return true;
}

}  // namespace sheaf::mongo
