#include "structures/blobs.hpp"

#include "structures/tables.hpp"

namespace sheaf::sqlite {
namespace {

struct BlobsTable {
    static constexpr std::string_view role = "blobs";

    static std::string schema(std::string_view collection) {
        return sql_for(collection,
                       "CREATE TABLE {blobs}(key TEXT NOT NULL UNIQUE, metadata TEXT, bytes BLOB)");
    }

    BlobsTable(Connection& connection, std::string_view collection) {
        const Preparer prepare{connection, collection};
        size = prepare("SELECT count(*) FROM {blobs}");
        get = prepare("SELECT key, metadata, length(bytes), bytes FROM {blobs} WHERE key = ?");
        scan = prepare(
            "SELECT key, metadata, length(bytes) FROM {blobs} WHERE key >= ? ORDER BY key LIMIT ?");
        put = prepare(
            "INSERT OR FAIL INTO {blobs} VALUES (?, ?, ?) "
            "ON CONFLICT (key) DO UPDATE SET metadata = excluded.metadata, bytes = excluded.bytes");
        erase = prepare("DELETE FROM {blobs} WHERE key = ?");
    }

    Statement size;
    Statement get;
    Statement scan;
    Statement put;
    Statement erase;
};

class Blobs final : public Structure {
public:
    StructureResult read(Connection& connection, const Operation& op) override {
        auto* table = find_tables<BlobsTable>(connection, op.collection());
        if (table == nullptr) {
            return empty_result(op);
        }
        switch (op.type()) {
            case OpType::size: return first_integer(table->size.query()).value_or(0);
            case OpType::get: return entries_of(table->get.query(op.key()), 4);
            case OpType::scan: return scan(table->scan, op, 3);
            default: throw not_applicable(op);
        }
    }

    void begin() override { table_ = nullptr; }

    StructureResult apply(Transaction& transaction, const Operation& op) override {
        const auto type = op.type();
        if (type != OpType::put && type != OpType::erase) {
            return read(transaction.connection(), op);
        }
        if (table_ == nullptr) {
            table_ = &make_tables<BlobsTable>(transaction.connection(), op.collection());
        }
        return type == OpType::put ? table_->put.run(op.key(), op.item(), Blob{op.bytes()})
                                   : table_->erase.run(op.key());
    }

private:
    BlobsTable* table_ = nullptr;
};

}  // namespace

std::unique_ptr<Structure> open_blobs() {
    return std::make_unique<Blobs>();
}

}  // namespace sheaf::sqlite
