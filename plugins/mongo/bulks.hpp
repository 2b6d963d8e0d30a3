// Bulks, their sessions, and unique numbers.
#pragma once

#include "catalog.hpp"
#include "driver/connection.hpp"

#include <sheaf/plugin.hpp>

#include <cstdint>
#include <map>
#include <memory>
#include <mutex>

namespace sheaf::mongo {

/// Safe from any thread.
class Bulks {
public:
    Bulks(Deployment& deployment, const Catalog& catalog)
        : deployment_(deployment), catalog_(catalog) {}

    void execute(const plugin::Call& call);
    void reserve(const plugin::Call& call);
    void end_session(const plugin::Call& call);
    /// Only once no call of any session is running.
    void roll_back_all() noexcept { sessions_.clear(); }

private:
    struct Session {
        /// Holds the transaction. Null before the first bulk, and once it has failed.
        std::unique_ptr<Connection> connection;
        bool failed = false;
    };

    void execute_in_session(const plugin::Call& call);
    void execute_skipping_session(Connection& connection, const plugin::Call& call) const;
    /// A session's calls come one at a time, so only the map itself needs the lock.
    Session& session(std::uint64_t number);

    Deployment& deployment_;
    const Catalog& catalog_;
    std::mutex mutex_;
    std::map<std::uint64_t, Session> sessions_;
};

}  // namespace sheaf::mongo
