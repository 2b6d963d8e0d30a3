#include "records/records.hpp"

#include "db/names.hpp"
#include "mapped/mapped_table.hpp"
#include "records/record_table.hpp"

namespace sheaf::sqlite {
namespace {

constexpr std::size_t max_open_tables = 256;

struct OpenTables {
    using ByCollection = std::map<std::string, std::unique_ptr<Table>, std::less<>>;

    ByCollection all;
    const ByCollection::value_type* latest = nullptr;
};

}  // namespace

Records::Records(const plugin::Setup& setup) : host_(setup.host()) {
    const plugin::Option options(setup.options());
    explains_ = options["explain"].boolean();
    // A user's table may have indexes, foreign keys and triggers, or get them at any time.
    setup.links().set_linked(false);
    for (const auto& table : options["tables"].children()) {
        mapped_.emplace(table.name(), Mapping{table.string()});
        setup.links().set_linked(table.name(), true);
    }
    for (const auto& types : options["column_types"].children()) {
        const auto mapping = mapped_.find(types.name());
        types.require(mapping != mapped_.end(),
                      quote(types.name()) + " is not listed under tables");
        for (const auto& column : types.children()) {
            mapping->second.column_types.emplace(column.name(), column.string());
        }
    }
}

Table& Records::table(Connection& connection, const plugin::Operation& op) const {
    auto& tables = connection.local<OpenTables>();
    const auto collection = op.collection();
    if (tables.latest != nullptr && tables.latest->first == collection) {
        return *tables.latest->second;
    }
    auto found = tables.all.find(collection);
    if (found == tables.all.end()) {
        // A store whose config does not declare the kind must keep the search indexes current too.
        const bool is_searched = op.collection_kind() == CollectionKind::documents ||
                                 connection.has_table(table_name(collection, "text"));
        auto table =
            open(connection, collection, op.key_field(), is_searched ? documents_ : nullptr);
        if (!table->exists()) {
            warn_of_unlisted_table(connection, collection);
        }
        if (tables.all.size() == max_open_tables) {
            tables = {};
        }
        found = tables.all.emplace(collection, std::move(table)).first;
    }
    tables.latest = &*found;
    return *found->second;
}

std::unique_ptr<Table> Records::open(Connection& connection, std::string_view collection,
                                     std::string_view key_field, DocumentIndex* documents) const {
    if (const auto mapped = mapped_.find(collection); mapped != mapped_.end()) {
        return std::make_unique<MappedTable>(
            connection, collection, read_layout(connection, mapped->second, key_field), host_);
    }
    return std::make_unique<RecordTable>(connection, collection, key_field, documents);
}

void Records::warn_of_unlisted_table(Connection& connection, std::string_view collection) const {
    auto table = connection
                     .cached(
                         "SELECT name FROM sqlite_schema WHERE type IN ('table', 'view') "
                         "AND name = ? COLLATE NOCASE")
                     .query(collection);
    if (!table.next()) {
        return;
    }
    if (const std::scoped_lock lock(mutex_); !warned_of_.emplace(collection).second) {
        return;
    }
    host_.log(LogLevel::warning,
              "the collection " + quote(collection) + " is not the file's table " +
                  quote(table.bytes(0)) +
                  ", and is stored apart from it; to use that table, list it under tables");
}

void Records::explain(Connection& connection, const std::string& sql) const {
    if (!explains_) {
        return;
    }
    auto statement = connection.prepare("EXPLAIN QUERY PLAN " + sql);
    auto steps = statement.query();
    std::string plan = "query plan";
    for (const char* separator = ": "; steps.next(); separator = "; ") {
        plan.append(separator).append(steps.bytes(3));
    }
    host_.log(LogLevel::info, plan);
}

}  // namespace sheaf::sqlite
