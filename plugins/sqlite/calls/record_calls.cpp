#include "calls/record_calls.hpp"

#include "calls/runs.hpp"
#include "calls/selections.hpp"

#include <map>
#include <memory>
#include <unordered_set>
#include <utility>

namespace sheaf::sqlite {
namespace {

using plugin::Call;
using plugin::Operation;

/// A call's writes, and the reads that have to see them.
class RecordWork final : public Work {
public:
    explicit RecordWork(const Records& records) noexcept : records_(&records) {}

    void begin(Transaction& /*transaction*/, const Call& call) override { call_ = &call; }

    void apply(Transaction& transaction, const Operation& op, PendingResults& results) override {
        const auto type = op.type();
        if (type == OpType::find_all_by || type == OpType::query) {
            select(transaction.connection(), op, results);
            return;
        }
        auto& table = records_->table(transaction.connection(), op);
        std::optional<std::string_view> item;
        switch (type) {
            case OpType::find: item = table.find(op.key()); break;
            case OpType::create: item = table.insert(transaction, op); break;
            case OpType::upsert: item = table.upsert(transaction, op); break;
            case OpType::remove: table.remove(transaction, op); break;
            case OpType::update:
                item = table.change(transaction, op);
                if (!item) {
                    throw key_is_absent();
                }
                break;
            default: return;
        }
        if (item) {
            results.item(op, *item);
        } else {
            results.nothing(op);
        }
    }

    std::size_t apply_run(Transaction& transaction, const Call& call, std::size_t first,
                          PendingResults& results) override {
        return write_run(*records_, transaction.connection(), call, first, results);
    }

private:
    // The first selection after a write also makes all others up to the next write.
    void select(Connection& connection, const Operation& op, PendingResults& results) {
        if (op.index() <= latest_ || !ahead_.contains(op.index())) {
            look_ahead(connection, op);
        }
        latest_ = op.index();
        results.later(op, [selection = ahead_.at(latest_)](const Operation& selecting) {
            selection->resolve(selecting);
        });
    }

    void look_ahead(Connection& connection, const Operation& first) {
        std::vector<Operation> ops{first};
        for (auto index = first.index() + 1; index < call_->size(); ++index) {
            const auto op = (*call_)[index];
            if (!is_read(op.type())) {
                break;
            }
            if (op.type() != OpType::find && !op.resolved()) {
                ops.push_back(op);
            }
        }
        ahead_.clear();
        auto selections = select_all(*records_, connection, ops);
        for (std::size_t at = 0; at < ops.size(); ++at) {
            ahead_.emplace(ops[at].index(), std::move(selections[at]));
        }
    }

    const Records* records_;
    const Call* call_ = nullptr;
    std::map<std::size_t, std::shared_ptr<Selection>> ahead_;
    /// The latest selection that was answered. An earlier one means that the work began anew.
    std::size_t latest_ = 0;
};

/// What the writes of a call have changed so far.
class WriteSet {
public:
    explicit WriteSet(const Records& records) noexcept : records_(&records) {}

    void add(const Operation& write) {
        // Triggers and cascades can take a write to any of the user's tables.
        mapped_ = mapped_ || records_->is_mapped(write.collection());
        keys_[write.collection()].insert(write.key());
    }

    [[nodiscard]] bool affects(const Operation& read) const {
        if (keys_.empty()) {
            return false;
        }
        const auto keys = keys_.find(read.collection());
        return (mapped_ && records_->is_mapped(read.collection())) ||
               (keys != keys_.end() &&
                (read.type() != OpType::find || keys->second.contains(read.key())));
    }

private:
    const Records* records_;
    std::map<std::string_view, std::unordered_set<std::string_view>> keys_;
    bool mapped_ = false;
};

/// Resolves those of the first `count` operations that are reads, and that no write before them
/// affects. So they need not wait for the write lock just because they share a batch.
void read_ahead_of_writes(const Records& records, Connection& connection, const Call& call,
                          std::size_t count) {
    WriteSet written(records);
    std::vector<Operation> selecting;
    for (std::size_t index = 0; index < count; ++index) {
        const auto op = call[index];
        const auto type = op.type();
        if (!is_read(type)) {
            written.add(op);
        } else if (written.affects(op) || op.resolved()) {
            continue;
        } else if (type != OpType::find) {
            selecting.push_back(op);
        } else {
            try {
                op.set_result(records.table(connection, op).find(op.key()));
            } catch (const Error& error) {
                op.set_error(error);
            }
        }
    }
    const auto selections = select_all(records, connection, selecting);
    for (std::size_t at = 0; at < selecting.size(); ++at) {
        selections[at]->resolve(selecting[at]);
    }
}

void serve(Database& database, const Records& records, Call& call) {
    std::size_t end_of_reads = 0;
    bool writes = false;
    for (const auto op : call) {
        if (is_read(op.type())) {
            end_of_reads = op.index() + 1;
        } else {
            writes = true;
        }
    }
    if (end_of_reads == 0) {
        database.write(std::move(call), std::make_unique<RecordWork>(records));
        return;
    }
    // Constraints tie different keys together, so there one batch must not overtake another.
    auto slot = writes && records.any_mapped() ? database.reserve_slot() : nullptr;
    database.read(std::move(call), [&database, &records, end_of_reads, writes,
                                    slot = std::move(slot)](Connection& connection, Call& held) {
        read_ahead_of_writes(records, connection, held, end_of_reads);
        if (!writes) {
            return;
        }
        held.publish();
        auto work = std::make_unique<RecordWork>(records);
        if (slot) {
            slot->submit(std::move(held), std::move(work));
        } else {
            database.write(std::move(held), std::move(work));
        }
    });
}

}  // namespace

void add_record_hooks(plugin::Setup& setup, Database& database, const Records& records) {
    // `batch` alone could do it all. But a host of release 1 would then give the calls that are not
    // queued to a later plugin's individual hooks.
    for (const auto hook : {Hook::batch, Hook::fetch_first, Hook::fetch_many, Hook::create_item,
                            Hook::update_item, Hook::upsert_item, Hook::delete_item,
                            Hook::create_many, Hook::update_many, Hook::delete_many}) {
        setup.on(hook, [&database, &records](Call& call) { serve(database, records, call); },
                 {.ordered = true, .checked_json = true, .cursor = hook == Hook::fetch_many});
    }
    setup.on(Hook::columns, [&database, &records](Call& call) {
        database.read(std::move(call), [&records](Connection& connection, Call& held) {
            const auto op = held[0];
            const auto columns =
                records.is_mapped(op.collection()) ? records.table(connection, op).columns() : "";
            op.set_result(R"({"columns":[)" + columns + "]}");
        });
    });
}

}  // namespace sheaf::sqlite
