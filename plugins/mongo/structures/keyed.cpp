#include "structures/keyed.hpp"

#include <unordered_map>

namespace sheaf::mongo {

void KeyedStructure::scan(const plugin::Operation& op, Bson filter,
                          std::string_view number_field) const {
    const auto arguments = op.arguments();
    if (const auto after = arguments["after"].key_text()) {
        filter.add("_id", object({{"$gt", *after}}));
    }
    Rows rows;
    if (const auto limit = arguments["limit"].integer(); limit > 0) {
        const auto sort = object({{"_id", 1}});
        const auto fields = object({{"value", 1}, {number_field, 1}});
        connection().find(
            collection(), filter, {.sort = sort, .projection = fields, .limit = limit},
            [&](const Value& entry) {
                rows.add(entry, entry["_id"].bytes(), entry[number_field].integer().value_or(0));
            });
    }
    rows.resolve(op);
}

std::vector<std::int64_t> KeyedStructure::apply(
    Operations writes, std::span<const Bson> documents,
    const std::function<bool(const Value&)>& is_live) const {
    struct Entry {
        bool present = false;
        std::size_t last_write = 0;
    };
    std::unordered_map<std::string_view, Entry> entries;
    std::vector<Value> erased_first;
    for (const auto& op : writes) {
        if (entries.try_emplace(op.key()).second && op.type() == OpType::erase) {
            erased_first.emplace_back(op.key());
        }
    }
    const auto no_content = object({{"value", 0}, {"data", 0}});
    connection().find_in(
        collection(), "_id", erased_first, {.projection = no_content},
        [&](const Value& stored) { entries.at(stored["_id"].bytes()).present = is_live(stored); });

    std::vector<std::int64_t> results;
    results.reserve(writes.size());
    for (std::size_t index = 0; index < writes.size(); ++index) {
        auto& entry = entries.at(writes[index].key());
        const bool puts = writes[index].type() == OpType::put;
        results.push_back(puts || entry.present ? 1 : 0);
        entry = {puts && is_live(documents[index]), index};
    }

    std::vector<Bson> filters;
    std::vector<Statement> puts;
    std::vector<Statement> erases;
    for (std::size_t index = 0; index < writes.size(); ++index) {
        const auto& op = writes[index];
        if (entries.at(op.key()).last_write != index) {
            continue;
        }
        const Value filter = filters.emplace_back(where("_id", "$eq", op.key()));
        if (op.type() == OpType::put) {
            puts.push_back({Statement::Verb::update, filter, documents[index], true});
        } else {
            erases.push_back({Statement::Verb::remove, filter});
        }
    }
    connection().write_all(collection(), puts);
    connection().write_all(collection(), erases);
    return results;
}

}  // namespace sheaf::mongo
