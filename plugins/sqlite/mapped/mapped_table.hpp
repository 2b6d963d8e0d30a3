// A collection in a table that the user made: its columns are the fields.
#pragma once

#include "mapped/layout.hpp"
#include "records/table.hpp"

#include <sheaf/sdk/setup.hpp>

namespace sheaf::sqlite {

/// Every write is read back, so its result shows what defaults, affinity and triggers made of it.
/// No statement has an ON CONFLICT clause, which would override those of the user's triggers.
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
    std::string order_of(Parameters& parameters, std::string_view field) const override;
    std::string narrow(Parameters& parameters, const plugin::Condition& condition) const override;
    std::string narrow_page(Parameters& parameters, const std::optional<std::string>& after,
                            std::int64_t count) const override;

private:
    /// An item's value for each column; missing where it has none.
    using Fields = std::vector<Json>;

    [[nodiscard]] Fields fields_of(std::string_view item) const;
    bool contains(std::string_view key);
    std::string_view add_row(const Operation& op);
    void update_row(Parameters& parameters, const std::string& assignments, std::string_view key);
    std::string_view read_back(std::string_view key);
    [[nodiscard]] std::string is_key(const std::string& parameter) const;

    Connection* connection_;
    std::string collection_;
    Layout layout_;
    plugin::Host host_;
    Statement select_;
    Statement contains_;
    Statement delete_;
    std::string item_;
};

}  // namespace sheaf::sqlite
