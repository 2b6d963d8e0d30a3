#include "records/indexes.hpp"

namespace sheaf::mongo {
namespace {

void note_index(IndexFacts& facts, const Value& index, std::string_view key_path) {
    auto field = index["key"].begin();
    const bool begins_with_key = field->name == key_path;
    const bool is_compound = ++field != Value::end();
    facts.has_compound_index = facts.has_compound_index || is_compound;
    facts.key_is_indexed = facts.key_is_indexed || begins_with_key;
    if (index["name"].bytes() == "_id_" ||
        (index["clustered"].exists() && index["key"]["_id"].exists())) {
        facts.has_unique_ids = true;
        facts.collated = index["collation"].exists();
    } else if (index["unique"].exists()) {
        // Under a collation, a unique index on the key ties "a" to "A".
        facts.linked =
            facts.linked || !begins_with_key || is_compound || index["collation"].exists();
    }
}

IndexFacts list_indexes(Connection& connection, const std::string& collection,
                        std::string_view key_path) {
    IndexFacts facts{.linked = false, .has_compound_index = false};
    try {
        const auto reply = connection.command(object({{"listIndexes", collection}}));
        for (const auto& index : reply["cursor"]["firstBatch"]) {
            note_index(facts, index.value, key_path);
        }
        facts.lacks_unique_ids = !facts.has_unique_ids;
    } catch (const Failure& failure) {
        if (failure.code() == ErrorCode::unavailable) {
            throw;
        }
        if (!failure.is_missing_collection()) {
            return {};
        }
        facts.exists = false;
    }
    return facts;
}

/// An index on "a.0" holds the first element of an array `a`, and does not become multikey by it.
bool may_be_positional(std::string_view path) {
    for (auto dot = path.find('.'); dot != std::string_view::npos; dot = path.find('.')) {
        path.remove_prefix(dot + 1);
        if (path.find_first_not_of("0123456789") == path.find('.')) {
            return true;
        }
    }
    return false;
}

/// Counts the scans of a plan, on all shards, and those of them that rule out arrays.
struct Scans {
    void add(const Value& node, std::string_view path) {
        const auto is_false = [&node](std::string_view name) {
            return node[name].type() == BSON_TYPE_BOOL && !node[name].raw().value.v_bool;
        };
        if (node["stage"].bytes().ends_with("SCAN")) {
            ++all;
            const bool is_proof = node["keyPattern"][path].integer() && is_false("isMultiKey") &&
                                  is_false("isPartial") && is_false("isSparse");
            proofs += is_proof ? 1 : 0;
            return;
        }
        for (const auto& [name, value] : node) {
            if (name == "winningPlan" || name == "queryPlan" || name == "shards" ||
                name.starts_with("inputStage") || node.type() == BSON_TYPE_ARRAY) {
                add(value, path);
            }
        }
    }

    int all = 0;
    int proofs = 0;
};

}  // namespace

IndexFacts Indexes::of(Connection& connection, const std::string& collection,
                       std::string_view key_path, Age max_age) {
    const auto now = std::chrono::steady_clock::now();
    std::unique_lock lock(mutex_);
    // A collection that was missing may have been made since, with any options.
    if (const auto known = answers_.find(collection); known != answers_.end() &&
                                                      known->second.facts.exists &&
                                                      now - known->second.asked < max_age) {
        return known->second.facts;
    }
    lock.unlock();
    const auto facts = list_indexes(connection, collection, key_path);
    lock.lock();
    if (auto& answer = answers_[collection]; answer.asked <= now) {
        answer = {facts, now};
        host_.set_linked(collection, facts.linked);
    }
    return facts;
}

bool index_rules_out_arrays(Connection& connection, const std::string& collection,
                            const Value& filter, std::string_view path) {
    if (may_be_positional(path)) {
        return false;
    }
    const auto find = object(
        {{"find", collection}, {"filter", filter}, {"sort", object({{path, 1}})}, {"limit", 1}});
    Scans scans;
    try {
        const auto reply =
            connection.command(object({{"explain", find}, {"verbosity", "queryPlanner"}}));
        scans.add(reply["queryPlanner"], path);
    } catch (const Failure& failure) {
        if (failure.code() == ErrorCode::unavailable) {
            throw;
        }
    }
    return scans.all > 0 && scans.proofs == scans.all;
}

}  // namespace sheaf::mongo
