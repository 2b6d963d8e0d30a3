// An empty database, a store on it, and a look at it that does not go through the plugin.
#pragma once

#include "process.hpp"

#include <suite/bulk/summary.hpp>
#include <support/checks.hpp>
#include <support/rig.hpp>

#include <sheaf/store.hpp>
#include <sheaf/structures.hpp>

#include <memory>
#include <mutex>
#include <string>
#include <vector>

namespace sheaf::test::mongo {

/// Runs a command through libmongoc. It and its reply are Extended JSON, the reply canonical and
/// without spaces. Throws if it fails.
std::string run_command(const std::string& uri, const std::string& database,
                        const std::string& command);

/// `more` is further members of the options, each behind a comma.
PluginConfig plugin_for(const std::string& uri, const std::string& database,
                        const std::string& more = "");

/// It has a name of its own, and is dropped at the end.
class Database {
public:
    explicit Database(std::string uri = setting("SHEAF_TEST_MONGO_URI"));
    Database(const Database&) = delete;
    Database& operator=(const Database&) = delete;
    ~Database();

    [[nodiscard]] const std::string& uri() const { return uri_; }
    [[nodiscard]] const std::string& name() const { return name_; }

    std::string run(const std::string& command) const { return run_command(uri_, name_, command); }
    /// `documents` are Extended JSON, with commas between them.
    void insert(const std::string& collection, const std::string& documents) const;
    /// An array of all its documents, by `_id`.
    [[nodiscard]] std::string dump(const std::string& collection) const;
    [[nodiscard]] std::size_t count(const std::string& collection) const;

private:
    std::string uri_;
    std::string name_;
};

/// What the driver's command monitoring and the plugin have logged.
class Monitor {
public:
    void note(const LogMessage& message);
    /// The commands since the last call, such as "find todos, insert todos". It leaves out
    /// listIndexes, which also depends on the time.
    std::string commands();
    [[nodiscard]] std::string log();

private:
    std::mutex mutex_;
    std::string commands_;
    std::string log_;
};

/// Batching is on. Each structure is declared under its kind's name, and "invoices" has a sequence.
Config config_for(PluginConfig plugin, Monitor& monitor);

/// A doctest fixture.
struct Site {
    Site() = default;
    /// The store reaches the server through `store_uri`.
    Site(const std::string& uri, const std::string& store_uri)
        : db(uri), store(Store::open(config_for(plugin(store_uri), monitor))) {}

    [[nodiscard]] PluginConfig plugin(const std::string& uri, const std::string& more = "") const {
        return plugin_for(uri, db.name(), R"(,"log_commands":true)" + more);
    }
    [[nodiscard]] Config config(const std::string& more = "") {
        return config_for(plugin(db.uri(), more), monitor);
    }
    /// Gets the checks that precede a first write to "todos" and "notes" out of the way.
    void warm_up();

    Database db;
    Monitor monitor;
    Store store = Store::open(config());
    Collection todos = store.collection("todos");
    Collection notes = store.collection("notes");
};

/// Waits, and shows the result as `show` does.
template <class T>
std::string answer(const Future<T>& future) {
    return show(future.try_get());
}

/// Waits, and gives the outcomes in runs, such as "3 ok, 1 conflict".
std::string tally(const std::vector<Future<Item>>& futures);

/// Creates the items "<prefix>0", "<prefix>1"... in one tick.
std::vector<Future<Item>> create_in_a_tick(const Store& store, const std::string& prefix,
                                           int count);

}  // namespace sheaf::test::mongo
