// The columns that a plugin declares for a collection; see <sheaf/abi/columns.h>.
#pragma once

#include <sheaf/json.hpp>

#include <cstdint>
#include <string>
#include <vector>

namespace sheaf::cli {

/// A foreign key into the same collection.
struct Link {
    std::vector<std::string> columns;
    /// What each of them refers to.
    std::vector<std::string> targets;
};

struct DeclaredColumn {
    enum class Type : std::uint8_t { any, string, number, boolean, json };

    std::string name;
    Type type = Type::any;
    bool nullable = true;
    /// Those that start with this column.
    std::vector<Link> links;
    bool generated = false;
};

/// Reads the answer of Store::columns.
std::vector<DeclaredColumn> read_declared_columns(Json answer);

}  // namespace sheaf::cli
