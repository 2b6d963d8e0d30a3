// A collection in a table or a view that the user made: its columns are the fields.
#pragma once

#include "mapped/conflicts.hpp"
#include "mapped/source.hpp"
#include "records/table.hpp"

namespace sheaf::sqlite {

/// Every write is read back, so its result shows what defaults, affinity and triggers made of it.
/// One that the table's triggers have kept from landing fails.
class MappedTable final : public Table {
public:
    MappedTable(Connection& connection, std::string_view collection, Layout layout,
                plugin::Host host);

    std::optional<std::string_view> find(std::string_view key) override;
    std::string_view insert(Transaction& transaction, const Operation& op) override;
    std::string_view upsert(Transaction& transaction, const Operation& op) override;
    std::optional<std::string_view> change(Transaction& transaction, const Operation& op) override;
    bool remove(Transaction& transaction, const Operation& op) override;

    // These are in mapped_query.cpp.

    void add_index(std::string_view field) override;
    [[nodiscard]] bool exists() const override { return true; }
    [[nodiscard]] std::string source() const override;
    std::string_view item_of(const Rows& row, int first) override;
    [[nodiscard]] std::string key_text() const override;
    std::string has_key(Parameters& parameters, std::vector<std::string> keys) const override;
    std::string sort_key_of(Parameters& parameters, std::string_view field) const override;
    std::string select_sql(Parameters& parameters, const plugin::Query& query,
                           std::string_view key_field, const std::string& label) override;
    Page page(const plugin::Query& query) override;
    [[nodiscard]] std::string columns() const override;

private:
    /// An item's value for each column, missing where it has none, and its `_sheaf_types`.
    struct Fields {
        std::vector<Json> values;
        Json notes;
    };

    [[nodiscard]] const Layout& layout() const noexcept { return source_.layout(); }
    [[nodiscard]] Fields fields_of(std::string_view item) const;
    /// `set`, or else `unchanged` if the stored value gives that very field.
    [[nodiscard]] Assignment assign(const Fields& fields, std::size_t at, Json stored,
                                    Assignment::Kind unchanged) const;
    std::string_view add_row(const Operation& op);
    /// Gives the row's key if the item has none.
    std::string insert_row(const std::vector<Assignment>& assignments);
    std::string_view update_row(const std::vector<Assignment>& assignments,
                                const Source::Found& row, std::string_view key);
    Statement& bind_write(Parameters& parameters, const std::string& sql);
    std::string_view read_back(std::string_view key);

    std::string collection_;
    // It remembers what it has found out about indexes, also while a query is put together.
    mutable Source source_;
    /// Whether the rows of the current query can share a key.
    bool has_mixed_keys_ = false;
    bool has_warned_of_null_keys_ = false;
};

}  // namespace sheaf::sqlite
