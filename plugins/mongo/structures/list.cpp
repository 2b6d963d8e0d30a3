// A list's element is {_id: position, value}. Two writers who pick one position collide on the
// `_id`, and the loser looks again.
#include "driver/transaction.hpp"
#include "structures/kinds.hpp"
#include "structures/positions.hpp"

#include <algorithm>

namespace sheaf::mongo {
namespace {

constexpr int forwards = 1;
constexpr int backwards = -1;

class List final : public Structure {
public:
    using Structure::Structure;

    std::size_t serve(Operations ops) override {
        const auto& op = ops.front();
        switch (op.type()) {
            case OpType::list_push:
            case OpType::list_prepend: {
                const auto run = leading_run(ops, {OpType::list_push, OpType::list_prepend});
                return add(run, [&] { return at_the_ends(run); });
            }
            case OpType::list_insert: return add(ops, [&] { return at_an_index(op); });
            case OpType::list_pop_front: pop(op, forwards); return 1;
            case OpType::list_pop_back: pop(op, backwards); return 1;
            case OpType::list_slice: slice(op); return 1;
            case OpType::size: op.set_number(size()); return 1;
            default: refuse_operation(op);
        }
    }

    std::vector<std::int64_t> commit(Operations writes) override {
        ensure_collection(connection(), collection());
        transact(connection(),
                 [&] { static_cast<void>(insert_until_taken(at_the_ends(writes), writes)); });
        std::vector<std::int64_t> results(writes.size(), 1);
        return results;
    }

private:
    template <class Place>
    std::size_t add(Operations ops, Place place) {
        for (int attempt = 0;; ++attempt) {
            if (const auto landed = insert_until_taken(place(), ops); landed > 0) {
                for (const auto& op : ops.first(landed)) {
                    op.set_number(1);
                }
                return landed;
            }
            back_off(attempt);
        }
    }

    std::vector<Bson> at_the_ends(Operations ops) {
        const auto has = [ops](OpType type) {
            return std::ranges::any_of(ops, [type](const auto& op) { return op.type() == type; });
        };
        auto first = has(OpType::list_prepend) ? end(forwards) : "";
        auto last = has(OpType::list_push) ? end(backwards) : "";
        std::vector<Bson> elements;
        elements.reserve(ops.size());
        for (const auto& op : ops) {
            const bool pushes = op.type() == OpType::list_push;
            if (!pushes && op.type() != OpType::list_prepend) {
                refuse_operation(op);
            }
            auto& position = pushes ? last : first;
            auto& other_end = pushes ? first : last;
            position = pushes ? position_after(last) : position_before(first);
            if (other_end.empty()) {
                other_end = position;
            }
            elements.push_back(object({{"_id", position}, {"value", value_of(op)}}));
        }
        return elements;
    }

    std::vector<Bson> at_an_index(const plugin::Operation& op) {
        const auto index = op.number();
        // Those on either side, counted from the end that the index counts from.
        const auto skip = index < 0 ? -(index + 1) : index - 1;
        const auto around = index == 0 ? std::vector<std::string>()
                                       : positions(index < 0 ? backwards : forwards, skip, 2);
        std::string position;
        if (around.size() == 2) {
            const auto [low, high] = std::minmax(around[0], around[1]);
            position = position_between(low, high);
        } else {
            position = index > 0 ? position_after(end(backwards)) : position_before(end(forwards));
        }
        std::vector<Bson> elements;
        elements.push_back(object({{"_id", position}, {"value", value_of(op)}}));
        return elements;
    }

    void pop(const plugin::Operation& op, int direction) {
        Rows rows;
        const auto sort = object({{"_id", direction}});
        // The filter keeps a collection of another kind from losing a document.
        if (const auto taken = connection().take(collection(), where("value", "$type", "string"),
                                                 {.sort = sort})) {
            rows.add(*taken);
        }
        rows.resolve(op);
    }

    void slice(const plugin::Operation& op) {
        constexpr auto far = std::int64_t{1} << 60U;
        const auto given_stop = op.arguments()["stop"];
        const bool open = !given_stop.exists() || given_stop.type() == Json::Type::null;
        auto start = std::clamp(op.arguments()["start"].integer(), -far, far);
        auto stop = open ? far : std::clamp(given_stop.integer(), -far, far);
        int direction = forwards;
        if (start < 0 && (open || stop < 0)) {
            direction = backwards;
            stop = -std::exchange(start, open ? 0 : -stop);
        } else if (start < 0 || stop < 0) {
            const auto length = size();
            start = start < 0 ? std::max<std::int64_t>(start + length, 0) : start;
            stop = stop < 0 ? stop + length : stop;
        }
        Rows rows;
        if (start < stop) {
            const auto sort = object({{"_id", direction}});
            const auto limit = stop - start < INT32_MAX ? stop - start : 0;
            connection().find(collection(), {}, {.sort = sort, .skip = start, .limit = limit},
                              [&](const Value& element) { rows.add(element); });
        }
        if (direction == backwards) {
            rows.reverse();
        }
        rows.resolve(op);
    }

    std::vector<std::string> positions(int direction, std::int64_t skip, std::int64_t limit) {
        std::vector<std::string> found;
        const auto sort = object({{"_id", direction}});
        const auto only_id = object({{"_id", 1}});
        connection().find(
            collection(), {}, {.sort = sort, .projection = only_id, .skip = skip, .limit = limit},
            [&](const Value& element) { found.emplace_back(element["_id"].bytes()); });
        return found;
    }

    /// The first position in that direction; empty for an empty list.
    std::string end(int direction) {
        const auto found = positions(direction, 0, 1);
        return found.empty() ? "" : found.front();
    }

    std::int64_t size() { return connection().count(collection(), {}); }
};

}  // namespace

std::unique_ptr<Structure> open_list(Connection& connection, std::string collection) {
    return std::make_unique<List>(connection, std::move(collection));
}

}  // namespace sheaf::mongo
