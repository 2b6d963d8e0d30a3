#include "bulks.hpp"

#include "by_collection.hpp"
#include "records/atomic.hpp"
#include "records/independent.hpp"

namespace sheaf::mongo {
namespace {

/// Enough to outlast another writer's brief transaction; the pauses come to about half a second.
constexpr int skip_session_retries = 12;

/// The server does not say who holds the lock, so one that stays held is taken for the session's.
bool run_skipping_session(Connection& connection, const Catalog& catalog,
                          std::span<const plugin::Operation> ops) {
    try {
        return run_atomically(connection, catalog, ops, {.conflict_retries = skip_session_retries});
    } catch (const Failure& failure) {
        if (!failure.is_write_conflict()) {
            throw;
        }
        throw Error(ErrorCode::conflict,
                    "this bulk skips its session, but writes a record that the session or another "
                    "open transaction has locked; end the session first, or run the bulk in it");
    }
}

}  // namespace

void Bulks::execute(const plugin::Call& call) {
    if (call.session() != 0 && !call.skips_session()) {
        execute_in_session(call);
        return;
    }
    Connection connection(deployment_, call.time_left());
    if (call.atomic()) {
        connection.require_transactions();
    }
    check_format(connection, true);
    if (call.session() != 0 && connection.has_transactions()) {
        execute_skipping_session(connection, call);
    } else if (call.atomic()) {
        run_atomically(connection, catalog_, operations_of(call));
    } else {
        for (const auto& ops : by_collection(unresolved(call))) {
            run_or_fail(ops, [&] {
                run_independently(connection, catalog_.layout(connection, ops.front()), ops);
            });
        }
    }
}

/// A plain write waits for a lock for as long as it is held. One in a transaction does not.
void Bulks::execute_skipping_session(Connection& connection, const plugin::Call& call) const {
    if (call.atomic()) {
        run_skipping_session(connection, catalog_, operations_of(call));
        return;
    }
    for (const auto& op : unresolved(call)) {
        run_or_fail({&op, 1}, [&] { run_skipping_session(connection, catalog_, {&op, 1}); });
    }
}

void Bulks::execute_in_session(const plugin::Call& call) {
    auto& state = session(call.session());
    if (std::exchange(state.failed, true)) {
        throw Error(ErrorCode::bad_request, "the session has failed and was rolled back");
    }
    auto connection = std::move(state.connection);
    if (connection) {
        connection->set_time_left(call.time_left());
    } else {
        connection = std::make_unique<Connection>(deployment_, call.time_left());
        connection->require_transactions();
        check_format(*connection, true);
    }
    if (run_atomically(*connection, catalog_, operations_of(call), {.commit = false})) {
        state = {std::move(connection), false};
    }
}

// Always outside the session: a number that a rollback gave back could be issued twice, and the
// counter's lock would hold up every other writer.
void Bulks::reserve(const plugin::Call& call) {
    static const auto counters = std::string(own_prefix) + "counters";
    Connection connection(deployment_, call.time_left());
    if (call.atomic() || (call.session() != 0 && !call.skips_session())) {
        connection.require_transactions();
    }
    check_format(connection, true);
    for (const auto& op : unresolved(call)) {
        try {
            const auto counter = connection.upsert(counters, where("_id", "$eq", op.collection()),
                                                   where("$inc", "last", op.number()));
            if (const auto last = counter["last"].integer()) {
                op.set_number(*last - op.number() + 1);
            } else {
                op.set_error(ErrorCode::backend, "its counter in _sheaf.counters is no integer");
            }
        } catch (const Failure& failure) {
            // At worst some numbers go unused.
            throw failure.as_not_written();
        }
    }
}

void Bulks::end_session(const plugin::Call& call) {
    const auto ended = std::move(session(call.session()));
    {
        const std::scoped_lock lock(mutex_);
        sessions_.erase(call.session());
    }
    const auto op = call[0];
    if (op.type() == OpType::commit && ended.failed) {
        throw Error(ErrorCode::bad_request, "the session has failed and was rolled back");
    }
    if (ended.connection) {
        ended.connection->set_time_left(call.time_left());
        op.type() == OpType::commit ? ended.connection->commit() : ended.connection->abort();
    }
    op.set_result(std::nullopt);
}

Bulks::Session& Bulks::session(std::uint64_t number) {
    const std::scoped_lock lock(mutex_);
    return sessions_[number];
}

}  // namespace sheaf::mongo
