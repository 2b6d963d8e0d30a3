// A dict's entry is {_id: key, value, expires?: microseconds, purge?: date}. Reads compare
// `expires` with this machine's clock; a TTL index on `purge` frees the space some time later.
#include "driver/transaction.hpp"
#include "structures/keyed.hpp"
#include "structures/kinds.hpp"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

namespace sheaf::mongo {
namespace {

std::int64_t now() {
    const auto time = std::chrono::system_clock::now().time_since_epoch();
    return std::chrono::duration_cast<std::chrono::microseconds>(time).count();
}

std::int64_t expiry_of(const Value& entry) {
    return entry["expires"].integer().value_or(0);
}

bool is_live(const Value& entry) {
    return expiry_of(entry) == 0 || expiry_of(entry) > now();
}

Bson live_entries() {
    return where("expires", "$not", object({{"$lte", now()}}));
}

class Dict final : public KeyedStructure {
public:
    using KeyedStructure::KeyedStructure;

    std::size_t serve(Operations ops) override {
        const auto& op = ops.front();
        switch (op.type()) {
            case OpType::get: return get(leading_run(ops, {OpType::get}));
            case OpType::put: return put(leading_run(ops, {OpType::put}));
            case OpType::erase: {
                const auto fields = object({{"expires", 1}});
                const auto taken = connection().take(collection(), where("_id", "$eq", op.key()),
                                                     {.projection = fields});
                op.set_number(taken && is_live(*taken) ? 1 : 0);
                return 1;
            }
            case OpType::scan: scan(op, live_entries(), "expires"); return 1;
            case OpType::size:
                op.set_number(connection().count(collection(), live_entries()));
                return 1;
            default: refuse_operation(op);
        }
    }

    std::vector<std::int64_t> commit(Operations writes) override {
        ensure_collection(connection(), collection());
        const auto documents = entries_for(writes);
        std::vector<std::int64_t> results;
        transact(connection(), [&] { results = apply(writes, documents, is_live); });
        return results;
    }

private:
    std::size_t get(Operations ops) {
        std::vector<Value> keys;
        for (const auto& op : ops) {
            keys.emplace_back(op.key());
        }
        std::unordered_map<std::string, Rows> found;
        connection().find_in(collection(), "_id", keys, {}, [&](const Value& entry) {
            const auto key = entry["_id"].bytes();
            if (is_live(entry) && !found.contains(std::string(key))) {
                found[std::string(key)].add(entry, key, expiry_of(entry));
            }
        });
        for (const auto& op : ops) {
            found[std::string(op.key())].resolve(op);
        }
        return ops.size();
    }

    std::size_t put(Operations ops) {
        const auto documents = entries_for(ops);
        std::vector<Bson> filters;
        std::vector<Statement> puts;
        std::unordered_set<std::string_view> keys;
        for (std::size_t index = 0; index < ops.size(); ++index) {
            const Value filter = filters.emplace_back(where("_id", "$eq", ops[index].key()));
            puts.push_back({Statement::Verb::update, filter, documents[index], true});
            keys.insert(ops[index].key());
        }
        const bool ordered = keys.size() < ops.size();
        const auto report = connection().write(collection(), puts, ordered);
        const bool cut_short = ordered && !report.refused.empty();
        const auto reached = cut_short ? report.refused.front().first + 1 : report.taken;
        // What follows must not be sent while a write before it may still be under way.
        auto stop = report.failure;
        for (const auto& [index, failure] : report.refused) {
            ops[std::min(index, reached - 1)].set_error(failure);
            if (failure.code() == ErrorCode::outcome_unknown) {
                stop = failure;
            }
        }
        for (const auto& op : ops.first(reached)) {
            if (!op.resolved()) {
                report.failure ? op.set_error(*report.failure) : op.set_number(1);
            }
        }
        if (stop) {
            throw Failure(*stop);
        }
        return reached;
    }

    std::vector<Bson> entries_for(Operations ops) {
        std::vector<Bson> documents;
        documents.reserve(ops.size());
        bool any_expires = false;
        for (const auto& op : ops) {
            auto& entry =
                documents.emplace_back(object({{"_id", op.key()}, {"value", value_of(op)}}));
            if (const auto expires = op.number(); expires != 0) {
                entry.add("expires", expires).add("purge", Value::date((expires / 1000) + 1));
                any_expires = true;
            }
        }
        if (any_expires) {
            const auto index = object({{"key", object({{"purge", 1}})},
                                       {"name", "purge"},
                                       {"sparse", true},
                                       {"expireAfterSeconds", 0}});
            try_once(connection(), "create the TTL index of " + collection(),
                     object({{"createIndexes", collection()}, {"indexes", array({index})}}));
        }
        return documents;
    }
};

}  // namespace

std::unique_ptr<Structure> open_dict(Connection& connection, std::string collection) {
    return std::make_unique<Dict>(connection, std::move(collection));
}

}  // namespace sheaf::mongo
