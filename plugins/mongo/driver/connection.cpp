// A connection's life: its client, its time, and its transaction.
#include "driver/connection.hpp"

#include "driver/reply.hpp"

#include <algorithm>
#include <random>
#include <thread>

namespace sheaf::mongo {

using std::chrono::milliseconds;

namespace {

/// Older servers refuse some queries and conditional writes, and acknowledge a commit across shards
/// before a find can see all of it. A load balancer names no version.
void require_version(const Value& hello) {
    constexpr std::int64_t wire_version_of_6_0 = 17;
    if (hello["maxWireVersion"].integer().value_or(wire_version_of_6_0) < wire_version_of_6_0) {
        throw Failure(ErrorCode::unsupported,
                      "the server is older than MongoDB 6.0, and would give wrong results; "
                      "upgrade it");
    }
}

}  // namespace

Connection::Connection(Deployment& deployment, milliseconds time_left)
    : deployment_(deployment), client_(nullptr, {deployment.pool()}) {
    set_time_left(time_left);
    for (int attempt = 0; !client_; ++attempt) {
        client_.reset(mongoc_client_pool_try_pop(client_.get_deleter().pool));
        if (!client_ && !pause(attempt)) {
            throw Failure(ErrorCode::overloaded,
                          "every connection is in use; end some sessions, or raise maxPoolSize");
        }
    }
    await_server();
}

Connection::~Connection() {
    abort();
}

void Connection::set_time_left(milliseconds time_left) {
    // Ending a little ahead of the caller lets it learn the cause, and that nothing was written.
    const auto margin = std::min(time_left / 5, milliseconds(250));
    deadline_ = Clock::now() + std::min<milliseconds>(time_left - margin, std::chrono::days(24));
}

milliseconds Connection::time_left() const noexcept {
    const auto left = std::chrono::ceil<milliseconds>(deadline_ - Clock::now());
    return deployment_.stopped() ? milliseconds(0) : std::max(left, milliseconds(0));
}

bool Connection::pause(int attempt) const {
    // At random, so that two writers who collided do not meet again.
    thread_local std::minstd_rand random(std::random_device{}());
    const milliseconds length(std::uniform_int_distribution(1, 2 << std::min(attempt, 6))(random));
    if (length >= time_left()) {
        return false;
    }
    std::this_thread::sleep_for(length);
    return true;
}

void Connection::await_server() {
    // The driver knows no deadline, so its wait is kept short and repeated here.
    const auto give_up = Clock::now() + deployment_.server_wait();
    for (int attempt = 0;; ++attempt) {
        Reply reply;
        const Owned<mongoc_server_description_t, mongoc_server_description_destroy> server(
            mongoc_client_select_server(client_.get(), true, nullptr, &reply.error));
        if (server) {
            require_version(*mongoc_server_description_hello_response(server.get()));
            const std::string_view type = mongoc_server_description_type(server.get());
            is_router_ = type == "Mongos" || type == "LoadBalancer";
            has_transactions_ = type != "Standalone";
            return;
        }
        if (Clock::now() >= give_up || time_left() < deployment_.selection_time() ||
            !pause(attempt)) {
            throw reply.failure(WriteRisk::none);
        }
    }
}

WriteRisk Connection::write_risk() const noexcept {
    return in_transaction_ ? WriteRisk::none : WriteRisk::may_land;
}

Connection::Collection Connection::open(const std::string& collection) const {
    if (time_left().count() == 0) {
        throw Failure(ErrorCode::timeout, "time ran out before the command was sent");
    }
    return Collection(mongoc_client_get_collection(client_.get(), deployment_.database().c_str(),
                                                   collection.c_str()));
}

Bson Connection::session_options() const {
    Bson options;
    Reply reply;
    if (in_transaction_ &&
        !mongoc_client_session_append(session_.get(), options.get(), &reply.error)) {
        throw reply.failure(WriteRisk::none);
    }
    return options;
}

Bson Connection::read_options() const {
    auto options = session_options();
    options.add("maxTimeMS", std::max<std::int64_t>(time_left().count(), 1));
    return options;
}

void Connection::require_transactions() const {
    if (!has_transactions_) {
        throw Failure(ErrorCode::unsupported,
                      "a standalone MongoDB server has no transactions, so nothing was written; "
                      "run it as a replica set (mongod --replSet; one member is enough), or do "
                      "without atomicity: \"atomic: false\" for a bulk, single calls for a batch");
    }
}

void Connection::begin() {
    begin(nullptr);
}

void Connection::begin_reading() {
    const Owned<mongoc_write_concern_t, mongoc_write_concern_destroy> concern(
        mongoc_write_concern_new());
    mongoc_write_concern_set_w(concern.get(), 1);
    begin(concern.get());
}

void Connection::begin(const mongoc_write_concern_t* write_concern) {
    require_transactions();
    Reply reply;
    if (!session_) {
        session_.reset(mongoc_client_start_session(client_.get(), nullptr, &reply.error));
    }
    // On one replica set "local" is a snapshot too, and the newest. "snapshot" can lie before a
    // write that w=1 has acknowledged, but only it gives the same moment on several shards.
    const Owned<mongoc_read_concern_t, mongoc_read_concern_destroy> concern(
        mongoc_read_concern_new());
    mongoc_read_concern_set_level(concern.get(), is_router_ ? MONGOC_READ_CONCERN_LEVEL_SNAPSHOT
                                                            : MONGOC_READ_CONCERN_LEVEL_LOCAL);
    const Owned<mongoc_transaction_opt_t, mongoc_transaction_opts_destroy> options(
        mongoc_transaction_opts_new());
    mongoc_transaction_opts_set_read_concern(options.get(), concern.get());
    if (write_concern != nullptr) {
        mongoc_transaction_opts_set_write_concern(options.get(), write_concern);
    }
    if (!session_ ||
        !mongoc_client_session_start_transaction(session_.get(), options.get(), &reply.error)) {
        throw reply.failure(WriteRisk::none);
    }
    in_transaction_ = true;
}

void Connection::commit() {
    in_transaction_ = false;
    bool in_doubt = false;
    for (int attempt = 0;; ++attempt) {
        Reply reply;
        if (mongoc_client_session_commit_transaction(session_.get(), &reply.document,
                                                     &reply.error)) {
            return;
        }
        const auto failure = reply.failure(WriteRisk::may_land);
        if (failure.retry() == Failure::Retry::commit && pause(attempt)) {
            in_doubt = true;
        } else if (in_doubt && failure.retry() != Failure::Retry::transaction) {
            throw Failure(ErrorCode::outcome_unknown, failure.what());
        } else {
            throw Failure(failure);
        }
    }
}

void Connection::abort() noexcept {
    if (std::exchange(in_transaction_, false)) {
        // If this fails, the server drops the transaction when its lifetime is over.
        mongoc_client_session_abort_transaction(session_.get(), nullptr);
    }
}

}  // namespace sheaf::mongo
