#include "records/batch.hpp"

#include "by_collection.hpp"
#include "queries/queries.hpp"
#include "records/independent.hpp"

#include <map>

namespace sheaf::mongo {
namespace {

/// Operations that can be sent together: first those on keys, then the queries, which must see
/// the writes before them and none behind them.
class Segment {
public:
    [[nodiscard]] bool takes(const plugin::Operation& op) const {
        return is_read(op.type()) || (by_field_.empty() && queries_.empty());
    }

    void add(const plugin::Operation& op) {
        if (op.type() == OpType::find_all_by) {
            by_field_[op.field()].push_back(op);
        } else {
            (op.type() == OpType::query ? queries_ : on_keys_).push_back(op);
        }
    }

    void run(Connection& connection, const Layout& layout) const {
        // An earlier query may have left its transaction open.
        connection.abort();
        run_or_fail(on_keys_, [&] { run_independently(connection, layout, on_keys_); });
        for (const auto& entry : by_field_) {
            run_or_fail(entry.second,
                        [&] { find_all_by(connection, layout, entry.first, entry.second); });
        }
        for (const auto& op : queries_) {
            run_or_fail({&op, 1}, [&] { run_query(connection, layout, op); });
        }
    }

private:
    std::vector<plugin::Operation> on_keys_;
    std::map<std::string, std::vector<plugin::Operation>> by_field_;
    std::vector<plugin::Operation> queries_;
};

}  // namespace

void run_batch(Connection& connection, const Catalog& catalog,
               std::span<const plugin::Operation> ops) {
    for (const auto& group : by_collection(ops)) {
        run_or_fail(group, [&] {
            const auto layout = catalog.layout(connection, group.front());
            Segment segment;
            for (const auto& op : group) {
                if (!segment.takes(op)) {
                    std::exchange(segment, {}).run(connection, layout);
                }
                segment.add(op);
            }
            segment.run(connection, layout);
        });
    }
}

}  // namespace sheaf::mongo
