// A log's entry is {_id: microseconds, value}.
#include "driver/transaction.hpp"
#include "structures/kinds.hpp"

#include <algorithm>
#include <limits>
#include <map>

namespace sheaf::mongo {
namespace {

constexpr auto latest = std::numeric_limits<std::int64_t>::max();

/// Times that are taken, as runs of consecutive ones.
class TakenTimes {
public:
    /// Takes the first free time from that one on.
    std::int64_t take(std::int64_t time) {
        auto next = runs_.upper_bound(time);
        auto run = next != runs_.begin() ? std::prev(next) : runs_.end();
        if (run != runs_.end() && (run->second >= time || run->second + 1 == time)) {
            if (run->second == latest) {
                throw Error(ErrorCode::bad_request, "no free time is left at or after that one");
            }
            time = ++run->second;
        } else {
            run = runs_.emplace_hint(next, time, time);
        }
        if (next != runs_.end() && next->first - 1 == time) {
            run->second = next->second;
            runs_.erase(next);
        }
        return time;
    }

private:
    /// From the first of a run to its last.
    std::map<std::int64_t, std::int64_t> runs_;
};

class Log final : public Structure {
public:
    using Structure::Structure;

    std::size_t serve(Operations ops) override {
        const auto& op = ops.front();
        switch (op.type()) {
            case OpType::log_append: return append(leading_run(ops, {OpType::log_append}));
            case OpType::log_range: range(op); return 1;
            case OpType::size: op.set_number(connection().count(collection(), {})); return 1;
            default: refuse_operation(op);
        }
    }

    std::vector<std::int64_t> commit(Operations writes) override {
        ensure_collection(connection(), collection());
        std::vector<std::int64_t> times;
        transact(connection(), [&] {
            times = free_times(writes);
            static_cast<void>(insert_until_taken(entries_for(writes, times), writes));
        });
        return times;
    }

private:
    std::size_t append(Operations ops) {
        for (int attempt = 0;; ++attempt) {
            // One entry's time is nearly always free, so it is tried without a look.
            const auto times = ops.size() == 1 && attempt == 0 ? std::vector{ops.front().number()}
                                                               : free_times(ops);
            const auto landed = insert_until_taken(entries_for(ops, times), ops);
            for (std::size_t index = 0; index < landed; ++index) {
                ops[index].set_number(times[index]);
            }
            if (landed > 0) {
                return landed;
            }
            back_off(attempt);
        }
    }

    /// Reads the stored times that the entries may meet, and further if they are pushed beyond.
    std::vector<std::int64_t> free_times(Operations ops) {
        const auto [first, last] = std::ranges::minmax(ops, {}, &plugin::Operation::number);
        const auto only_id = object({{"_id", 1}});
        for (auto slack = std::ssize(ops) + 16;; slack *= 8) {
            const auto horizon = std::min(last.number(), latest - slack) + slack;
            TakenTimes taken;
            connection().find(
                collection(),
                object({{"_id", object({{"$gte", first.number()}, {"$lte", horizon}})}}),
                {.projection = only_id},
                [&](const Value& entry) { taken.take(entry["_id"].integer().value_or(0)); });
            std::vector<std::int64_t> times;
            times.reserve(ops.size());
            for (const auto& op : ops) {
                times.push_back(taken.take(op.number()));
            }
            if (std::ranges::max(times) <= horizon) {
                return times;
            }
        }
    }

    static std::vector<Bson> entries_for(Operations ops, std::span<const std::int64_t> times) {
        std::vector<Bson> entries;
        entries.reserve(ops.size());
        for (std::size_t index = 0; index < ops.size(); ++index) {
            entries.push_back(object({{"_id", times[index]}, {"value", value_of(ops[index])}}));
        }
        return entries;
    }

    void range(const plugin::Operation& op) {
        const auto arguments = op.arguments();
        Bson bounds;
        if (arguments["from"].is_integer()) {
            bounds.add("$gte", arguments["from"].integer());
        }
        if (arguments["to"].is_integer()) {
            bounds.add("$lt", arguments["to"].integer());
        }
        Rows rows;
        if (const auto limit = arguments["limit"].integer(); limit > 0) {
            const auto sort = object({{"_id", 1}});
            connection().find(collection(), bounds.empty() ? Bson() : object({{"_id", bounds}}),
                              {.sort = sort, .limit = limit}, [&](const Value& entry) {
                                  rows.add(entry, {}, entry["_id"].integer().value_or(0));
                              });
        }
        rows.resolve(op);
    }
};

}  // namespace

std::unique_ptr<Structure> open_log(Connection& connection, std::string collection) {
    return std::make_unique<Log>(connection, std::move(collection));
}

}  // namespace sheaf::mongo
