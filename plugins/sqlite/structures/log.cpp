#include "structures/log.hpp"

#include "structures/tables.hpp"

#include <iterator>
#include <limits>
#include <map>

namespace sheaf::sqlite {
namespace {

using Limits = std::numeric_limits<std::int64_t>;

struct LogTable {
    static constexpr std::string_view role = "log";

    static std::string schema(std::string_view collection) {
        return sql_for(collection,
                       "CREATE TABLE {log}(time INTEGER PRIMARY KEY, value TEXT NOT NULL)");
    }

    LogTable(Connection& connection, std::string_view collection) {
        const Preparer prepare{connection, collection};
        size = prepare("SELECT count(*) FROM {log}");
        range = prepare(
            "SELECT '', value, time FROM {log} WHERE time >= ? AND time < ? ORDER BY time LIMIT ?");
        times = prepare("SELECT time FROM {log} WHERE time >= ? AND time < ? ORDER BY time");
        insert = prepare("INSERT OR IGNORE INTO {log} VALUES (?, ?)");
    }

    Statement size;
    Statement range;
    Statement times;
    Statement insert;
};

/// Runs of times that are known to be taken. Without them, n entries that collide with one run
/// would take n squared steps.
class TakenTimes {
public:
    /// Stores the value at the first free time from `wanted` on, and gives that time.
    std::int64_t append(LogTable& table, std::int64_t wanted, std::string_view value) {
        auto next = runs_.upper_bound(wanted);
        auto run = next == runs_.begin() ? runs_.end() : std::prev(next);
        if (run == runs_.end() || run->second < wanted) {
            if (table.insert.run(wanted, value) != 0) {
                return wanted;
            }
            run = runs_.emplace_hint(next, wanted, wanted + 1);
        }
        auto& end = run->second;
        for (;;) {
            if (next != runs_.end() && next->first == end) {
                end = next->second;
                next = runs_.erase(next);
            } else if (table.insert.run(end, value) != 0) {
                return end++;
            } else {
                auto rows =
                    table.times.query(end, next != runs_.end() ? next->first : Limits::max());
                while (rows.next() && rows.integer(0) == end) {
                    ++end;
                }
            }
        }
    }

    void clear() noexcept { runs_.clear(); }

private:
    /// From its first time to the one behind its last. No two overlap.
    std::map<std::int64_t, std::int64_t> runs_;
};

class Log final : public Structure {
public:
    StructureResult read(Connection& connection, const Operation& op) override {
        auto* table = find_tables<LogTable>(connection, op.collection());
        if (table == nullptr) {
            return empty_result(op);
        }
        if (op.type() == OpType::size) {
            return first_integer(table->size.query()).value_or(0);
        }
        if (op.type() != OpType::log_range) {
            throw not_applicable(op);
        }
        const auto argument = [&op](std::string_view name, std::int64_t otherwise) {
            const auto value = op.arguments()[name];
            return value.exists() ? value.integer() : otherwise;
        };
        return entries_of(table->range.query(argument("from", Limits::min()),
                                             argument("to", Limits::max()), argument("limit", -1)),
                          3);
    }

    void begin() override { table_ = nullptr; }

    StructureResult apply(Transaction& transaction, const Operation& op) override {
        if (op.type() != OpType::log_append) {
            return read(transaction.connection(), op);
        }
        if (table_ == nullptr) {
            table_ = &make_tables<LogTable>(transaction.connection(), op.collection());
            // Nothing deletes from a log, so only a rollback can free a time.
            transaction.after_rollback([taken = taken_] { taken->clear(); });
        }
        return taken_->append(*table_, op.number(), op.item());
    }

private:
    LogTable* table_ = nullptr;
    std::shared_ptr<TakenTimes> taken_ = std::make_shared<TakenTimes>();
};

}  // namespace

std::unique_ptr<Structure> open_log() {
    return std::make_unique<Log>();
}

}  // namespace sheaf::sqlite
