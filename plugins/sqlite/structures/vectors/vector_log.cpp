#include "structures/vectors/vector_log.hpp"

#include "structures/tables.hpp"

#include <algorithm>
#include <cstring>

namespace sheaf::sqlite {
namespace {

// A removal stays in the log for this many changes. Readers count on it, so it is part of the
// stored format.
constexpr std::int64_t removal_lifetime = 1024;

}  // namespace

void decode_vector(std::string_view bytes, std::vector<float>& floats) {
    floats.resize(bytes.size() / sizeof(float));
    if (!floats.empty()) {
        std::memcpy(floats.data(), bytes.data(), floats.size() * sizeof(float));
    }
}

std::string VectorLog::schema(std::string_view collection) {
    return sql_for(collection, R"(
        CREATE TABLE {vectors}(change INTEGER PRIMARY KEY, id INTEGER NOT NULL UNIQUE, vector BLOB);
        CREATE INDEX {removals} ON {vectors}(change) WHERE vector IS NULL;)");
}

VectorLog::VectorLog(Connection& connection, std::string_view collection) {
    const Preparer prepare{connection, collection};
    size_ = prepare(
        "SELECT length(vector) FROM {vectors} WHERE length(vector) > 0 "
        "ORDER BY change DESC LIMIT 1");
    put_ = prepare("REPLACE INTO {vectors} VALUES (?, ?, ?)");
    erase_ = prepare(
        "UPDATE OR FAIL {vectors} SET change = (SELECT max(change) + 1 FROM {vectors}), "
        "vector = NULL WHERE id = ? AND length(vector) > 0");
    compact_ =
        prepare("DELETE FROM {vectors} INDEXED BY {removals} WHERE vector IS NULL AND change <= ?");
    head_ = prepare("SELECT max(change) FROM {vectors}");
    since_ = prepare("SELECT change, id, vector FROM {vectors} WHERE change > ? ORDER BY change");
    ids_ = prepare("SELECT id FROM {vectors} ORDER BY id");
}

void VectorLog::check_size(std::string_view vector) {
    const auto stored = first_integer(size_.query());
    if (stored && *stored != std::ssize(vector)) {
        throw Error(ErrorCode::bad_request,
                    "the vector has " + std::to_string(vector.size() / sizeof(float)) +
                        " components, but those of this collection have " +
                        std::to_string(static_cast<std::size_t>(*stored) / sizeof(float)));
    }
}

void VectorLog::put(std::int64_t id, std::string_view vector) {
    put_.run(head() + 1, id, Blob{vector});
}

void VectorLog::erase(std::int64_t id) {
    erase_.run(id);
}

void VectorLog::compact() {
    compact_.run(head() - removal_lifetime);
}

std::int64_t VectorLog::head() {
    return first_integer(head_.query()).value_or(0);
}

void VectorLog::replay(VectorIndex& index, std::int64_t& seen) {
    if (seen > 0 && seen < head() - removal_lifetime) {
        drop_compacted(index);
    }
    std::vector<float> floats;
    for (auto rows = since_.query(seen); rows.next(); seen = rows.integer(0)) {
        decode_vector(rows.bytes(2), floats);
        if (floats.empty()) {
            index.erase(rows.integer(1));
        } else {
            index.put(rows.integer(1), floats);
        }
    }
}

// A document that the log no longer mentions was removed. This reads ids, and no vectors.
void VectorLog::drop_compacted(VectorIndex& index) {
    std::vector<std::int64_t> mentioned;
    for (auto rows = ids_.query(); rows.next();) {
        mentioned.push_back(rows.integer(0));
    }
    for (const auto id : index.ids()) {
        if (!std::ranges::binary_search(mentioned, id)) {
            index.erase(id);
        }
    }
}

}  // namespace sheaf::sqlite
