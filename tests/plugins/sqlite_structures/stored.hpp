// The five structures in a file that the test also reads through SQL.
#pragma once

#include <plugins/sqlite/file.hpp>
#include <suite/structures/fixture.hpp>

namespace sheaf::test::structures {

/// `options` are further members of the plugin's options.
inline Store open_on(const std::filesystem::path& file, const std::string& options = "") {
    return Store::open(config_for(sqlite_config(file, options).plugins.front()));
}

struct Stored : SqliteFile {
    [[nodiscard]] int rows(const std::string& table) const {
        return std::stoi(sql("SELECT count(*) FROM \"sheaf:" + table + '"'));
    }
};

}  // namespace sheaf::test::structures
