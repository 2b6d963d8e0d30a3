// The columns that a plugin declares for a collection; see <sheaf/abi/columns.h>.
#pragma once

#include <sheaf/json.hpp>

#include <cstdint>
#include <string>
#include <vector>

namespace sheaf::cli {

struct DeclaredColumn {
    enum class Type : std::uint8_t { any, string, number, boolean, json };

    std::string name;
    Type type = Type::any;
    bool nullable = true;
    /// The column of the same collection that this one refers to, or empty.
    std::string parent;
};

/// Reads the answer of Store::columns.
std::vector<DeclaredColumn> read_declared_columns(Json answer);

}  // namespace sheaf::cli
