#include "records/links.hpp"

namespace sheaf::mongo {
namespace {

/// Under a collation, a unique index on the key ties "a" to "A".
bool ties_keys_together(const Value& index, std::string_view key_path) {
    if (!index["unique"].exists() || index["name"].bytes() == "_id_") {
        return false;
    }
    for (const auto& field : index["key"]) {
        if (field.name != key_path) {
            return true;
        }
    }
    return index["collation"].exists();
}

bool may_have_unique_index(Connection& connection, const std::string& collection,
                           std::string_view key_path) {
    try {
        const auto reply = connection.command(object({{"listIndexes", collection}}));
        for (const auto& index : reply["cursor"]["firstBatch"]) {
            if (ties_keys_together(index.value, key_path)) {
                return true;
            }
        }
        return false;
    } catch (const Failure& failure) {
        if (failure.code() == ErrorCode::unavailable) {
            throw;
        }
        return !failure.is_missing_collection();
    }
}

}  // namespace

bool Links::are_linked(Connection& connection, const std::string& collection,
                       std::string_view key_path, Age max_age) {
    const auto now = std::chrono::steady_clock::now();
    std::unique_lock lock(mutex_);
    if (const auto known = answers_.find(collection);
        known != answers_.end() && now - known->second.asked < max_age) {
        return known->second.linked;
    }
    lock.unlock();
    const bool linked = may_have_unique_index(connection, collection, key_path);
    lock.lock();
    if (auto& answer = answers_[collection]; answer.asked <= now) {
        answer = {linked, now};
        host_.set_linked(collection, linked);
    }
    return linked;
}

}  // namespace sheaf::mongo
