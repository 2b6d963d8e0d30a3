// Finds a structure's tables, or makes them on the first write.
#pragma once

#include "db/connection.hpp"
#include "db/format.hpp"
#include "db/names.hpp"

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

namespace sheaf::sqlite {

/// `pattern` with each `{role}` replaced by the identifier of the collection's table of that role.
std::string sql_for(std::string_view collection, std::string_view pattern);

/// Prepares such patterns.
struct Preparer {
    Statement operator()(std::string_view pattern) const {
        return connection.prepare(sql_for(collection, pattern));
    }

    Connection& connection;
    std::string_view collection;
};

/// The first column of the first row, unless that is missing or null.
std::optional<std::int64_t> first_integer(Rows&& rows);

// T holds the statements of one structure. It is made from a connection and a collection, and has
// a static `role`, that of its main table, and a static `schema(collection)`.
// What these two return lasts as long as a `Connection::local`.

/// Null if nothing has been written to the structure yet.
template <class T>
T* find_tables(Connection& connection, std::string_view collection) {
    auto& known = connection.local<std::map<std::string, T, std::less<>>>();
    if (const auto found = known.find(collection); found != known.end()) {
        return &found->second;
    }
    if (!connection.has_table(table_name(collection, T::role))) {
        return nullptr;
    }
    return &known.try_emplace(std::string(collection), connection, collection).first->second;
}

template <class T>
T& make_tables(Connection& connection, std::string_view collection) {
    if (auto* tables = find_tables<T>(connection, collection)) {
        return *tables;
    }
    stamp_file(connection);
    connection.execute(T::schema(collection));
    return *find_tables<T>(connection, collection);
}

}  // namespace sheaf::sqlite
