// A store with one structure of each kind, and their contents as text.
#pragma once

#include <suite/backend.hpp>
#include <support/checks.hpp>

#include <sheaf/structures.hpp>

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace sheaf::test::structures {

using Vector = std::vector<float>;

/// Batching is on. Each kind is declared under its own name, and again with "2" and "3" added.
Config config_for(PluginConfig plugin);

struct Structures {
    std::unique_ptr<Backend> backend = new_backend();
    Store store = Store::open(config_for(backend->plugin()));
    Dict dict = store.dict("dict");
    List list = store.list("list");
    Log log = store.log("log");
    Blobs blobs = store.blobs("blobs");
    Documents documents = store.documents("documents");
};

constexpr Timestamp at(std::int64_t microseconds) {
    return Timestamp(std::chrono::microseconds(microseconds));
}

/// {"id":"<key>","text":"<text>"}
std::string document(std::string_view key, std::string_view text);

// Entries are separated by spaces.

std::string shown(const std::optional<Value>& value);
std::string shown(const std::vector<Value>& values);
std::string shown(const std::vector<LogEntry>& entries);
/// The keys.
std::string shown(const Future<std::vector<Hit>>& hits);

/// key=value, and @expiry if there is one.
std::string contents(const Dict& dict);
std::string contents(const List& list);
/// time=value
std::string contents(const Log& log);
/// key=bytes, then the metadata.
std::string contents(const Blobs& blobs);
std::string contents(const Documents& documents);

}  // namespace sheaf::test::structures
