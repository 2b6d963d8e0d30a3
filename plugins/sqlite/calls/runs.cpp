#include "calls/runs.hpp"

namespace sheaf::sqlite {

std::size_t write_run(const Records& records, Connection& connection, const plugin::Call& call,
                      std::size_t first, PendingResults& results) {
    const auto type = call[first].type();
    if (type != OpType::create && type != OpType::upsert && type != OpType::bulk_insert) {
        return 0;
    }
    const auto collection = call[first].collection();
    Table::Run rows;
    for (std::size_t at = 0; at < run_length; ++at) {
        const auto op = call[first + at];
        rows[at] = {op.key(), op.item()};
        if (op.type() != type || op.collection() != collection || rows[at].key.empty() ||
            op.resolved()) {
            return 0;
        }
    }
    const auto count =
        records.table(connection, call[first]).write_run(rows, type == OpType::upsert);
    for (auto index = first; index < first + count; ++index) {
        if (type == OpType::bulk_insert) {
            results.number(call[index], 1);
        } else {
            results.own_item(call[index]);
        }
    }
    return count;
}

}  // namespace sheaf::sqlite
