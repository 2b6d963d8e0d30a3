// Work on the server of tests/plugins/mongo/with-server. Writes have w=majority.
#include "callers.hpp"
#include "records.hpp"
#include "side.hpp"

#include <mongoc/mongoc.h>

#include <cstdlib>
#include <memory>
#include <stdexcept>
#include <utility>

namespace sheaf::bench {
namespace {

template <class T>
using Owned = std::unique_ptr<T, void (*)(T*)>;
/// By the name of the struct, since a template would drop the alignment of the typedef.
using Document = Owned<_bson_t>;

/// A collection through libmongoc alone, in a database that no earlier trial has used.
class DriverCollection {
public:
    explicit DriverCollection(const Trial& trial)
        : database_("bench_" + trial.folder.filename().string()) {
        const char* uri = std::getenv("SHEAF_TEST_MONGO_URI");
        if (uri == nullptr) {
            throw std::runtime_error("run this under tests/plugins/mongo/with-server mongod");
        }
        uri_ = uri;
        mongoc_init();
        client_.reset(mongoc_client_new(uri));
        if (!client_) {
            throw std::runtime_error("SHEAF_TEST_MONGO_URI is not valid");
        }
        collection_.reset(mongoc_client_get_collection(client_.get(), database_.c_str(), "items"));
    }

    [[nodiscard]] std::string plugin_options() const {
        return R"({"uri":)" + quote(uri_) + R"(,"database":)" + quote(database_) + "}";
    }

    void insert(const std::vector<Record>& records) {
        const auto options = parse(R"({"ordered":false,"writeConcern":{"w":"majority"}})");
        const Owned<mongoc_bulk_operation_t> bulk(
            mongoc_collection_create_bulk_operation_with_opts(collection_.get(), options.get()),
            &mongoc_bulk_operation_destroy);
        for (const auto& record : records) {
            const auto document = parse(record.item);
            require(mongoc_bulk_operation_insert_with_opts(bulk.get(), document.get(), nullptr,
                                                           &error_));
        }
        require(mongoc_bulk_operation_execute(bulk.get(), nullptr, &error_) != 0);
    }

    /// Runs a command on the database, and gives the reply as JSON.
    std::string command(std::string_view json) {
        bson_t received;
        const bool succeeded = mongoc_client_command_simple(
            client_.get(), database_.c_str(), parse(json).get(), nullptr, &received, &error_);
        const std::unique_ptr<char, decltype(&bson_free)> text(
            bson_as_relaxed_extended_json(&received, nullptr), &bson_free);
        bson_destroy(&received);
        require(succeeded);
        return text.get();
    }

    /// Gives the number of documents, and leaves nothing on the server.
    std::uint64_t count_and_drop() {
        const auto count = mongoc_collection_count_documents(collection_.get(), parse("{}").get(),
                                                             nullptr, nullptr, nullptr, &error_);
        require(count >= 0 && mongoc_collection_drop(collection_.get(), &error_));
        return static_cast<std::uint64_t>(count);
    }

private:
    Document parse(std::string_view json) {
        Document document(bson_new_from_json(reinterpret_cast<const uint8_t*>(json.data()),
                                             std::ssize(json), &error_),
                          &bson_destroy);
        require(document != nullptr);
        return document;
    }

    void require(bool succeeded) const {
        if (!succeeded) {
            throw std::runtime_error(error_.message);
        }
    }

    std::string database_;
    std::string uri_;
    bson_error_t error_{};
    Owned<mongoc_client_t> client_{nullptr, &mongoc_client_destroy};
    Owned<mongoc_collection_t> collection_{nullptr, &mongoc_collection_destroy};
};

// On both sides a first insert connects and creates the collection, before the time runs.

Report mongo_through_sheaf(const Trial& trial) {
    const auto records = records_of(trial.size);
    DriverCollection collection(trial);
    const auto store = Store::open(config_of("mongo", collection.plugin_options()));
    const auto items = store.collection("items");
    items.create(record_of(trial.size).item).get();
    const auto seconds = seconds_of([&] { create_in_one_tick(store, records); });
    return {trial.size, {seconds}, collection.count_and_drop()};
}

Report mongo_by_hand(const Trial& trial) {
    auto records = records_of(trial.size);
    for (auto& record : records) {
        // "id" becomes "_id", as it does in the plugin.
        record.item.insert(2, "_");
    }
    DriverCollection collection(trial);
    collection.insert({record_of(trial.size)});
    const auto seconds = seconds_of([&] { collection.insert(records); });
    return {trial.size, {seconds}, collection.count_and_drop()};
}

/// Documents with a date each, in no order, and an index on that.
void store_dated(DriverCollection& collection, std::size_t size) {
    std::vector<Record> records;
    for (std::size_t number = 0; number < size; ++number) {
        const auto time = std::to_string((number * 7919 % size) * 60'000);
        records.push_back({"", R"({"_id":)" + std::to_string(number) +
                                   R"(,"due":{"$date":{"$numberLong":")" + time + R"("}}})"});
        if (records.size() == 50'000 || number + 1 == size) {
            collection.insert(std::exchange(records, {}));
        }
    }
    collection.command(R"({"createIndexes":"items","indexes":[{"key":{"due":1},"name":"due"}]})");
}

/// `find` gives the sum of the keys. Its first runs warm both ends, and are not timed.
template <class Find>
Report time_top_ten(DriverCollection& collection, Find find) {
    const auto examined = [&collection] {
        const auto status = collection.command(R"({"serverStatus":1})");
        return Json(status).at_path("metrics.queryExecutor.scannedObjects").integer();
    };
    Report report{.operations = 1};
    const auto before = examined();
    report.check = find();
    report.examined = examined() - before;
    for (int sample = -200; sample < 200; ++sample) {
        const auto seconds = seconds_of([&] { report.check += find(); });
        if (sample >= 0) {
            report.seconds.push_back(seconds);
        }
    }
    report.check += collection.count_and_drop();
    return report;
}

Report top_ten_through_sheaf(const Trial& trial) {
    DriverCollection collection(trial);
    store_dated(collection, trial.size);
    const auto store = Store::open(config_of("mongo", collection.plugin_options()));
    return time_top_ten(collection, [items = store.collection("items")] {
        std::uint64_t sum = 0;
        for (const auto& item : items.find_many(Query().order_by("due").limit(10)).get()) {
            sum += static_cast<std::uint64_t>(item["id"].integer());
        }
        return sum;
    });
}

Report top_ten_by_hand(const Trial& trial) {
    DriverCollection collection(trial);
    store_dated(collection, trial.size);
    return time_top_ten(collection, [&collection] {
        const auto reply = collection.command(R"({"find":"items","sort":{"due":1},"limit":10})");
        std::uint64_t sum = 0;
        for (const auto& document : Json(reply)["cursor"]["firstBatch"]) {
            sum += static_cast<std::uint64_t>(document.value["_id"].integer());
        }
        return sum;
    });
}

/// Each call is a find among 10,000 records, or with `Writes` every tenth an update.
template <std::size_t Threads, bool Writes>
Report callers(const Trial& trial) {
    const auto records = records_of(10'000);
    DriverCollection collection(trial);
    const auto store = Store::open(config_of("mongo", collection.plugin_options()));
    const auto items = store.collection("items");
    std::vector<std::string> texts;
    texts.reserve(records.size());
    for (const auto& record : records) {
        texts.push_back(record.item);
    }
    items.create_many(texts).get();
    auto report = from_callers(store, Threads, trial.size, [&](std::size_t at) {
        const auto& key = records[at * 7919 % records.size()].key;
        const bool writes = Writes && (at / Threads + at) % 10 == 0;
        const auto item = writes ? items.update(key, R"({"seen":)" + std::to_string(at) + "}").get()
                                 : items.find_first(key).get().value();
        return item["id"].is_string(key) ? at : 0;
    });
    report.check += collection.count_and_drop();
    return report;
}

const AddSides mongo_sides({{"mongo", mongo_through_sheaf},
                            {"mongo-by-hand", mongo_by_hand},
                            {"mongo-top", top_ten_through_sheaf},
                            {"mongo-top-by-hand", top_ten_by_hand},
                            {"callers", callers<many_threads, false>},
                            {"callers-mixed", callers<many_threads, true>},
                            {"callers-one", callers<1, false>}});

}  // namespace
}  // namespace sheaf::bench
