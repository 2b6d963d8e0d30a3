// A whole backend in one hook: records in a map.
#include <sheaf/plugin.hpp>

#include <map>
#include <ranges>
#include <string>

using sheaf::ErrorCode;
using sheaf::OpType;

class Memory {
public:
    explicit Memory(sheaf::plugin::Setup& setup) {
        // The store's loop makes one call at a time, so the map needs no lock.
        const auto serve_all = [this](sheaf::plugin::Call& call) {
            for (const auto op : call) {
                serve(op, tables_[std::string(op.collection())]);
            }
        };
        setup.on(sheaf::Hook::batch, serve_all, {.ordered = true});
    }

private:
    /// The JSON text of each item, by key.
    using Table = std::map<std::string, std::string>;

    static void serve(const sheaf::plugin::Operation& op, Table& table) {
        const std::string key(op.key());
        const auto type = op.type();
        const bool exists = table.contains(key);
        if (type == OpType::query || type == OpType::find_all_by) {
            op.select_results(std::views::values(table));  // Sheaf filters and sorts them.
        } else if (type == OpType::find && exists) {
            op.set_result(table[key]);
        } else if (type == OpType::find) {
            op.set_result(std::nullopt);  // A missing record is an answer, not an error.
        } else if (type == OpType::remove) {
            table.erase(key);
            op.set_result(std::nullopt);
        } else if (!op.has_key()) {
            op.set_error(ErrorCode::unsupported, "this plugin assigns no keys");
        } else if (type == OpType::create && exists) {
            op.set_error(ErrorCode::conflict, "the key is taken");
        } else if (type == OpType::update && !exists) {
            op.set_error(ErrorCode::not_found, "there is no such record");
        } else if (type == OpType::update) {
            table[key] = op.apply(table[key]);  // The stored item with the new fields.
            op.set_result(table[key]);
        } else if (type == OpType::create || type == OpType::upsert) {
            table[key] = op.item();
            op.set_result(table[key]);
        }
    }

    std::map<std::string, Table> tables_;
};

SHEAF_PLUGIN(Memory, "memory", "1.0.0")
