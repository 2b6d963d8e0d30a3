// SQLite as a careful programmer would use it without Sheaf.
#pragma once

#include "records.hpp"
#include "side.hpp"

#include <memory>

struct sqlite3;
struct sqlite3_stmt;

namespace sheaf::bench {

/// Has the plugin make the file and the table "items", so that all sides start from one schema.
void create_schema(const Trial& trial, CollectionKind kind);
/// How many rows that table holds, by a connection of its own.
std::uint64_t stored_rows(const Trial& trial, CollectionKind kind);

/// A connection with the plugin's settings, and one prepared insert.
class ByHand {
public:
    /// `kind` is records or dict.
    ByHand(const Trial& trial, CollectionKind kind);

    void execute(const char* sql) const;
    /// Outside a transaction, it is one.
    void insert(const Record& record) const;

private:
    std::shared_ptr<sqlite3> connection_;
    std::shared_ptr<sqlite3_stmt> insert_;
};

/// Runs statements on the trial's file, which is created if need be.
void run_sql(const Trial& trial, const std::string& sql);

/// One prepared query, on a connection with the plugin's cache size.
class SelectByHand {
public:
    SelectByHand(const Trial& trial, const std::string& sql);

    /// A copy of every cell, as text.
    [[nodiscard]] std::vector<std::vector<std::string>> rows() const;

private:
    std::shared_ptr<sqlite3> connection_;
    std::shared_ptr<sqlite3_stmt> select_;
};

}  // namespace sheaf::bench
