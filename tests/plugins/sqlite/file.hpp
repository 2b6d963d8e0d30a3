// A database file, seen through the plugin and, as any other program would, through SQL.
#pragma once

#include <support/checks.hpp>
#include <support/files.hpp>

#include <sheaf/store.hpp>

#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

struct sqlite3;

namespace sheaf::test {

/// A connection of the test's own.
class Sql {
public:
    explicit Sql(const std::filesystem::path& file);

    /// Runs statements. Gives their rows as "a|b c|d", or throws with SQLite's words.
    std::string operator()(const std::string& statements) const;

private:
    std::shared_ptr<sqlite3> handle_;
};

/// A doctest fixture. The connection `sql` is open throughout, so the log is never taken away.
class SqliteFile {
public:
    /// `options` are further members of the plugin's options, as JSON text.
    [[nodiscard]] Config config(const std::string& options = "");
    [[nodiscard]] Store open(const std::string& options = "");

    /// How many transactions have been committed to the log since last time.
    int new_commits();
    /// The lines that `explain` has logged since last time.
    std::vector<std::string> new_plans();

    Scratch folder;
    std::filesystem::path path = folder / "test.db";
    Sql sql{path};

private:
    int commits_ = 0;
    std::mutex mutex_;
    std::vector<std::string> plans_;
};

/// A store with batching on, whose one plugin has that file.
Config sqlite_config(const std::filesystem::path& file, const std::string& options = "");

/// The bytes of each file, by name. On POSIX, this drops the process's locks on them.
std::map<std::string, std::string> files_of(const Scratch& folder);

/// {"id":"<key>","n":<n>}, with `padding` more bytes in a field "pad".
std::string record(const std::string& key, int n = 0, std::size_t padding = 0);
/// The items' keys, with a space between them.
std::string keys_of(const std::vector<Item>& items);

}  // namespace sheaf::test
