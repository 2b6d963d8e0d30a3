// Conditions as a MongoDB filter.
//
// MongoDB looks into arrays, and knows no JSON operand that stands for several types, so its
// answers differ from Sheaf's. A filter therefore only narrows down the candidates: it passes every
// document for which the conditions hold and perhaps a few more. Users' values are only ever
// operands, and a field that is no safe path narrows nothing down.
#pragma once

#include "driver/connection.hpp"
#include "queries/condition.hpp"

#include <map>
#include <string>
#include <vector>

namespace sheaf::mongo {

/// The documents of one collection that meet some conditions.
class Filter {
public:
    /// It borrows the first two, and may ask the server about the collection's indexes.
    Filter(Connection& connection, const Layout& layout, std::vector<Condition> conditions);

    [[nodiscard]] const Layout& layout() const noexcept { return layout_; }
    [[nodiscard]] const std::vector<Condition>& conditions() const noexcept { return conditions_; }
    [[nodiscard]] bool holds(const Value& document) const;
    /// The ranks that the field can have where the conditions hold.
    [[nodiscard]] Ranks ranks_of(const Field& field) const;
    /// It errs towards yes, and asks the server once for each path.
    bool may_have_arrays(const std::string& path);

    /// Visits the candidates that also pass `narrowing`. Test them with `holds`.
    void find(const Value& narrowing, FindOptions options, const Connection::Visitor& visit) const;
    [[nodiscard]] Connection& connection() const noexcept { return connection_; }

private:
    [[nodiscard]] Bson translate(const MayHaveArrays& may_have_arrays) const;

    Connection& connection_;
    const Layout& layout_;
    std::vector<Condition> conditions_;
    Bson for_server_;
    std::map<std::string, bool> arrays_;
};

std::vector<Condition> read_conditions(const Layout& layout, const plugin::Query& query);

}  // namespace sheaf::mongo
