#include "calls/bulk_calls.hpp"

#include "calls/runs.hpp"
#include "db/format.hpp"

#include <cstdint>
#include <limits>
#include <memory>
#include <string>
#include <utility>

namespace sheaf::sqlite {
namespace {

using plugin::Call;
using plugin::Operation;

class BulkWork final : public Work {
public:
    explicit BulkWork(const Records& records) noexcept : records_(&records) {}

    void apply(Transaction& transaction, const Operation& op, PendingResults& results) override {
        auto& table = records_->table(transaction.connection(), op);
        bool landed = true;
        switch (op.type()) {
            case OpType::bulk_insert:
                if (const auto item = table.insert(transaction, op); !op.has_key()) {
                    results.item(op, item);
                    return;
                }
                break;
            case OpType::bulk_update:
                if (!table.change(transaction, op)) {
                    throw key_is_absent();
                }
                break;
            case OpType::bulk_patch: landed = table.change(transaction, op).has_value(); break;
            case OpType::bulk_delete: landed = table.remove(transaction, op); break;
            default: throw Error(ErrorCode::unsupported, "this kind of write is unknown");
        }
        results.number(op, landed ? 1 : 0);
    }

    std::size_t apply_run(Transaction& transaction, const Call& call, std::size_t first,
                          PendingResults& results) override {
        return write_run(*records_, transaction.connection(), call, first, results);
    }

private:
    const Records* records_;
};

class ReserveWork final : public Work {
public:
    void apply(Transaction& transaction, const Operation& op, PendingResults& results) override {
        auto& connection = transaction.connection();
        stamp_file(connection);
        const auto last = last_issued(connection, op.collection());
        const auto count = op.number();
        if (count < 1) {
            throw Error(ErrorCode::bad_request, "at least one number must be reserved");
        }
        if (last > std::numeric_limits<std::int64_t>::max() - count) {
            throw Error(ErrorCode::too_large, "the sequence has run out of numbers");
        }
        const auto advance = [collection = std::string(op.collection()),
                              to = last + count](Connection& writer) {
            stamp_file(writer);
            writer
                .cached(R"(INSERT INTO "sheaf:sequences" VALUES (?1, ?2) )"
                        "ON CONFLICT DO UPDATE SET last = max(last, ?2)")
                .run(collection, to);
        };
        advance(connection);
        transaction.redo_after_rollback(advance);
        results.number(op, last + 1);
    }

private:
    static std::int64_t last_issued(Connection& connection, std::string_view collection) {
        auto row = connection.cached(R"(SELECT last FROM "sheaf:sequences" WHERE collection = ?)")
                       .query(collection);
        return row.next() ? row.integer(0) : 0;
    }
};

}  // namespace

void add_bulk_hooks(plugin::Setup& setup, Database& database, const Records& records) {
    setup.on(Hook::execute_bulk,
             [&database, &records](Call& call) {
                 database.write(std::move(call), std::make_unique<BulkWork>(records));
             },
             {.ordered = true, .checked_json = true});
    setup.on(Hook::reserve, [&database](Call& call) {
        database.write(std::move(call), std::make_unique<ReserveWork>());
    });
    setup.on(Hook::end_session, [&database](Call& call) { database.end_session(std::move(call)); });
}

}  // namespace sheaf::sqlite
