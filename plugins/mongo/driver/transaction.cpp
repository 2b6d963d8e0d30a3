#include "driver/transaction.hpp"

namespace sheaf::mongo {

void transact(Connection& connection, const std::function<void()>& work, TransactionRules rules) {
    std::optional<Failure> earlier;
    for (int attempt = 0, conflicts = 0;; ++attempt) {
        try {
            connection.begin();
            work();
            if (rules.commit) {
                connection.commit();
            }
            return;
        } catch (const Failure& failure) {
            connection.abort();
            // The reason for the retries says more than that they took too long.
            if (failure.code() == ErrorCode::timeout && earlier) {
                throw Failure(*earlier);
            }
            conflicts += failure.is_write_conflict() ? 1 : 0;
            if (failure.retry() != Failure::Retry::transaction ||
                conflicts > rules.conflict_retries || !connection.pause(attempt)) {
                throw;
            }
            earlier = failure;
        } catch (...) {
            connection.abort();
            throw;
        }
        connection.await_server();
    }
}

void ensure_collection(Connection& connection, const std::string& collection) {
    if (connection.has_transactions()) {
        try_once(connection, "create " + collection, object({{"create", collection}}));
    }
}

void try_once(Connection& connection, const std::string& name, const Value& command) {
    auto& deployment = connection.deployment();
    if (deployment.is_done(name)) {
        return;
    }
    try {
        connection.command(command);
    } catch (const Failure& failure) {
        if (failure.code() == ErrorCode::unavailable) {
            throw;
        }
        deployment.host().log(LogLevel::debug, name + ": " + failure.what());
    }
    deployment.mark_done(name);
}

}  // namespace sheaf::mongo
