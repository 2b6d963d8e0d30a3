// A connection's reads and writes.
#include "driver/connection.hpp"
#include "driver/reply.hpp"

#include <algorithm>

namespace sheaf::mongo {
namespace {

// Below the server's limits, so that the driver never splits a command. If it did, a failure
// would not say which part had been sent.
constexpr std::size_t max_statements = 100'000;
constexpr std::size_t max_command_bytes = 40'000'000;
constexpr std::size_t statement_overhead = 64;
// The reply names the key of each statement that upserts or fails, and must fit in a document.
constexpr std::size_t max_reply_bytes = max_document_bytes / 2;
constexpr std::size_t outcome_overhead = 80;
constexpr std::size_t max_filter_bytes = max_document_bytes / 2;

/// Without it, the first page of a cursor holds only 101 documents.
constexpr std::int32_t page_documents = 1'000'000;

std::size_t fitting_count(std::span<const Statement> statements) {
    std::size_t count = 0;
    std::size_t bytes = 0;
    std::size_t reply_bytes = 0;
    for (const auto& statement : statements.first(std::min(statements.size(), max_statements))) {
        bytes += statement.filter.bytes().size() + statement.body.bytes().size();
        bytes += statement_overhead;
        const auto key = statement.filter.exists() ? statement.filter : statement.body["_id"];
        reply_bytes += key.bytes().size() + outcome_overhead;
        if (count > 0 && (bytes > max_command_bytes || reply_bytes > max_reply_bytes)) {
            break;
        }
        ++count;
    }
    return count;
}

bool append(mongoc_bulk_operation_t* bulk, const Statement& statement, bson_error_t& error) {
    // The driver's checks of field names are stricter than the server's.
    static const auto unchecked = object({{"validate", false}});
    static const auto upserting = object({{"validate", false}, {"upsert", true}});
    const BsonView body(statement.body);
    if (statement.verb == Statement::Verb::insert) {
        return mongoc_bulk_operation_insert_with_opts(bulk, body.get(), unchecked.get(), &error);
    }
    const BsonView filter(statement.filter);
    if (statement.verb == Statement::Verb::remove) {
        return mongoc_bulk_operation_remove_one_with_opts(bulk, filter.get(), nullptr, &error);
    }
    if (statement.verb == Statement::Verb::remove_all) {
        return mongoc_bulk_operation_remove_many_with_opts(bulk, filter.get(), nullptr, &error);
    }
    const auto update = statement.body.type() == BSON_TYPE_ARRAY
                            ? mongoc_bulk_operation_update_one_with_opts
                            : mongoc_bulk_operation_replace_one_with_opts;
    return update(bulk, filter.get(), body.get(), (statement.upsert ? upserting : unchecked).get(),
                  &error);
}

void read_outcome(const Reply& reply, WriteRisk write_risk, WriteReport& report) {
    for (const auto& element : reply["writeErrors"]) {
        const auto failure = Failure::of_statement(element.value);
        report.refused.emplace_back(
            element.value["index"].integer().value_or(0),
            write_risk == WriteRisk::none ? failure.as_not_written() : failure);
    }
    std::ranges::sort(report.refused, {}, &std::pair<std::size_t, Failure>::first);
    if (const auto unconfirmed = reply["writeConcernErrors"]["0"]; unconfirmed.exists()) {
        report.failure =
            Failure(ErrorCode::outcome_unknown,
                    "the write concern was not met: " + std::string(unconfirmed["errmsg"].bytes()));
    } else if (report.refused.empty()) {
        report.failure = reply.failure(write_risk);
        // The server finds that its reply is too large only when it has done the writes.
        if (report.failure->code() == ErrorCode::too_large && write_risk == WriteRisk::may_land &&
            report.taken > 1 && reply.error.domain == MONGOC_ERROR_SERVER) {
            report.failure = Failure(ErrorCode::outcome_unknown, reply.error.message);
        }
    }
}

/// When a router loses a shard, it names only the first of the ordered statements that it had sent
/// there. Those behind it may have landed as well.
void mark_all_unknown(WriteReport& report) {
    if (!report.refused.empty() &&
        report.refused.front().second.code() == ErrorCode::outcome_unknown) {
        report.failure = report.refused.front().second;
        report.refused.clear();
    }
}

}  // namespace

void Connection::find(const std::string& collection, const Value& filter,
                      const FindOptions& options, const Visitor& visit) {
    const auto handle = open(collection);
    auto all = read_options();
    all.add("sort", options.sort).add("projection", options.projection);
    all.add("batchSize", page_documents);
    if (options.skip > 0) {
        all.add("skip", options.skip);
    }
    if (options.limit > 0) {
        all.add("limit", options.limit);
    }
    if (options.natural_order) {
        all.add("hint", object({{"$natural", 1}}));
    }
    if (options.bytewise) {
        all.add("collation", object({{"locale", "simple"}}));
    }
    const Owned<mongoc_cursor_t, mongoc_cursor_destroy> cursor(
        mongoc_collection_find_with_opts(handle.get(), BsonView(filter).get(), all.get(), nullptr));
    const bson_t* document = nullptr;
    for (std::size_t bytes = 0;
         bytes < options.max_bytes && mongoc_cursor_next(cursor.get(), &document);
         bytes += document->len) {
        visit(*document);
    }
    bson_error_t error{};
    if (mongoc_cursor_error_document(cursor.get(), &error, &document)) {
        throw Failure::of_command(error, *document, WriteRisk::none);
    }
}

std::optional<Bson> Connection::find_one(const std::string& collection, const Value& filter,
                                         FindOptions options) {
    std::optional<Bson> found;
    options.limit = 1;
    find(collection, filter, options, [&](const Value& document) { found = Bson::copy(document); });
    return found;
}

void Connection::find_in(const std::string& collection, std::string_view field,
                         std::span<const Value> values, const FindOptions& options,
                         const Visitor& visit) {
    for (std::size_t next = 0; next < values.size();) {
        auto some = Bson::array();
        while (next < values.size() && some.bytes() < max_filter_bytes) {
            some.push(values[next++]);
        }
        find(collection, where(field, "$in", some), options, visit);
    }
}

void Connection::find_in(const std::string& collection, std::string_view field, const Bson& values,
                         const FindOptions& options, const Visitor& visit) {
    if (values.bytes() >= max_filter_bytes) {
        std::vector<Value> elements;
        for (const auto& element : Value(values)) {
            elements.push_back(element.value);
        }
        find_in(collection, field, elements, options, visit);
    } else if (!values.empty()) {
        find(collection, where(field, "$in", values), options, visit);
    }
}

std::int64_t Connection::count(const std::string& collection, const Value& filter) {
    Reply reply;
    const auto total = mongoc_collection_count_documents(
        open(collection).get(), BsonView(filter).get(), read_options().get(), nullptr,
        &reply.document, &reply.error);
    if (total < 0) {
        throw reply.failure(WriteRisk::none);
    }
    return total;
}

Bson Connection::command(const Value& command) {
    Bson options;
    // The connection string's level would apply, and `create` and the like refuse any but this.
    if (!mongoc_read_concern_is_default(mongoc_client_get_read_concern(client_.get()))) {
        options.add("readConcern", object({{"level", "local"}}));
    }
    Reply reply;
    // As a read, the driver tries it once more after a lost connection.
    if (!mongoc_client_read_command_with_opts(client_.get(), deployment_.database().c_str(),
                                              BsonView(command).get(), nullptr, options.get(),
                                              &reply.document, &reply.error)) {
        throw reply.failure(WriteRisk::none);
    }
    return Bson::copy(reply.document);
}

WriteReport Connection::write(const std::string& collection, std::span<const Statement> statements,
                              bool ordered) {
    auto options = session_options();
    options.add("ordered", ordered);
    const auto handle = open(collection);
    const Owned<mongoc_bulk_operation_t, mongoc_bulk_operation_destroy> bulk(
        mongoc_collection_create_bulk_operation_with_opts(handle.get(), options.get()));
    WriteReport report;
    report.taken = fitting_count(statements);
    Reply reply;
    for (const auto& statement : statements.first(report.taken)) {
        if (!append(bulk.get(), statement, reply.error)) {
            throw reply.failure(WriteRisk::none);
        }
    }
    if (mongoc_bulk_operation_execute(bulk.get(), &reply.document, &reply.error) == 0) {
        read_outcome(reply, write_risk(), report);
        if (ordered) {
            mark_all_unknown(report);
        }
    }
    for (const auto* total : {"nMatched", "nUpserted", "nRemoved"}) {
        report.affected += reply[total].integer().value_or(0);
    }
    return report;
}

void Connection::write_all(const std::string& collection, std::span<const Statement> statements) {
    while (!statements.empty()) {
        const auto report = write(collection, statements, false);
        if (report.failure || !report.refused.empty()) {
            throw Failure(report.failure ? *report.failure : report.refused.front().second);
        }
        statements = statements.subspan(report.taken);
    }
}

std::optional<Bson> Connection::take(const std::string& collection, const Value& filter,
                                     const FindOptions& options) {
    return modify(collection, filter, {}, options, MONGOC_FIND_AND_MODIFY_REMOVE);
}

std::optional<Bson> Connection::exchange(const std::string& collection, const Value& filter,
                                         const Value& replacement, const FindOptions& options) {
    return modify(collection, filter, replacement, options, MONGOC_FIND_AND_MODIFY_UPSERT);
}

Bson Connection::upsert(const std::string& collection, const Value& filter, const Value& update) {
    constexpr int flags = MONGOC_FIND_AND_MODIFY_UPSERT | MONGOC_FIND_AND_MODIFY_RETURN_NEW;
    // Some servers answer the loser of a race to insert with no document.
    for (int attempt = 0; attempt < 2; ++attempt) {
        if (auto document = modify(collection, filter, update, {}, flags)) {
            return std::move(*document);
        }
    }
    throw Failure(ErrorCode::backend, "the server answered an upsert with no document");
}

std::optional<Bson> Connection::modify(const std::string& collection, const Value& filter,
                                       const Value& update, const FindOptions& options, int flags) {
    const Owned<mongoc_find_and_modify_opts_t, mongoc_find_and_modify_opts_destroy> all(
        mongoc_find_and_modify_opts_new());
    mongoc_find_and_modify_opts_set_flags(all.get(),
                                          static_cast<mongoc_find_and_modify_flags_t>(flags));
    mongoc_find_and_modify_opts_append(all.get(), session_options().get());
    if (update.exists()) {
        mongoc_find_and_modify_opts_set_update(all.get(), BsonView(update).get());
    }
    if (options.sort.exists()) {
        mongoc_find_and_modify_opts_set_sort(all.get(), BsonView(options.sort).get());
    }
    if (options.projection.exists()) {
        mongoc_find_and_modify_opts_set_fields(all.get(), BsonView(options.projection).get());
    }
    for (int attempt = 0;; ++attempt) {
        Reply reply;
        if (mongoc_collection_find_and_modify_with_opts(open(collection).get(),
                                                        BsonView(filter).get(), all.get(),
                                                        &reply.document, &reply.error)) {
            const auto document = reply["value"];
            return document.type() == BSON_TYPE_DOCUMENT ? std::optional(Bson::copy(document))
                                                         : std::nullopt;
        }
        // Of two upserts that both find nothing, one loses the race to insert.
        const auto failure = reply.failure(write_risk());
        if (!failure.is_duplicate_key() || in_transaction_ || attempt > 0) {
            throw Failure(failure);
        }
    }
}

}  // namespace sheaf::mongo
