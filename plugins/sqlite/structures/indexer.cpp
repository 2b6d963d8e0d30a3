#include "structures/indexer.hpp"

#include "structures/tables.hpp"

#include <algorithm>
#include <memory>
#include <utility>

namespace sheaf::sqlite {
namespace {

/// The tables are made with any records that there are already indexed.
SearchTables& search_tables(Connection& connection, std::string_view collection) {
    if (auto* tables = find_tables<SearchTables>(connection, collection)) {
        return *tables;
    }
    auto& tables = make_tables<SearchTables>(connection, collection);
    std::vector<std::int64_t> ids;
    auto all = connection.prepare(sql_for(collection, "SELECT id FROM {records} ORDER BY id"));
    for (auto rows = all.query(); rows.next();) {
        ids.push_back(rows.integer(0));
    }
    tables.text.refresh(ids);
    return tables;
}

/// A write of some fields leaves the vector, and one of the whole item replaces it.
bool keeps_vector(OpType type) {
    return type == OpType::update || type == OpType::bulk_update || type == OpType::bulk_patch;
}

}  // namespace

std::string SearchTables::schema(std::string_view collection) {
    return TextIndex::schema(collection) + VectorLog::schema(collection);
}

SearchTables::SearchTables(Connection& connection, std::string_view collection)
    : text(connection, collection), vectors(connection, collection) {
    const Preparer prepare{connection, collection};
    size = prepare("SELECT count(*) FROM {records}");
    by_id = prepare("SELECT key, item FROM {records} WHERE id = ?");
    by_key = prepare("SELECT key, item FROM {records} WHERE key = ?");
    scan = prepare("SELECT key, item FROM {records} WHERE key >= ? ORDER BY key LIMIT ?");
}

void index_former_records(Connection& connection, std::string_view collection) {
    if (connection.has_table(table_name(collection, "records"))) {
        search_tables(connection, collection);
    }
}

void Indexer::changed(Transaction& transaction, const plugin::Operation& op,
                      const RecordChange& change) {
    const auto collection = op.collection();
    auto& vectors = search_tables(transaction.connection(), collection).vectors;
    changed_ids(transaction, collection).push_back(change.id);

    const auto type = op.type();
    if (const auto vector = type == OpType::index ? op.bytes() : ""; !vector.empty()) {
        vectors.put(change.id, vector);
    } else if (change.before && !keeps_vector(type)) {
        vectors.erase(change.id);
    }
}

std::vector<std::int64_t>& Indexer::changed_ids(Transaction& transaction,
                                                std::string_view collection) {
    if (!flushes_at_commit_) {
        const auto reset = [this] {
            changed_.clear();
            flushes_at_commit_ = false;
        };
        transaction.after_rollback(reset);
        transaction.after_commit(reset);
        transaction.before_commit([this, &transaction] { flush(transaction); });
        flushes_at_commit_ = true;
    }
    const auto found = changed_.find(collection);
    return found != changed_.end() ? found->second : changed_[std::string(collection)];
}

void Indexer::flush(Transaction& transaction) {
    if (changed_.empty()) {
        return;
    }
    const auto flushed = std::make_shared<Changed>(std::exchange(changed_, {}));
    // If only this unit is undone, the changes of earlier ones are still to be indexed.
    transaction.after_rollback([this, flushed] {
        for (const auto& [collection, ids] : *flushed) {
            auto& again = changed_[collection];
            again.insert(again.end(), ids.begin(), ids.end());
        }
    });
    for (auto& [collection, ids] : *flushed) {
        if (auto* tables = find_tables<SearchTables>(transaction.connection(), collection)) {
            std::ranges::sort(ids);
            ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
            tables->vectors.compact();
            tables->text.refresh(ids);
        }
    }
}

VectorCache& Indexer::vector_cache(std::string_view collection) {
    const std::scoped_lock lock(mutex_);
    return vector_caches_[std::string(collection)];
}

}  // namespace sheaf::sqlite
