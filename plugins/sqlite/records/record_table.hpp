// A collection in the plugin's own layout: a row per record, with the item's very text.
#pragma once

#include "records/document_index.hpp"
#include "records/dotted_index.hpp"
#include "records/table.hpp"

#include <cstdint>
#include <memory>

namespace sheaf::sqlite {

/// The table is made by the first write. Each indexed field has a column that holds its sort key.
/// Those columns are read from the schema, so a process fills them whatever its own options say.
class RecordTable final : public Table {
public:
    /// `documents` is told of every write, unless it is null.
    RecordTable(Connection& connection, std::string_view collection, std::string_view key_field,
                DocumentIndex* documents);

    std::optional<std::string_view> find(std::string_view key) override;
    std::string_view insert(Transaction& transaction, const Operation& op) override;
    std::string_view upsert(Transaction& transaction, const Operation& op) override;
    std::optional<std::string_view> change(Transaction& transaction, const Operation& op) override;
    bool remove(Transaction& transaction, const Operation& op) override;
    std::size_t write_run(const Run& rows, bool upsert) override;
    void add_index(std::string_view field) override;

    [[nodiscard]] bool exists() const override { return exists_; }
    [[nodiscard]] std::string source() const override;
    std::string_view item_of(const Rows& row, int first) override { return row.bytes(first); }
    [[nodiscard]] std::string key_text() const override { return "key"; }
    std::string has_key(Parameters& parameters, std::vector<std::string> keys) const override;
    std::string sort_key_of(Parameters& parameters, std::string_view field) const override;

private:
    void create();
    void add_field(std::string field);
    /// Puts the stored item in `before_`, and gives the row's id.
    std::optional<std::int64_t> load(std::string_view key);
    void add_row(Transaction& transaction, const Operation& op, std::string_view key,
                 std::string_view item);
    void replace_row(Transaction& transaction, const Operation& op, std::int64_t id,
                     std::string_view item);
    /// Binds the item's sort keys, which follow the first two parameters of that row.
    void bind_fields(Statement& statement, std::string_view item, std::size_t row = 0);
    [[nodiscard]] int first_parameter(std::size_t row) const {
        return static_cast<int>(1 + row * (2 + fields_.size()));
    }
    /// Each row takes its key, its item and its sort keys as parameters.
    [[nodiscard]] std::string insert_sql(std::size_t rows) const;
    [[nodiscard]] std::string upsert_sql(std::size_t rows) const;
    [[nodiscard]] std::string update_sql() const;

    Connection* connection_;
    DocumentIndex* documents_;
    std::string collection_;
    std::string key_field_;
    std::string name_;
    bool exists_ = false;
    /// Sheaf makes none, but users may.
    bool has_triggers_ = false;
    /// The paths of the indexed fields.
    std::vector<std::string> fields_;
    /// For each of them; null unless it has dots.
    std::vector<std::unique_ptr<DottedIndex>> dotted_;
    Statement select_;
    Statement insert_;
    Statement upsert_;
    Statement insert_run_;
    Statement upsert_run_;
    Statement update_;
    Statement delete_;
    /// Bound to a statement while that runs.
    std::vector<std::string> sort_keys_;
    std::string before_;
    std::string after_;
};

}  // namespace sheaf::sqlite
