// What the frozen tests share. The build defines three paths: FROZEN_FOLDER, this folder;
// FROZEN_BUNDLED_PLUGINS, the folder of Sheaf's plugins; and FROZEN_SDK_PLUGIN, sdk/plugin.cpp's
// library.
#pragma once

#include <sheaf/sheaf.hpp>

#include <doctest/doctest.h>

#include <chrono>
#include <filesystem>
#include <fstream>
#include <optional>
#include <random>
#include <sstream>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

namespace frozen {

using namespace std::chrono_literals;
using sheaf::ErrorCode;
using sheaf::Hook;
using sheaf::OpType;
using sheaf::plugin::Call;

/// How long a test waits for an event before it fails.
inline constexpr auto deadline = 60s;

inline std::string unique_name() {
    std::random_device random;
    return "sheaf_test_" + std::to_string(random()) + "_" + std::to_string(random());
}

/// A temporary folder.
class Scratch {
public:
    Scratch() { std::filesystem::create_directories(path_); }
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;
    ~Scratch() {
        std::error_code ignored;
        std::filesystem::remove_all(path_, ignored);
    }

    [[nodiscard]] const std::filesystem::path& path() const { return path_; }

private:
    std::filesystem::path path_ = std::filesystem::temp_directory_path() / unique_name();
};

inline std::string read_sample(std::string_view name) {
    const std::ifstream file(std::filesystem::path(FROZEN_FOLDER) / name, std::ios::binary);
    REQUIRE(file.is_open());
    std::ostringstream content;
    content << file.rdbuf();
    return content.str();
}

/// A store on the SQLite file app.db, with batching, a sequence and one of each structure.
inline sheaf::Config sqlite_config(const Scratch& folder) {
    auto config = sheaf::Config::parse(R"(
batching: true
collections:
  airports: {key: iata}
  invoices: {sequence: "INV-{:06}"}
  sessions: {kind: dict}
  jobs: {kind: list}
  metrics: {kind: log}
  assets: {kind: blobs}
  articles: {kind: documents}
plugins:
  - {name: db, library: sqlite, options: {path: app.db, synchronous: "off"}}
)",
                                       folder.path() / "app.yaml");
    config.plugin_paths = {FROZEN_BUNDLED_PLUGINS};
    return config;
}

struct SqliteStore {
    Scratch folder;
    sheaf::Store store = sheaf::Store::open(sqlite_config(folder));
    sheaf::Collection todos = store.collection("todos");
};

/// "ok", or the name of the error's code.
template <class T>
std::string outcome(const sheaf::Result<T>& result) {
    return result ? "ok" : std::string(to_string(result.error().code()));
}

template <class T>
std::string outcome(const sheaf::Future<T>& future) {
    return outcome(future.try_get());
}

/// The name of the code that `action` throws, or "ok".
template <class Action>
std::string thrown(const Action& action) {
    try {
        static_cast<void>(action());
        return "ok";
    } catch (const sheaf::Error& error) {
        return std::string(to_string(error.code()));
    }
}

/// The JSON text of an item or a value, "nothing" for none, and texts with spaces for several.
inline std::string text(const sheaf::Item& item) {
    return std::string(item.text());
}

inline std::string text(const sheaf::Value& value) {
    return std::string(value.text());
}

template <class T>
std::string text(const std::optional<T>& found) {
    return found ? text(*found) : "nothing";
}

template <class T>
std::string text(const std::vector<T>& all) {
    std::string joined;
    for (const auto& one : all) {
        joined += joined.empty() ? "" : " ";
        joined += text(one);
    }
    return joined;
}

template <class T>
std::string text(const sheaf::Future<T>& future) {
    return text(future.get());
}

/// The items' keys, with spaces between them.
inline std::string keys(const sheaf::Future<std::vector<sheaf::Item>>& future) {
    std::string joined;
    for (const auto& item : future.get()) {
        joined += joined.empty() ? "" : " ";
        joined += item["id"].key_text().value_or("?");
    }
    return joined;
}

/// The counts as "inserted/updated/deleted/skipped".
inline std::string counts(const sheaf::BulkResult& result) {
    const sheaf::BulkCounts& all = result.operations;
    return std::to_string(all.inserted) + "/" + std::to_string(all.updated) + "/" +
           std::to_string(all.deleted) + "/" + std::to_string(all.skipped);
}

inline bool contains(std::string_view whole, std::string_view part) {
    return whole.find(part) != std::string_view::npos;
}

}  // namespace frozen
