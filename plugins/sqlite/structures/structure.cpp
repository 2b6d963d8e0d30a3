#include "structures/structure.hpp"

namespace sheaf::sqlite {

void resolve(const plugin::Operation& op, const StructureResult& result) {
    if (const auto* number = std::get_if<std::int64_t>(&result)) {
        op.set_number(*number);
        return;
    }
    const auto& entries = std::get<Entries>(result);
    std::vector<sheaf_row> rows;
    rows.reserve(entries.size());
    for (const auto& entry : entries) {
        rows.push_back({plugin::to_abi(entry.key), plugin::to_abi(entry.value),
                        plugin::to_abi(entry.bytes), entry.number, entry.score});
    }
    op.set_rows(rows);
}

StructureResult empty_result(const plugin::Operation& op) {
    return op.type() == OpType::size ? StructureResult(0) : StructureResult(Entries());
}

Entries entries_of(Rows&& rows, int columns) {
    Entries entries;
    while (rows.next()) {
        entries.push_back({.key = std::string(rows.bytes(0)),
                           .value = std::string(rows.bytes(1)),
                           .bytes = std::string(columns > 3 ? rows.bytes(3) : ""),
                           .number = columns > 2 ? rows.integer(2) : 0});
    }
    return entries;
}

Entries scan(Statement& statement, const plugin::Operation& op, int columns) {
    const auto arguments = op.arguments();
    const auto after = arguments["after"];
    // In the order of bytes, nothing lies between a key and that key with a zero byte added.
    const auto lowest = after.exists() ? after.string() + '\0' : std::string();
    return entries_of(statement.query(lowest, arguments["limit"].integer()), columns);
}

Error not_applicable(const plugin::Operation& op) {
    return {ErrorCode::unsupported, "a collection of the kind " +
                                        std::string(to_string(op.collection_kind())) +
                                        " has no such operation"};
}

}  // namespace sheaf::sqlite
