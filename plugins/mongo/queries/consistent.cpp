#include "queries/consistent.hpp"

#include "queries/search.hpp"

#include <algorithm>

namespace sheaf::mongo {
namespace {

constexpr int max_snapshots = 3;
constexpr int max_readings = 5;

std::vector<Match> select_once(Filter& filter, const plugin::Query& query) {
    Selection selection(filter, query);
    search(filter, selection);
    return selection.take();
}

/// A transaction sees one moment. So does the read concern "snapshot", but that moment can lie
/// before a write that w=1 has acknowledged. Nothing if the server cannot do it, or keeps ending
/// the transaction, as it does after a minute.
std::optional<std::vector<Match>> select_in_snapshot(Filter& filter, const plugin::Query& query) {
    auto& connection = filter.connection();
    for (int attempt = 0; attempt < max_snapshots && connection.has_transactions(); ++attempt) {
        try {
            connection.begin_reading();
            return select_once(filter, query);
        } catch (const Failure& failure) {
            connection.abort();
            if (failure.code() == ErrorCode::timeout) {
                throw;
            }
            if (failure.retry() != Failure::Retry::transaction || !connection.pause(attempt)) {
                break;
            }
        }
        connection.await_server();
    }
    return std::nullopt;
}

/// A document never moves in the collection itself, but only an index is quick.
std::vector<Match> select_without_snapshot(Filter& filter, const plugin::Query& query) {
    auto earlier = select_once(filter, query);
    for (int reading = 1; reading < max_readings; ++reading) {
        auto matches = select_once(filter, query);
        if (std::ranges::equal(matches, earlier, {}, &Match::identity, &Match::identity)) {
            return matches;
        }
        earlier = std::move(matches);
    }
    Selection selection(filter, query);
    filter.find({}, {.natural_order = true},
                [&](const Value& document) { selection.add(document); });
    return selection.take();
}

}  // namespace

std::vector<Match> select_consistently(Filter& filter, const plugin::Query& query, bool may_move) {
    filter.connection().abort();
    if (query.limit == 0U) {
        return {};
    }
    if (!may_move) {
        return select_once(filter, query);
    }
    auto matches = select_in_snapshot(filter, query);
    return matches ? std::move(*matches) : select_without_snapshot(filter, query);
}

}  // namespace sheaf::mongo
