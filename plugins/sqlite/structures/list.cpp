#include "structures/list.hpp"

#include "structures/tables.hpp"

#include <algorithm>

namespace sheaf::sqlite {
namespace {

/// The positions in use, from `first` up to but without `end`.
struct Extent {
    [[nodiscard]] std::int64_t size() const noexcept { return end - first; }
    /// The position of an index that may be negative, clamped to the ends.
    [[nodiscard]] std::int64_t position(std::int64_t index) const noexcept {
        return index < 0 ? end + std::max(index, -size()) : first + std::min(index, size());
    }

    std::int64_t first = 0;
    std::int64_t end = 0;
};

struct ListTable {
    static constexpr std::string_view role = "list";

    static std::string schema(std::string_view collection) {
        return sql_for(collection,
                       "CREATE TABLE {list}(position INTEGER PRIMARY KEY, value TEXT NOT NULL)");
    }

    ListTable(Connection& connection, std::string_view collection) {
        const Preparer prepare{connection, collection};
        ends = prepare(
            "SELECT (SELECT min(position) FROM {list}), (SELECT max(position) + 1 FROM {list})");
        between = prepare(
            "SELECT '', value FROM {list} WHERE position >= ? AND position < ? ORDER BY position");
        insert = prepare("INSERT INTO {list} VALUES (?, ?)");
        move = prepare("UPDATE OR FAIL {list} SET position = ?2 WHERE position = ?1");
        remove = prepare("DELETE FROM {list} WHERE position = ?");
    }

    Extent extent() {
        auto rows = ends.query();
        return rows.next() ? Extent{rows.integer(0), rows.integer(1)} : Extent{};
    }

    Statement ends;
    Statement between;
    Statement insert;
    Statement move;
    Statement remove;
};

class List final : public Structure {
public:
    StructureResult read(Connection& connection, const Operation& op) override {
        auto* table = find_tables<ListTable>(connection, op.collection());
        if (table == nullptr) {
            return empty_result(op);
        }
        const auto extent = table->extent();
        if (op.type() == OpType::size) {
            return extent.size();
        }
        if (op.type() != OpType::list_slice) {
            throw not_applicable(op);
        }
        const auto stop = op.arguments()["stop"];
        const auto from = extent.position(op.arguments()["start"].integer());
        const auto to = stop.exists() ? extent.position(stop.integer()) : extent.end;
        return entries_of(table->between.query(from, to), 2);
    }

    void begin() override { table_ = nullptr; }

    StructureResult apply(Transaction& transaction, const Operation& op) override {
        const auto type = op.type();
        if (is_read(type)) {
            return read(transaction.connection(), op);
        }
        if (table_ == nullptr) {
            table_ = &make_tables<ListTable>(transaction.connection(), op.collection());
            extent_ = table_->extent();
        }
        switch (type) {
            case OpType::list_push: return table_->insert.run(extent_.end++, op.item());
            case OpType::list_prepend: return table_->insert.run(--extent_.first, op.item());
            case OpType::list_insert:
                return table_->insert.run(make_room(extent_.position(op.number())), op.item());
            case OpType::list_pop_back: return extent_.size() > 0 ? pop(--extent_.end) : Entries();
            case OpType::list_pop_front:
                return extent_.size() > 0 ? pop(extent_.first++) : Entries();
            default: throw not_applicable(op);
        }
    }

private:
    /// Frees a position just before the value at `position`, and gives it.
    std::int64_t make_room(std::int64_t position) {
        if (position - extent_.first < extent_.end - position) {
            for (auto at = extent_.first--; at < position; ++at) {
                table_->move.run(at, at - 1);
            }
            return position - 1;
        }
        for (auto at = extent_.end++; at > position; --at) {
            table_->move.run(at - 1, at);
        }
        return position;
    }

    Entries pop(std::int64_t position) {
        auto entries = entries_of(table_->between.query(position, position + 1), 2);
        table_->remove.run(position);
        return entries;
    }

    // For the current unit.
    ListTable* table_ = nullptr;
    Extent extent_;
};

}  // namespace

std::unique_ptr<Structure> open_list() {
    return std::make_unique<List>();
}

}  // namespace sheaf::sqlite
