#include "database.hpp"

#include <mongoc/mongoc.h>

#include <iostream>
#include <random>
#include <stdexcept>
#include <utility>

namespace sheaf::test::mongo {
namespace {

std::string without_spaces(Json value) {
    const bool named = value.type() == Json::Type::object;
    if (!named && value.type() != Json::Type::array) {
        return std::string(value.text());
    }
    std::string all;
    for (const auto& member : value) {
        all += all.empty() ? "" : ",";
        all += named ? std::string(member.name.text()) + ":" : "";
        all += without_spaces(member.value);
    }
    return named ? "{" + all + "}" : "[" + all + "]";
}

}  // namespace

std::string run_command(const std::string& uri, const std::string& database,
                        const std::string& command) {
    mongoc_init();
    const std::unique_ptr<mongoc_client_t, void (*)(mongoc_client_t*)> client(
        mongoc_client_new(uri.c_str()), mongoc_client_destroy);
    bson_t request;
    bson_error_t error{};
    if (!client || !bson_init_from_json(&request, command.c_str(), -1, &error)) {
        throw std::runtime_error("a bad address or command: " + std::string(error.message));
    }
    bson_t reply;
    const bool ok = mongoc_client_write_command_with_opts(client.get(), database.c_str(), &request,
                                                          nullptr, &reply, &error);
    const std::unique_ptr<char, void (*)(void*)> text(
        bson_as_canonical_extended_json(&reply, nullptr), bson_free);
    bson_destroy(&request);
    bson_destroy(&reply);
    if (!ok || Json(text.get())["writeErrors"].exists()) {
        throw std::runtime_error(command.substr(0, 100) + ": " + error.message + text.get());
    }
    return without_spaces(Json(text.get()));
}

PluginConfig plugin_for(const std::string& uri, const std::string& database,
                        const std::string& more) {
    return {
        .name = "db",
        .library = (binary_dir() / "lib/sheaf/sheaf_mongo.so").string(),
        .options = R"({"uri":)" + quote(uri) + R"(,"database":)" + quote(database) + more + "}"};
}

Database::Database(std::string uri) : uri_(std::move(uri)) {
    std::random_device random;
    name_ = "sheaf_test_" + std::to_string(random()) + "_" + std::to_string(random());
}

Database::~Database() {
    try {
        run(R"({"dropDatabase":1})");
    } catch (const std::exception& error) {
        std::cerr << "the database " << name_ << " is left behind: " << error.what() << '\n';
    }
}

void Database::insert(const std::string& collection, const std::string& documents) const {
    run(R"({"insert":)" + quote(collection) + R"(,"documents":[)" + documents + "]}");
}

std::string Database::dump(const std::string& collection) const {
    const auto reply =
        run(R"({"find":)" + quote(collection) + R"(,"sort":{"_id":1},"batchSize":100000})");
    return std::string(Json(reply).at_path("cursor.firstBatch").text());
}

std::size_t Database::count(const std::string& collection) const {
    const auto reply = run(R"({"count":)" + quote(collection) + R"(,"query":{}})");
    return std::stoul(Json(reply)["n"].begin()->value.string());
}

void Monitor::note(const LogMessage& message) {
    constexpr std::string_view prefix = "command ";
    const std::scoped_lock lock(mutex_);
    log_ += message.text;
    log_ += '\n';
    if (message.text.starts_with(prefix) && !message.text.starts_with("command listIndexes")) {
        commands_ += commands_.empty() ? "" : ", ";
        commands_ += message.text.substr(prefix.size());
    }
}

std::string Monitor::commands() {
    const std::scoped_lock lock(mutex_);
    return std::exchange(commands_, {});
}

std::string Monitor::log() {
    const std::scoped_lock lock(mutex_);
    return log_;
}

Config config_for(PluginConfig plugin, Monitor& monitor) {
    Config config{.batching = BatchingConfig{}, .plugins = {std::move(plugin)}};
    using enum CollectionKind;
    for (const auto kind : {dict, list, log, blobs, documents}) {
        config.collections[std::string(to_string(kind))].kind = kind;
    }
    config.collections["invoices"].sequence = "INV-{:06}";
    config.log = [&monitor](const LogMessage& message) { monitor.note(message); };
    return config;
}

void Site::warm_up() {
    auto bulk = store.bulk();
    for (const auto& collection : {todos, notes}) {
        bulk.add(collection.write("warm").insert("{}")).add(collection.write("warm").as_delete());
    }
    REQUIRE(summary(bulk.execute()) == "ok committed 2/0/2/0");
    monitor.commands();
}

std::string tally(const std::vector<Future<Item>>& futures) {
    std::vector<std::pair<std::string, int>> runs;
    for (const auto& future : futures) {
        const auto name = outcome(future);
        if (runs.empty() || runs.back().first != name) {
            runs.emplace_back(name, 0);
        }
        ++runs.back().second;
    }
    std::string all;
    for (const auto& [name, length] : runs) {
        all += (all.empty() ? "" : ", ") + std::to_string(length) + " " + name;
    }
    return all;
}

std::vector<Future<Item>> create_in_a_tick(const Store& store, const std::string& prefix,
                                           int count) {
    const auto todos = store.collection("todos");
    const auto tick = store.tick();
    std::vector<Future<Item>> futures;
    futures.reserve(static_cast<std::size_t>(count));
    for (int index = 0; index < count; ++index) {
        futures.push_back(todos.create(item(prefix + std::to_string(index), index)));
    }
    return futures;
}

}  // namespace sheaf::test::mongo
