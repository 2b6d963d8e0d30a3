// A blob's entry is {_id: key, value: metadata, size} with either its `data` or the name of a
// `file` of chunks.
#include "driver/transaction.hpp"
#include "structures/chunks.hpp"
#include "structures/keyed.hpp"
#include "structures/kinds.hpp"

#include <unordered_map>

namespace sheaf::mongo {
namespace {

constexpr std::size_t max_inline_bytes = std::size_t{256} << 10U;

void note_file(std::vector<std::string>& files, const Value& entry) {
    if (const auto file = entry["file"].bytes(); !file.empty()) {
        files.emplace_back(file);
    }
}

class Blobs final : public KeyedStructure {
public:
    Blobs(Connection& connection, const std::string& collection)
        : KeyedStructure(connection, collection), chunks_(connection, collection) {}

    std::size_t serve(Operations ops) override {
        const auto& op = ops.front();
        switch (op.type()) {
            case OpType::get: get(op); break;
            case OpType::put: put(op); break;
            case OpType::erase: erase(op); break;
            case OpType::scan: scan(op, Bson(), "size"); break;
            case OpType::size: op.set_number(connection().count(collection(), {})); break;
            default: refuse_operation(op);
        }
        return 1;
    }

    std::vector<std::int64_t> commit(Operations writes) override {
        ensure_collection(connection(), collection());
        std::vector<std::int64_t> results;
        std::vector<std::string> unused;
        std::vector<Bson> entries;
        with_new_files([&](std::vector<std::string>& files) {
            for (const auto& op : writes) {
                entries.push_back(op.type() == OpType::put ? entry_for(op, files) : Bson());
            }
            transact(connection(), [&] {
                unused = files_replaced_by(writes, entries);
                results = apply(writes, entries, [](const Value&) { return true; });
            });
        });
        chunks_.drop(unused);
        return results;
    }

private:
    void get(const plugin::Operation& op) {
        for (std::string broken;;) {
            Rows rows;
            const auto entry = connection().find_one(collection(), where("_id", "$eq", op.key()));
            if (!entry) {
                return rows.resolve(op);
            }
            const auto size = (*entry)["size"].integer().value_or(0);
            const std::string file((*entry)["file"].bytes());
            rows.add(*entry, op.key(), size);
            if (file.empty()) {
                return rows.resolve(op, (*entry)["data"].bytes());
            }
            if (file == broken) {
                throw Error(ErrorCode::backend, "some of the blob's chunks are missing");
            }
            if (const auto bytes = chunks_.read(file, static_cast<std::size_t>(size))) {
                return rows.resolve(op, *bytes);
            }
            // Most likely someone has replaced the blob meanwhile.
            broken = file;
        }
    }

    void put(const plugin::Operation& op) {
        std::vector<std::string> unused;
        with_new_files([&](std::vector<std::string>& files) {
            const auto old =
                connection().exchange(collection(), where("_id", "$eq", op.key()),
                                      entry_for(op, files), {.projection = only_file_});
            if (old) {
                note_file(unused, *old);
            }
        });
        op.set_number(1);
        chunks_.drop(unused);
    }

    void erase(const plugin::Operation& op) {
        const auto old = connection().take(collection(), where("_id", "$eq", op.key()),
                                           {.projection = only_file_});
        op.set_number(old ? 1 : 0);
        std::vector<std::string> unused;
        if (old) {
            note_file(unused, *old);
        }
        chunks_.drop(unused);
    }

    /// Drops the files that `work` notes, if it is certain that no entry came to point to them.
    template <class Work>
    void with_new_files(Work work) {
        std::vector<std::string> files;
        try {
            work(files);
        } catch (const Error& error) {
            if (error.code() != ErrorCode::outcome_unknown) {
                chunks_.drop(files);
            }
            throw;
        }
    }

    Bson entry_for(const plugin::Operation& op, std::vector<std::string>& files) {
        const auto bytes = op.bytes();
        auto entry = object({{"_id", op.key()},
                             {"value", value_of(op)},
                             {"size", static_cast<std::int64_t>(bytes.size())}});
        if (bytes.size() <= max_inline_bytes && entry.bytes() < max_document_bytes / 2) {
            entry.add("data", Value::binary(bytes));
        } else {
            const auto& file = files.emplace_back(to_hex(new_object_id()));
            chunks_.write(file, bytes);
            entry.add("file", file);
        }
        return entry;
    }

    /// Those of the stored entries, and of the batch's own that a later write replaces.
    std::vector<std::string> files_replaced_by(Operations writes, std::span<const Bson> entries) {
        std::vector<std::string> files;
        std::vector<Value> keys;
        std::unordered_map<std::string_view, Value> latest;
        for (std::size_t index = 0; index < writes.size(); ++index) {
            auto& entry = latest[writes[index].key()];
            if (!entry.exists()) {
                keys.emplace_back(writes[index].key());
            }
            note_file(files, std::exchange(entry, entries[index]));
        }
        connection().find_in(collection(), "_id", keys, {.projection = only_file_},
                             [&](const Value& stored) { note_file(files, stored); });
        return files;
    }

    Chunks chunks_;
    Bson only_file_ = object({{"file", 1}});
};

}  // namespace

std::unique_ptr<Structure> open_blobs(Connection& connection, const std::string& collection) {
    return std::make_unique<Blobs>(connection, collection);
}

}  // namespace sheaf::mongo
