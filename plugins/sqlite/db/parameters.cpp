#include "db/parameters.hpp"

#include <iterator>
#include <span>
#include <type_traits>
#include <utility>

namespace sheaf::sqlite {
namespace {

constexpr const char* list_type = "sheaf_values";

/// sheaf_nth(list, position)
void nth(sqlite3_context* context, int /*count*/, sqlite3_value** arguments) {
    const auto* list =
        static_cast<const std::vector<Value>*>(sqlite3_value_pointer(arguments[0], list_type));
    const auto position = static_cast<std::size_t>(sqlite3_value_int64(arguments[1]));
    if (list == nullptr || position >= list->size()) {
        return;
    }
    const auto& value = (*list)[position];
    if (const auto* integer = std::get_if<std::int64_t>(&value)) {
        sqlite3_result_int64(context, *integer);
    } else if (const auto* real = std::get_if<double>(&value)) {
        sqlite3_result_double(context, *real);
    } else if (const auto* text = std::get_if<std::string>(&value)) {
        sqlite3_result_text64(context, text->data(), text->size(), SQLITE_STATIC, SQLITE_UTF8);
    } else if (const auto* blob = std::get_if<OwnedBlob>(&value)) {
        return_blob(context, blob->bytes);
    }
}

}  // namespace

void bind_value(Statement& statement, int position, const Value& value) {
    std::visit(
        [&]<class T>(const T& held) {
            if constexpr (std::is_same_v<T, OwnedBlob>) {
                statement.bind(position, Blob{held.bytes});
            } else {
                statement.bind(position, held);
            }
        },
        value);
}

std::string Parameters::add(Value value) {
    entries_.emplace_back(std::move(value));
    return "?" + std::to_string(entries_.size());
}

std::string Parameters::add_one_of(std::vector<Value> values) {
    if (values.size() == 1) {
        return " = " + add(std::move(values.front()));
    }
    const auto count = add(std::int64_t{std::ssize(values)});
    entries_.emplace_back(std::move(values));
    return " IN (WITH RECURSIVE n(i) AS (SELECT 0 UNION ALL SELECT i + 1 FROM n LIMIT " + count +
           ") SELECT sheaf_nth(?" + std::to_string(entries_.size()) + ", i) FROM n)";
}

std::string Parameters::add_pointer(const void* pointer, const char* type) {
    entries_.emplace_back(Pointer{pointer, type});
    return "?" + std::to_string(entries_.size());
}

Statement& Parameters::bind(Connection& connection, std::string_view sql) {
    connection.define("sheaf_nth", 2, &nth);
    auto& statement = connection.cached(sql);
    int position = 0;
    const auto used = static_cast<std::size_t>(sqlite3_bind_parameter_count(statement.handle()));
    for (const auto& entry : std::span(entries_).first(used)) {
        if (const auto* value = std::get_if<Value>(&entry)) {
            bind_value(statement, ++position, *value);
        } else if (const auto* pointer = std::get_if<Pointer>(&entry)) {
            statement.bind_pointer(++position, pointer->address, pointer->type);
        } else {
            statement.bind_pointer(++position, &std::get<std::vector<Value>>(entry), list_type);
        }
    }
    return statement;
}

std::string_view bytes_of(sqlite3_value* value) noexcept {
    const auto* data = static_cast<const char*>(sqlite3_value_blob(value));
    if (data == nullptr) {
        return "";
    }
    return {data, static_cast<std::size_t>(sqlite3_value_bytes(value))};
}

void return_blob(sqlite3_context* context, std::string_view bytes) noexcept {
    sqlite3_result_blob64(context, bytes.data(), bytes.size(), SQLITE_TRANSIENT);
}

}  // namespace sheaf::sqlite
