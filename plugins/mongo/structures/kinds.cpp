#include "structures/kinds.hpp"

#include "by_collection.hpp"
#include "queries/queries.hpp"
#include "records/atomic.hpp"
#include "records/independent.hpp"

#include <algorithm>

namespace sheaf::mongo {
namespace {

const char* why_no_search(OpType type) {
    switch (type) {
        case OpType::search_text:
            return "a MongoDB server has no BM25 text search of its own, and its $text index "
                   "matches and ranks differently";
        case OpType::search_fuzzy: return "MongoDB has no trigram index for a fuzzy search";
        case OpType::search_vector: return "a MongoDB server has no vector search of its own";
        default: return nullptr;
    }
}

/// Documents are records, with a vector beside the item's fields.
std::size_t serve_documents(Connection& connection, const Layout& layout, Operations ops) {
    const auto& op = ops.front();
    if (const char* reason = why_no_search(op.type())) {
        throw Error(ErrorCode::unsupported,
                    reason + std::string("; keep collections that you search in SQLite"));
    }
    if (op.type() == OpType::size) {
        op.set_number(connection.count(layout.collection, {}));
        return 1;
    }
    if (op.type() == OpType::scan) {
        scan_items(connection, layout, op);
        return 1;
    }
    const auto run = leading_run(ops, {OpType::index, OpType::get, OpType::erase});
    run_independently(connection, layout, {run.begin(), run.end()});
    return run.size();
}

std::unique_ptr<Structure> open(Connection& connection, const plugin::Operation& op) {
    switch (op.collection_kind()) {
        case CollectionKind::dict: return open_dict(connection, collection_of(op));
        case CollectionKind::list: return open_list(connection, collection_of(op));
        case CollectionKind::log: return open_log(connection, collection_of(op));
        case CollectionKind::blobs: return open_blobs(connection, collection_of(op));
        default: refuse_operation(op);
    }
}

template <class Serve>
void serve_in_order(Operations ops, Serve serve) {
    while (!ops.empty()) {
        std::size_t served = 1;
        try {
            served = serve(ops);
        } catch (const Error& error) {
            if (error.code() == ErrorCode::unavailable) {
                throw;
            }
            ops.front().set_error(error);
            if (error.code() == ErrorCode::outcome_unknown) {
                throw Error(ErrorCode::unavailable,
                            "not sent, since the write before it may still be under way");
            }
        }
        ops = ops.subspan(served);
        while (!ops.empty() && ops.front().resolved()) {
            ops = ops.subspan(1);
        }
    }
}

void commit(Structure& structure, Operations writes) {
    if (const auto large = std::ranges::find_if_not(writes, fits); large != writes.end()) {
        large->set_error(value_too_large());
        return;
    }
    const auto numbers = structure.commit(writes);
    for (std::size_t index = 0; index < writes.size(); ++index) {
        writes[index].set_number(numbers[index]);
    }
}

}  // namespace

void run_structure(Connection& connection, const Catalog& catalog, const plugin::Call& call) {
    const auto ops = call.atomic() ? operations_of(call) : unresolved(call);
    if (ops.empty()) {
        return;
    }
    if (ops.front().collection_kind() != CollectionKind::documents) {
        const auto structure = open(connection, ops.front());
        if (call.atomic()) {
            commit(*structure, ops);
        } else {
            serve_in_order(ops, [&](Operations rest) { return structure->serve(rest); });
        }
    } else if (call.atomic()) {
        run_atomically(connection, catalog, ops);
    } else {
        const auto layout = catalog.layout(connection, ops.front());
        serve_in_order(ops,
                       [&](Operations rest) { return serve_documents(connection, layout, rest); });
    }
}

}  // namespace sheaf::mongo
