#include "structures/dict.hpp"

#include "structures/dict_table.hpp"
#include "structures/tables.hpp"

#include <algorithm>
#include <limits>

namespace sheaf::sqlite {
namespace {

constexpr auto never = std::numeric_limits<std::int64_t>::max();

// More than one, so that writes purge faster than they add, even if the sweeper never gets the
// lock.
constexpr std::int64_t purges_per_write = 2;

class Dict final : public Structure {
public:
    explicit Dict(Sweeper& sweeper) noexcept : sweeper_(&sweeper) {}

    StructureResult read(Connection& connection, const Operation& op) override {
        auto* table = find_tables<DictTable>(connection, op.collection());
        if (table == nullptr) {
            return empty_result(op);
        }
        const auto now = wall_time();
        switch (op.type()) {
            case OpType::size: return first_integer(table->size.query(now)).value_or(0);
            case OpType::get: return entries_of(table->get.query(op.key(), now), 3);
            case OpType::scan: table->scan.bind(3, now); return scan(table->scan, op, 3);
            default: throw not_applicable(op);
        }
    }

    void begin() override {
        table_ = nullptr;
        buffered_.clear();
        writes_ = 0;
        first_expiry_ = never;
    }

    StructureResult apply(Transaction& transaction, const Operation& op) override {
        const auto type = op.type();
        if (type != OpType::put && type != OpType::erase) {
            return read(transaction.connection(), op);
        }
        if (table_ == nullptr) {
            table_ = &make_tables<DictTable>(transaction.connection(), op.collection());
        }
        ++writes_;
        if (type == OpType::erase) {
            flush_puts();
            return table_->erase.run(op.key(), wall_time());
        }
        const auto expires = op.number();
        first_expiry_ = std::min(first_expiry_, expires != 0 ? expires : never);
        buffered_.push_back({op.key(), op.item(), expires});
        if (buffered_.size() == DictTable::rows_per_put) {
            flush_puts();
        }
        return 1;
    }

    void end(Transaction& transaction) override {
        if (table_ == nullptr) {
            return;
        }
        flush_puts();
        table_->purge(wall_time(), purges_per_write * writes_);
        if (first_expiry_ != never) {
            transaction.after_commit(
                [sweeper = sweeper_, expiry = first_expiry_] { sweeper->expect(expiry); });
        }
    }

private:
    void flush_puts() {
        table_->put(buffered_);
        buffered_.clear();
    }

    Sweeper* sweeper_;
    // For the current unit, which has either one read or only writes.
    DictTable* table_ = nullptr;
    std::vector<DictTable::Row> buffered_;
    std::int64_t writes_ = 0;
    std::int64_t first_expiry_ = never;
};

}  // namespace

std::unique_ptr<Structure> open_dict(Sweeper& sweeper) {
    return std::make_unique<Dict>(sweeper);
}

}  // namespace sheaf::sqlite
