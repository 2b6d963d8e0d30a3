// What the kinds of structure have in common.
//
// A value is stored as its JSON text, so it comes back byte for byte. Each single call changes one
// document with one atomic command, and so needs no transaction.
#pragma once

#include "driver/connection.hpp"

#include <sheaf/plugin.hpp>

#include <span>
#include <string>
#include <vector>

namespace sheaf::mongo {

using Operations = std::span<const plugin::Operation>;

/// One collection, for the length of one call.
class Structure {
public:
    Structure(Connection& connection, std::string collection)
        : connection_(connection), collection_(std::move(collection)) {}
    Structure(const Structure&) = delete;
    Structure& operator=(const Structure&) = delete;
    virtual ~Structure() = default;

    /// Resolves the first operation, and those behind it that can share its commands. Gives how
    /// many that was, at least 1. If it throws, the error is the first operation's.
    virtual std::size_t serve(Operations ops) = 0;
    /// Applies the writes in one transaction, and gives the number that answers each.
    virtual std::vector<std::int64_t> commit(Operations writes) = 0;

protected:
    [[nodiscard]] Connection& connection() const noexcept { return connection_; }
    [[nodiscard]] const std::string& collection() const noexcept { return collection_; }

    /// Inserts the documents in order, and gives how many landed ahead of one whose `_id` someone
    /// else has taken. In a transaction that is a transient failure. If it is not known which
    /// landed, the operations, of which there is one for each document, get that error.
    [[nodiscard]] std::size_t insert_until_taken(std::span<const Bson> documents,
                                                 Operations ops) const;
    /// Waits before another try at a place that someone else took. Throws if time has run out.
    void back_off(int attempt) const;

private:
    Connection& connection_;
    std::string collection_;
};

/// The first operation, and those behind it for as long as they have one of these types and fit.
Operations leading_run(Operations ops, std::initializer_list<OpType> types);

/// Whether the operation's item fits in a document, and the error if it does not.
[[nodiscard]] bool fits(const plugin::Operation& op) noexcept;
Error value_too_large();
/// The operation's item. Throws that error.
std::string_view value_of(const plugin::Operation& op);

/// Collects the rows of a result from stored documents.
class Rows {
public:
    /// Throws `backend` for a document that is no entry of a structure.
    void add(const Value& document, std::string_view key = {}, std::int64_t number = 0);
    void reverse();
    /// `bytes` go with the first row.
    void resolve(const plugin::Operation& op, std::optional<std::string_view> bytes = {}) const;

private:
    struct Row {
        std::string key;
        std::string value;
        std::int64_t number;
    };

    std::vector<Row> rows_;
};

[[noreturn]] void refuse_operation(const plugin::Operation& op);

}  // namespace sheaf::mongo
