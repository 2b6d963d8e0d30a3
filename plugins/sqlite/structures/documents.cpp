#include "structures/documents.hpp"

#include "structures/tables.hpp"
#include "structures/text/fuzzy_search.hpp"
#include "structures/text/match_query.hpp"
#include "structures/text/plain_search.hpp"

namespace sheaf::sqlite {
namespace {

std::size_t limit_of(const plugin::Operation& op) {
    return static_cast<std::size_t>(op.arguments()["limit"].integer());
}

Error unknown(std::string_view what, Json value) {
    return {ErrorCode::unsupported,
            "this plugin does not know the " + std::string(what) + ' ' + std::string(value.text())};
}

std::vector<Match> search_text(TextIndex& index, const plugin::Operation& op) {
    const auto text = op.arguments()["text"].string();
    const auto limit = op.arguments()["limit"].integer();
    const auto syntax = op.arguments()["syntax"];
    if (syntax.is_string("fts5")) {
        return index.search(fts5_query(text), limit);
    }
    if (syntax.is_string("plain")) {
        return search_plain(index, text, limit);
    }
    throw unknown("syntax", syntax);
}

VectorQuery vector_query(const plugin::Operation& op) {
    VectorQuery query{.vector = {}, .limit = limit_of(op)};
    decode_vector(op.bytes(), query.vector);
    const auto metric = op.arguments()["metric"];
    if (metric.is_string("dot")) {
        query.metric = Metric::dot;
    } else if (metric.is_string("l2")) {
        query.metric = Metric::l2;
    } else if (!metric.is_string("cosine")) {
        throw unknown("metric", metric);
    }
    return query;
}

Entries hits_of(SearchTables& tables, const std::vector<Match>& matches) {
    Entries hits;
    for (const auto match : matches) {
        if (auto rows = tables.by_id.query(match.id); rows.next()) {
            hits.push_back({.key = std::string(rows.bytes(0)),
                            .value = std::string(rows.bytes(1)),
                            .score = match.score});
        }
    }
    return hits;
}

/// A scan whose rows have their vectors as bytes; see "structures/tables.hpp".
struct VectorScan {
    static constexpr std::string_view role = SearchTables::role;

    VectorScan(Connection& connection, std::string_view collection)
        : statement(Preparer{connection, collection}(
              "SELECT key, item, 0, vector FROM {records} LEFT JOIN {vectors} USING (id) "
              "WHERE key >= ? ORDER BY key LIMIT ?")) {}

    Statement statement;
};

class Documents final : public Structure {
public:
    Documents(Records& records, Indexer& indexer) noexcept
        : records_(&records), indexer_(&indexer) {}

    StructureResult read(Connection& connection, const Operation& op) override {
        return run_read(connection, connection, op);
    }

    StructureResult apply(Transaction& transaction, const Operation& op) override {
        auto& connection = transaction.connection();
        switch (op.type()) {
            case OpType::index:
                check_vector(connection, op);
                records_->table(connection, op).upsert(transaction, op);
                return 1;
            case OpType::erase:
                return records_->table(connection, op).remove(transaction, op) ? 1 : 0;
            case OpType::search_text:
            case OpType::search_fuzzy: indexer_->flush(transaction); [[fallthrough]];
            default: return run_read(connection, transaction, op);
        }
    }

private:
    /// Before anything is written, so that a refusal costs its neighbours no rollback.
    static void check_vector(Connection& connection, const Operation& op) {
        if (op.bytes().empty()) {
            return;
        }
        if (auto* tables = find_tables<SearchTables>(connection, op.collection())) {
            tables->vectors.check_size(op.bytes());
        }
    }

    /// `view` is the reader's connection, or the writer's transaction.
    template <class View>
    StructureResult run_read(Connection& connection, View& view, const Operation& op) {
        auto* tables = find_tables<SearchTables>(connection, op.collection());
        if (tables == nullptr) {
            return empty_result(op);
        }
        const auto arguments = op.arguments();
        switch (op.type()) {
            case OpType::size: return first_integer(tables->size.query()).value_or(0);
            case OpType::get: return entries_of(tables->by_key.query(op.key()), 2);
            case OpType::scan:
                return arguments["vectors"].text() == "true"
                           ? scan(find_tables<VectorScan>(connection, op.collection())->statement,
                                  op, 4)
                           : scan(tables->scan, op, 2);
            case OpType::search_text: return hits_of(*tables, search_text(tables->text, op));
            case OpType::search_fuzzy:
                return hits_of(
                    *tables, search_fuzzy(tables->text, arguments["text"].string(), limit_of(op)));
            case OpType::search_vector:
                tables->vectors.check_size(op.bytes());
                return hits_of(*tables, indexer_->vector_cache(op.collection())
                                            .search(view, tables->vectors, vector_query(op)));
            default: throw not_applicable(op);
        }
    }

    Records* records_;
    Indexer* indexer_;
};

}  // namespace

std::unique_ptr<Structure> open_documents(Records& records, Indexer& indexer) {
    return std::make_unique<Documents>(records, indexer);
}

}  // namespace sheaf::sqlite
