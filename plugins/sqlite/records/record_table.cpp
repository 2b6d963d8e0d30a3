#include "records/record_table.hpp"

#include "db/format.hpp"
#include "db/names.hpp"
#include "records/sort_key.hpp"

#include <sheaf/sdk/field_value.hpp>
#include <sheaf/sdk/keys.hpp>

#include <algorithm>
#include <iterator>

namespace sheaf::sqlite {
namespace {

/// sheaf_field(item, path): the field's sort key. With a third argument, the path is one name.
void field_function(sqlite3_context* context, int count, sqlite3_value** arguments) {
    try {
        const Json item(bytes_of(arguments[0]));
        const auto path = bytes_of(arguments[1]);
        return_blob(context, sort_key(count > 2 ? item[path] : plugin::field_of(item, path, {})));
    } catch (const std::exception& error) {
        sqlite3_result_error(context, error.what(), -1);
    }
}

Error dropped_by_trigger() {
    return {ErrorCode::bad_request, "a trigger on the collection's table ignores this write"};
}

}  // namespace

RecordTable::RecordTable(Connection& connection, std::string_view collection,
                         std::string_view key_field, DocumentIndex* documents)
    : connection_(&connection),
      documents_(documents),
      collection_(collection),
      key_field_(key_field) {
    connection.define("sheaf_field", -1, &field_function);
    const auto name = table_name(collection, "records");
    name_ = identifier(name);
    has_triggers_ = connection
                        .cached(
                            "SELECT 1 FROM sqlite_schema "
                            "WHERE type = 'trigger' AND tbl_name = ? COLLATE NOCASE")
                        .query(name)
                        .next();
    auto columns = connection.cached("SELECT name FROM pragma_table_info(?)").query(name);
    while (columns.next()) {
        exists_ = true;
        if (auto field = field_of_column(columns.bytes(0))) {
            add_field(std::move(*field));
        }
    }
}

std::optional<std::string_view> RecordTable::find(std::string_view key) {
    return load(key) ? std::optional<std::string_view>(before_) : std::nullopt;
}

std::string_view RecordTable::insert(Transaction& transaction, const Operation& op) {
    const auto item = op.item();
    if (const auto key = op.key(); !key.empty() || op.has_key()) {
        add_row(transaction, op, key, item);
        return item;
    }
    const auto key = plugin::new_key();
    after_ = plugin::with_key(item, op.key_field(), key);
    add_row(transaction, op, key, after_);
    return after_;
}

std::string_view RecordTable::upsert(Transaction& transaction, const Operation& op) {
    const auto item = op.item();
    if (documents_ == nullptr && !has_triggers_) {
        if (!upsert_) {
            create();
            upsert_ = connection_->prepare(upsert_sql(1));
        }
        bind_fields(upsert_, item);
        upsert_.run(op.key(), item);
    } else if (const auto id = load(op.key())) {
        replace_row(transaction, op, *id, item);
    } else {
        add_row(transaction, op, op.key(), item);
    }
    return item;
}

std::optional<std::string_view> RecordTable::change(Transaction& transaction, const Operation& op) {
    const auto id = load(op.key());
    if (!id) {
        return std::nullopt;
    }
    after_ = op.apply(before_);
    replace_row(transaction, op, *id, after_);
    return after_;
}

bool RecordTable::remove(Transaction& transaction, const Operation& op) {
    if (!exists_) {
        return false;
    }
    if (!delete_) {
        delete_ = connection_->prepare("DELETE FROM " + name_ + " WHERE key = ?");
    }
    const auto key = op.key();
    const auto id = documents_ != nullptr ? load(key) : std::nullopt;
    const bool found = delete_.run(key) > 0;
    if (!found && has_triggers_ && load(key)) {
        throw dropped_by_trigger();
    }
    if (id) {
        documents_->changed(transaction, op, {*id, key, before_, std::nullopt});
    }
    return found;
}

std::size_t RecordTable::write_run(const Run& rows, bool upsert) {
    // A trigger can fail when its row is written already, or break a deferred foreign key.
    if (documents_ != nullptr || has_triggers_) {
        return 0;
    }
    auto& statement = upsert ? upsert_run_ : insert_run_;
    if (!statement) {
        create();
        statement = connection_->prepare(upsert ? upsert_sql(run_length) : insert_sql(run_length));
    }
    for (std::size_t row = 0; row < run_length; ++row) {
        statement.bind(first_parameter(row), rows[row].key);
        statement.bind(first_parameter(row) + 1, rows[row].item);
        bind_fields(statement, rows[row].item, row);
    }
    try {
        statement.run();
        return run_length;
    } catch (const SqliteError& error) {
        if (error.result() != SQLITE_CONSTRAINT_UNIQUE) {
            throw;
        }
        return static_cast<std::size_t>(sqlite3_changes64(connection_->handle()));
    }
}

void RecordTable::add_index(std::string_view field) {
    const auto column = identifier(field_column(field));
    create();
    const auto at = static_cast<std::size_t>(std::ranges::find(fields_, field) - fields_.begin());
    if (at == fields_.size()) {
        connection_->execute("ALTER TABLE " + name_ + " ADD COLUMN " + column + " BLOB");
        connection_->prepare("UPDATE " + name_ + " SET " + column + " = sheaf_field(item, ?)")
            .run(field);
        add_field(std::string(field));
        if (dotted_[at]) {
            dotted_[at]->filled();
        }
        for (auto* statement : {&insert_, &upsert_, &insert_run_, &upsert_run_, &update_}) {
            *statement = {};
        }
    }
    connection_->execute("CREATE INDEX IF NOT EXISTS " +
                         identifier(table_name(collection_, field_column(field))) + " ON " + name_ +
                         " (" + column + ", key)");
    if (dotted_[at]) {
        dotted_[at]->maintain();
    }
}

std::string RecordTable::source() const {
    return "item FROM " + name_ + " WHERE 1";
}

std::string RecordTable::has_key(Parameters& parameters, std::vector<std::string> keys) const {
    return "key" + parameters.add_one_of(
                       {std::move_iterator(keys.begin()), std::move_iterator(keys.end())});
}

std::string RecordTable::sort_key_of(Parameters& parameters, std::string_view field) const {
    if (field == key_field_ && field.find('.') != std::string_view::npos) {
        return "sheaf_field(item, " + parameters.add(key_field_) + ", 1)";
    }
    const auto at = static_cast<std::size_t>(std::ranges::find(fields_, field) - fields_.begin());
    if (at < fields_.size() && (!dotted_[at] || dotted_[at]->is_current())) {
        return identifier(field_column(field));
    }
    return "sheaf_field(item, " + parameters.add(std::string(field)) + ")";
}

void RecordTable::create() {
    if (!exists_) {
        stamp_file(*connection_);
        // NOT NULL on the item would make SQLite keep a journal for each run of upserts.
        connection_->execute("CREATE TABLE " + name_ +
                             " (id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, item TEXT)");
        exists_ = true;
    }
}

void RecordTable::add_field(std::string field) {
    dotted_.push_back(field.find('.') != std::string::npos
                          ? std::make_unique<DottedIndex>(*connection_, collection_, field)
                          : nullptr);
    fields_.push_back(std::move(field));
}

std::optional<std::int64_t> RecordTable::load(std::string_view key) {
    if (!exists_) {
        return std::nullopt;
    }
    if (!select_) {
        select_ = connection_->prepare("SELECT id, item FROM " + name_ + " WHERE key = ?");
    }
    auto row = select_.query(key);
    if (!row.next()) {
        return std::nullopt;
    }
    before_ = row.bytes(1);
    return row.integer(0);
}

void RecordTable::add_row(Transaction& transaction, const Operation& op, std::string_view key,
                          std::string_view item) {
    if (!insert_) {
        create();
        insert_ = connection_->prepare(insert_sql(1) + " ON CONFLICT (key) DO NOTHING");
    }
    bind_fields(insert_, item);
    if (insert_.run(key, item) == 0) {
        if (!has_triggers_) {
            connection_->discount_write();
        } else if (!load(key)) {
            throw dropped_by_trigger();
        }
        throw key_is_taken();
    }
    if (documents_ != nullptr) {
        const auto id = sqlite3_last_insert_rowid(connection_->handle());
        documents_->changed(transaction, op, {id, key, std::nullopt, item});
    }
}

void RecordTable::replace_row(Transaction& transaction, const Operation& op, std::int64_t id,
                              std::string_view item) {
    if (!update_) {
        update_ = connection_->prepare(update_sql());
    }
    bind_fields(update_, item);
    if (update_.run(id, item) == 0) {
        throw dropped_by_trigger();
    }
    if (documents_ != nullptr) {
        documents_->changed(transaction, op, {id, op.key(), before_, item});
    }
}

void RecordTable::bind_fields(Statement& statement, std::string_view item, std::size_t row) {
    // Room for all rows, so that no key moves once it is bound.
    sort_keys_.resize(run_length * fields_.size());
    int position = first_parameter(row) + 2;
    for (std::size_t field = 0; field < fields_.size(); ++field) {
        auto& key = sort_keys_[row * fields_.size() + field];
        key.clear();
        // As `plugin::field_of` does, but the format depends on which of the two it is.
        const auto nested = Json(item).at_path(fields_[field]);
        const bool by_name = dotted_[field] && !nested.exists();
        append_sort_key(key, by_name ? Json(item)[fields_[field]] : nested);
        if (dotted_[field]) {
            const bool is_null = key.front() == '\0';
            dotted_[field]->before_write(is_null, by_name && !is_null);
        }
        statement.bind(position++, Blob{key});
    }
}

// OR FAIL keeps the rows before one whose key is taken, and needs no journal to undo them.
// It would override the conflict clauses within a trigger.
std::string RecordTable::insert_sql(std::size_t rows) const {
    std::string columns = "key, item";
    std::string values = "(?, ?";
    for (const auto& field : fields_) {
        columns += ", " + identifier(field_column(field));
        values += ", ?";
    }
    auto sql = (has_triggers_ ? "INSERT INTO " : "INSERT OR FAIL INTO ") + name_ + " (" + columns +
               ") VALUES ";
    for (std::size_t row = 0; row < rows; ++row) {
        sql.append(row == 0 ? "" : ", ").append(values).append(")");
    }
    return sql;
}

std::string RecordTable::upsert_sql(std::size_t rows) const {
    auto sql = insert_sql(rows) + " ON CONFLICT (key) DO UPDATE SET item = excluded.item";
    for (const auto& field : fields_) {
        const auto column = identifier(field_column(field));
        sql.append(", ").append(column).append(" = excluded.").append(column);
    }
    return sql;
}

std::string RecordTable::update_sql() const {
    auto sql = "UPDATE " + name_ + " SET item = ?2";
    int position = 3;
    for (const auto& field : fields_) {
        sql += ", " + identifier(field_column(field)) + " = ?" + std::to_string(position++);
    }
    return sql + " WHERE id = ?1";
}

}  // namespace sheaf::sqlite
