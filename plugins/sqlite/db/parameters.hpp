// Values for a statement whose text is put together at run time.
#pragma once

#include "db/connection.hpp"

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace sheaf::sqlite {

struct OwnedBlob {
    std::string bytes;
};

using Value = std::variant<std::nullptr_t, std::int64_t, double, std::string, OwnedBlob>;

void bind_value(Statement& statement, int position, const Value& value);

/// Each `add` gives the SQL that stands for the value. Several statements may share the values.
class Parameters {
public:
    std::string add(Value value);
    /// " = ?" or " IN (...)". However many the values are, they take two parameters.
    std::string add_one_of(std::vector<Value> values);
    /// See Statement::bind_pointer.
    std::string add_pointer(const void* pointer, const char* type);

    /// The statement, cached and bound. This object must outlive the run.
    Statement& bind(Connection& connection, std::string_view sql);

private:
    struct Pointer {
        const void* address;
        const char* type;
    };

    std::vector<std::variant<Value, std::vector<Value>, Pointer>> entries_;
};

/// For SQL functions: an argument's TEXT or BLOB, and a result that is a BLOB.
std::string_view bytes_of(sqlite3_value* value) noexcept;
void return_blob(sqlite3_context* context, std::string_view bytes) noexcept;

}  // namespace sheaf::sqlite
