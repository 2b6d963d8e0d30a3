#include "file.hpp"

#include <sqlite3.h>

#include <stdexcept>
#include <utility>

namespace sheaf::test {

Sql::Sql(const std::filesystem::path& file) {
    sqlite3* handle = nullptr;
    const int result = sqlite3_open(file.string().c_str(), &handle);
    handle_.reset(handle, &sqlite3_close_v2);
    if (result != SQLITE_OK) {
        throw std::runtime_error(sqlite3_errstr(result));
    }
    sqlite3_busy_timeout(handle, 30'000);
}

std::string Sql::operator()(const std::string& statements) const {
    std::string rows;
    const auto add_row = [](void* target, int count, char** values, char** /*names*/) {
        auto& out = *static_cast<std::string*>(target);
        out += out.empty() ? "" : " ";
        for (int column = 0; column < count; ++column) {
            out.append(column > 0 ? "|" : "").append(values[column] ? values[column] : "NULL");
        }
        return 0;
    };
    if (sqlite3_exec(handle_.get(), statements.c_str(), add_row, &rows, nullptr) != SQLITE_OK) {
        throw std::runtime_error(sqlite3_errmsg(handle_.get()));
    }
    return rows;
}

Config SqliteFile::config(const std::string& options) {
    auto made = sqlite_config(path, options);
    made.log = [this](const LogMessage& message) {
        if (message.text.starts_with("query plan")) {
            const std::scoped_lock lock(mutex_);
            plans_.emplace_back(message.text);
        }
    };
    return made;
}

Store SqliteFile::open(const std::string& options) {
    return Store::open(config(options));
}

int SqliteFile::new_commits() {
    // After a header of 32 bytes, each page has one of 24. Its second word is 0 but at a commit.
    const auto frame = 24 + std::stoul(sql("PRAGMA page_size"));
    const auto file = path.string() + "-wal";
    const auto log = std::filesystem::exists(file) ? read_file(file) : "";
    int commits = 0;
    for (std::size_t at = 32; at + frame <= log.size(); at += frame) {
        const bool is_current = log.compare(at + 8, 8, log, 16, 8) == 0;
        commits += is_current && log.substr(at + 4, 4) != std::string(4, '\0') ? 1 : 0;
    }
    return commits - std::exchange(commits_, commits);
}

std::vector<std::string> SqliteFile::new_plans() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(plans_, {});
}

Config sqlite_config(const std::filesystem::path& file, const std::string& options) {
    return {.batching = BatchingConfig{},
            .plugins = {{.name = "db",
                         .library = SHEAF_SQLITE_PLUGIN,
                         .options = R"({"synchronous":"off","path":)" + quote(file.string()) +
                                    (options.empty() ? "" : ",") + options + "}"}}};
}

std::map<std::string, std::string> files_of(const Scratch& folder) {
    std::map<std::string, std::string> files;
    for (const auto& file : std::filesystem::directory_iterator(folder.path())) {
        files[file.path().filename().string()] = read_file(file.path());
    }
    return files;
}

std::string record(const std::string& key, int n, std::size_t padding) {
    return R"({"id":)" + quote(key) + R"(,"n":)" + std::to_string(n) +
           (padding > 0 ? R"(,"pad":")" + std::string(padding, 'x') + "\"}" : "}");
}

std::string keys_of(const std::vector<Item>& items) {
    std::string keys;
    for (const auto& item : items) {
        keys += (keys.empty() ? "" : " ") + Key(item["id"]).text();
    }
    return keys;
}

}  // namespace sheaf::test
