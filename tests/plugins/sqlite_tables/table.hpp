// A fixture: the table or view t of a file, as the collection "t".
#pragma once

#include "plugins/sqlite/file.hpp"

#include <optional>
#include <string>

namespace sheaf::test {

struct UserTable : SqliteFile {
    /// `options` are further members of the plugin's options, each behind a comma.
    Collection map(const std::string& schema, const std::string& key = "id",
                   const std::string& options = "") {
        sql(schema);
        auto mapped = config(R"("explain":true,"tables":{"t":"t"})" + options);
        mapped.collections["t"].key = key;
        return store.emplace(Store::open(mapped)).collection("t");
    }

    /// All pages as one.
    [[nodiscard]] static Collection::Page read_all(const Collection& rows) {
        auto all = rows.find_page().get();
        while (!all.next.empty()) {
            const auto page = rows.find_page(all.next).get();
            all.items.insert(all.items.end(), page.items.begin(), page.items.end());
            all.omitted.insert(all.omitted.end(), page.omitted.begin(), page.omitted.end());
            all.next = page.next;
        }
        return all;
    }

    std::optional<Store> store;
};

/// "WITH n(i) ...", for the integers from 1 to `count`.
inline std::string numbers(int count) {
    return "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT " +
           std::to_string(count) + ") ";
}

}  // namespace sheaf::test
