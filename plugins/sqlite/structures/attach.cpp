#include "structures/attach.hpp"

#include "structures/blobs.hpp"
#include "structures/dict.hpp"
#include "structures/documents.hpp"
#include "structures/list.hpp"
#include "structures/log.hpp"

#include <utility>

namespace sheaf::sqlite {
namespace {

class StructureWork final : public Work {
public:
    explicit StructureWork(std::unique_ptr<Structure> structure) noexcept
        : structure_(std::move(structure)) {}

    void begin(Transaction& /*transaction*/, const plugin::Call& /*call*/) override {
        structure_->begin();
    }
    void apply(Transaction& transaction, const plugin::Operation& op,
               PendingResults& results) override {
        auto result = structure_->apply(transaction, op);
        if (const auto* number = std::get_if<std::int64_t>(&result)) {
            results.number(op, *number);
        } else {
            results.later(op, [result = std::move(result)](const plugin::Operation& target) {
                resolve(target, result);
            });
        }
    }
    void end(Transaction& transaction) override { structure_->end(transaction); }

private:
    std::unique_ptr<Structure> structure_;
};

class Structures final : public DocumentIndex {
public:
    Structures(const plugin::Setup& setup, Database& database, Records& records)
        : database_(&database), records_(&records), sweeper_(database.path(), setup.host()) {
        for (const auto& [name, declared] : setup.collections()) {
            if (declared["kind"].is_string("dict") && database.is_writable()) {
                sweeper_.expect(0);
            }
        }
    }

    void changed(Transaction& transaction, const plugin::Operation& op,
                 const RecordChange& change) override {
        indexer_.changed(transaction, op, change);
    }

    void serve(plugin::Call& call) {
        if (call.has_writes()) {
            auto work = std::make_unique<StructureWork>(open(call[0]));
            database_->write(std::move(call), std::move(work));
            return;
        }
        database_->read(std::move(call), [this](Connection& connection, plugin::Call& reads) {
            const auto structure = open(reads[0]);
            for (const auto op : reads) {
                try {
                    if (!op.resolved()) {
                        resolve(op, structure->read(connection, op));
                    }
                } catch (const Error& error) {
                    op.set_error(error);
                }
            }
        });
    }

private:
    std::unique_ptr<Structure> open(const plugin::Operation& op) {
        switch (op.collection_kind()) {
            case CollectionKind::dict: return open_dict(sweeper_);
            case CollectionKind::list: return open_list();
            case CollectionKind::log: return open_log();
            case CollectionKind::blobs: return open_blobs();
            case CollectionKind::documents: return open_documents(*records_, indexer_);
            default: throw not_applicable(op);
        }
    }

    Database* database_;
    Records* records_;
    Indexer indexer_;
    Sweeper sweeper_;
};

}  // namespace

std::unique_ptr<DocumentIndex> attach_structures(plugin::Setup& setup, Database& database,
                                                 Records& records) {
    auto structures = std::make_unique<Structures>(setup, database, records);
    setup.on(Hook::structure, [self = structures.get()](plugin::Call& call) { self->serve(call); },
             {.ordered = true, .checked_json = true, .vectors = true});
    return structures;
}

}  // namespace sheaf::sqlite
