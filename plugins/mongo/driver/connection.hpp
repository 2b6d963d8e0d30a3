// One pooled client, and the few commands that the plugin sends through it.
#pragma once

#include "codec/value.hpp"
#include "driver/deployment.hpp"
#include "driver/failure.hpp"

#include <chrono>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

namespace sheaf::mongo {

/// One write of a command. All but `remove_all` change one document, so the driver can retry them.
struct Statement {
    enum class Verb : std::uint8_t { insert, update, remove, remove_all };

    Verb verb = Verb::insert;
    Value filter{};
    /// The document; for an update the replacement, or as an array a pipeline.
    Value body{};
    bool upsert = false;
};

/// What became of the statements of one command.
struct WriteReport {
    /// How many of the statements that were handed over went into the command.
    std::size_t taken = 0;
    /// The documents that updates matched or upserted, or that were removed.
    std::int64_t affected = 0;
    /// Statements that the server refused, by rising index. An ordered command ends at the first.
    /// Only in an unordered one can such a failure be `outcome_unknown`.
    std::vector<std::pair<std::size_t, Failure>> refused;
    /// If set, this is the outcome of every other statement that the command reached.
    std::optional<Failure> failure;
};

struct FindOptions {
    Value sort{};
    Value projection{};
    std::int64_t skip = 0;
    /// 0 for no limit.
    std::int64_t limit = 0;
    /// Compare strings by their bytes, whatever the collection's default collation is.
    bool bytewise = false;
    /// Stop once the documents have come to so many bytes.
    std::size_t max_bytes = SIZE_MAX;
    /// Use no index.
    bool natural_order = false;
};

/// For one thread at a time. Members throw Failure unless they say otherwise.
class Connection {
public:
    using Clock = std::chrono::steady_clock;
    /// The document lives until the function returns.
    using Visitor = std::function<void(const Value&)>;

    /// Takes a client from the pool, and waits for a server that takes writes.
    Connection(Deployment& deployment, std::chrono::milliseconds time_left);
    Connection(const Connection&) = delete;
    Connection& operator=(const Connection&) = delete;
    /// Rolls back a transaction that is still open.
    ~Connection();

    [[nodiscard]] Deployment& deployment() const noexcept { return deployment_; }
    /// Gives the connection the time of a new call. Once it has passed, nothing more is sent.
    void set_time_left(std::chrono::milliseconds time_left);
    /// Sleeps a little before another try, longer for a later one. False if there is no time left.
    [[nodiscard]] bool pause(int attempt) const;
    void await_server();

    void find(const std::string& collection, const Value& filter, const FindOptions& options,
              const Visitor& visit);
    std::optional<Bson> find_one(const std::string& collection, const Value& filter,
                                 FindOptions options = {});
    /// Finds the documents whose field is one of `values`: one command, unless they are too many.
    void find_in(const std::string& collection, std::string_view field,
                 std::span<const Value> values, const FindOptions& options, const Visitor& visit);
    /// The same for the elements of an array.
    void find_in(const std::string& collection, std::string_view field, const Bson& values,
                 const FindOptions& options, const Visitor& visit);
    std::int64_t count(const std::string& collection, const Value& filter);
    /// A command outside any transaction, that is harmless to repeat.
    Bson command(const Value& command);

    /// Sends one command, with as many of the statements as fit. They must share their verb.
    /// Throws only if nothing was sent.
    WriteReport write(const std::string& collection, std::span<const Statement> statements,
                      bool ordered);
    /// Sends them all, and throws if one fails. No two may write the same document.
    void write_all(const std::string& collection, std::span<const Statement> statements);
    /// findAndModify. The first two give the document as it was, and `upsert` as it becomes.
    /// `upsert` may apply its update twice.
    std::optional<Bson> take(const std::string& collection, const Value& filter,
                             const FindOptions& options = {});
    std::optional<Bson> exchange(const std::string& collection, const Value& filter,
                                 const Value& replacement, const FindOptions& options);
    Bson upsert(const std::string& collection, const Value& filter, const Value& update);

    /// A router keeps a command's order by waiting for one shard before it turns to the next. With
    /// hashed keys that is a round trip for every other statement.
    [[nodiscard]] bool is_router() const noexcept { return is_router_; }
    [[nodiscard]] bool has_transactions() const noexcept { return has_transactions_; }
    [[nodiscard]] bool in_transaction() const noexcept { return in_transaction_; }
    /// Throws `unsupported`, with the remedy, unless it has.
    void require_transactions() const;
    void begin();
    /// Begins a transaction that will only read, and that `abort` ends without waiting for others.
    void begin_reading();
    /// Asks again while the result is unknown and there is time.
    void commit();
    void abort() noexcept;

private:
    using Collection = Owned<mongoc_collection_t, mongoc_collection_destroy>;

    struct ReturnToPool {
        void operator()(mongoc_client_t* client) const noexcept {
            mongoc_client_pool_push(pool, client);
        }
        mongoc_client_pool_t* pool;
    };

    [[nodiscard]] std::chrono::milliseconds time_left() const noexcept;
    [[nodiscard]] WriteRisk write_risk() const noexcept;
    /// Also the last check, before each command, that somebody still waits for it.
    [[nodiscard]] Collection open(const std::string& collection) const;
    [[nodiscard]] Bson session_options() const;
    [[nodiscard]] Bson read_options() const;
    void begin(const mongoc_write_concern_t* write_concern);
    std::optional<Bson> modify(const std::string& collection, const Value& filter,
                               const Value& update, const FindOptions& options, int flags);

    Deployment& deployment_;
    Clock::time_point deadline_;
    std::unique_ptr<mongoc_client_t, ReturnToPool> client_;
    Owned<mongoc_client_session_t, mongoc_client_session_destroy> session_;
    bool is_router_ = false;
    bool has_transactions_ = false;
    bool in_transaction_ = false;
};

}  // namespace sheaf::mongo
