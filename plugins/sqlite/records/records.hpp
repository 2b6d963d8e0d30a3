// Which table holds which collection.
#pragma once

#include "mapped/layout.hpp"
#include "records/document_index.hpp"
#include "records/table.hpp"

#include <sheaf/sdk/option.hpp>

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <string>
#include <string_view>

namespace sheaf::sqlite {

/// Once the plugin is set up, it is safe from any thread.
class Records {
public:
    explicit Records(const plugin::Setup& setup);

    void set_document_index(DocumentIndex* documents) noexcept { documents_ = documents; }

    /// The table of the operation's collection. Ask again for each operation.
    Table& table(Connection& connection, const plugin::Operation& op) const;

    [[nodiscard]] bool is_mapped(std::string_view collection) const {
        return mapped_.contains(collection);
    }
    [[nodiscard]] bool any_mapped() const noexcept { return !mapped_.empty(); }
    /// Logs how SQLite will run a query, if the option `explain` is on.
    void explain(Connection& connection, const std::string& sql) const;

    /// A table that the caller keeps. Throws `config` if one of the user's cannot be used.
    std::unique_ptr<Table> open(Connection& connection, std::string_view collection,
                                std::string_view key_field, DocumentIndex* documents) const;

private:
    void warn_of_unlisted_table(Connection& connection, std::string_view collection) const;

    plugin::Host host_;
    bool explains_ = false;
    /// The user's table for a collection.
    std::map<std::string, Mapping, std::less<>> mapped_;
    DocumentIndex* documents_ = nullptr;
    mutable std::mutex mutex_;
    mutable std::set<std::string> warned_of_;
};

}  // namespace sheaf::sqlite
