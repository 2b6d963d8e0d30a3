#include "structures/structure.hpp"

#include <algorithm>

namespace sheaf::mongo {
namespace {

/// Room for the names and the other fields of an entry's document.
constexpr std::size_t entry_overhead = 256;

}  // namespace

std::size_t Structure::insert_until_taken(std::span<const Bson> documents, Operations ops) const {
    std::vector<Statement> inserts;
    inserts.reserve(documents.size());
    for (const auto& document : documents) {
        inserts.push_back({Statement::Verb::insert, {}, document});
    }
    if (connection_.in_transaction()) {
        try {
            connection_.write_all(collection_, inserts);
        } catch (const Failure& failure) {
            if (failure.is_duplicate_key()) {
                throw Failure(failure.code(), failure.what(), 0, Failure::Retry::transaction);
            }
            throw;
        }
        return inserts.size();
    }
    const auto report = connection_.write(collection_, inserts, true);
    const auto reached = report.refused.empty() ? report.taken : report.refused.front().first;
    if (report.failure && reached > 0) {
        for (const auto& op : ops.first(reached)) {
            op.set_error(*report.failure);
        }
        throw Failure(*report.failure);
    }
    if (reached == 0 && !report.refused.front().second.is_duplicate_key()) {
        throw Failure(report.refused.front().second);
    }
    return reached;
}

void Structure::back_off(int attempt) const {
    if (!connection_.pause(attempt)) {
        throw Error(ErrorCode::timeout, "other writers kept coming first until time ran out");
    }
}

Operations leading_run(Operations ops, std::initializer_list<OpType> types) {
    const auto end = std::ranges::find_if(ops.subspan(1), [types](const plugin::Operation& op) {
        return std::ranges::find(types, op.type()) == types.end() || !fits(op);
    });
    return {ops.begin(), end};
}

bool fits(const plugin::Operation& op) noexcept {
    return op.item().size() + op.key().size() + entry_overhead <= max_document_bytes;
}

Error value_too_large() {
    return {ErrorCode::too_large, "with its key, the value is above MongoDB's limit of 16 MiB"};
}

std::string_view value_of(const plugin::Operation& op) {
    if (!fits(op)) {
        throw value_too_large();
    }
    return op.item();
}

void Rows::add(const Value& document, std::string_view key, std::int64_t number) {
    const auto value = document["value"];
    if (value.type() != BSON_TYPE_UTF8) {
        throw Error(ErrorCode::backend,
                    "the collection holds documents that are no entries of this kind of structure");
    }
    rows_.push_back({std::string(key), std::string(value.bytes()), number});
}

void Rows::reverse() {
    std::ranges::reverse(rows_);
}

void Rows::resolve(const plugin::Operation& op, std::optional<std::string_view> bytes) const {
    std::vector<sheaf_row> rows;
    rows.reserve(rows_.size());
    for (const auto& row : rows_) {
        rows.push_back({plugin::to_abi(row.key), plugin::to_abi(row.value), {}, row.number, 0});
    }
    if (bytes && !rows.empty()) {
        rows.front().bytes = plugin::to_abi(*bytes);
    }
    op.set_rows(rows);
}

void refuse_operation(const plugin::Operation& op) {
    throw Error(ErrorCode::unsupported, "a collection of the kind " +
                                            std::string(to_string(op.collection_kind())) +
                                            " has no operation " + quote(to_string(op.type())));
}

}  // namespace sheaf::mongo
