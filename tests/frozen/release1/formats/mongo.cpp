// A MongoDB database of format 1, restored into the server at SHEAF_TEST_MONGO_URI.
//
// mongo-1.jsonl is a database that release 1.0.0 wrote. Each line is a command in canonical
// Extended JSON, which inserts one of its documents or creates one of its indexes.
#include "effects.hpp"

#include <mongoc/mongoc.h>

#include <cstdlib>
#include <memory>

namespace frozen {
namespace {

std::string server_uri() {
    const char* uri = std::getenv("SHEAF_TEST_MONGO_URI");
    REQUIRE_MESSAGE(uri != nullptr, "SHEAF_TEST_MONGO_URI must name a replica set");
    return uri;
}

/// The sample in a database of its own, which is dropped afterwards.
class RestoredDatabase {
public:
    RestoredDatabase() {
        std::istringstream lines(read_sample("formats/mongo-1.jsonl"));
        for (std::string line; std::getline(lines, line);) {
            REQUIRE(run(line) == "ok");
        }
    }
    RestoredDatabase(const RestoredDatabase&) = delete;
    RestoredDatabase& operator=(const RestoredDatabase&) = delete;
    ~RestoredDatabase() { CHECK(run(R"({"dropDatabase":1})") == "ok"); }

    /// Runs a command without Sheaf, and gives "ok" or the server's complaint.
    [[nodiscard]] std::string run(const std::string& command) const {
        mongoc_init();
        const std::unique_ptr<mongoc_client_t, void (*)(mongoc_client_t*)> client(
            mongoc_client_new(uri_.c_str()), mongoc_client_destroy);
        bson_error_t error{};
        bson_t request;
        if (!client || !bson_init_from_json(&request, command.c_str(), -1, &error)) {
            return "a bad address or command";
        }
        const bool ok = mongoc_client_write_command_with_opts(client.get(), name_.c_str(), &request,
                                                              nullptr, nullptr, &error);
        bson_destroy(&request);
        return ok ? "ok" : error.message;
    }

    [[nodiscard]] sheaf::Config config() const {
        const Scratch unused;
        auto made = sqlite_config(unused);
        made.base_directory.clear();
        made.plugins = {{.name = "db",
                         .library = "mongo",
                         .options = R"({"uri":)" + sheaf::quote(uri_) + R"(,"database":)" +
                                    sheaf::quote(name_) + "}"}};
        return made;
    }

private:
    std::string uri_ = server_uri();
    std::string name_ = unique_name();
};

void check_records(const sheaf::Store& store) {
    const auto todos = store.collection("todos");
    CHECK(text(todos.find_first("a")) ==
          R"({"id":"a","done":false,"none":null,"owner":{"name":"Zoë"},"tags":["x",1]})");
    CHECK(text(todos.find_first("numbers")) ==
          R"({"id":"numbers","small":7,"large":9007199254740993,"real":0.1,)"
          R"("long":12345678901234567890123,"price":{"$numberDecimal":"19.90"}})");
    CHECK(text(todos.find_first("wrapped")) ==
          R"({"id":"wrapped","ref":{"$oid":"65a1b2c3d4e5f60718293a4b"},)"
          R"("at":{"$date":"2023-11-14T22:13:20.000Z"},)"
          R"("raw":{"$binary":{"base64":"AAEC","subType":"00"}}})");
    CHECK(text(todos.find_first("7")) == R"({"id":7,"n":1})");
    CHECK(text(todos.find_first(8)) == R"({"id":"8","n":1})");
    CHECK(text(todos.find_first("65a1b2c3d4e5f60718293a4c")) ==
          R"({"id":"65a1b2c3d4e5f60718293a4c"})");
    CHECK(keys(todos.find_many(sheaf::Query())) ==
          "65a1b2c3d4e5f60718293a4c 7 8 a numbers wrapped");
    CHECK(keys(todos.find_all_by("n", 1)) == "7 8");
    CHECK(outcome(todos.create(R"({"id":"7"})")) == "conflict");
    CHECK(text(store.collection("airports").find_first("OSL")) == R"({"iata":"OSL","runways":2})");

    const auto invoices = store.collection("invoices");
    CHECK(text(invoices.create("{}")) == R"({"id":"INV-000003"})");
    CHECK(keys(invoices.find_many(sheaf::Query())) == "INV-000001 INV-000002 INV-000003");
}

void check_dict(const sheaf::Dict& dict) {
    const sheaf::Timestamp distant{std::chrono::sys_days{std::chrono::year{2200} / 1 / 1}};
    const auto entries = dict.entries().next_page().get();
    REQUIRE(entries.size() == 2);
    CHECK(entries[0].key == "forever");
    CHECK(entries[0].value.text() == R"({"n": 1.50})");
    CHECK_FALSE(entries[0].expires.has_value());
    CHECK(entries[1].key == "later");
    CHECK((entries[1].expires == distant));
    CHECK(text(dict.get("expired")) == "nothing");
    dict.set("new", "1", 24h).get();
    CHECK(dict.size().get() == 3);
}

void check_list(const sheaf::List& list) {
    CHECK(text(list.slice(0)) == R"(1 2 "three" [4] 5)");
    list.prepend("0").get();
    list.insert(3, "2.5").get();
    list.push("6").get();
    CHECK(text(list.slice(0)) == R"(0 1 2 2.5 "three" [4] 5 6)");
}

void check_log(const sheaf::Log& log) {
    const sheaf::Timestamp start(1'700'000'000s);
    const auto entries = log.range({}).get();
    REQUIRE(entries.size() == 3);
    CHECK((entries[0].time == sheaf::Timestamp(-1s)));
    CHECK((entries[1].time == start));
    CHECK(entries[1].value.text() == R"({"load": 0.50})");
    CHECK((entries[2].time == start + 1us));
    CHECK((log.log("4", start).get() == start + 2us));
}

void check_blobs(const sheaf::Blobs& blobs) {
    std::string listed;
    for (const auto& info : blobs.entries()) {
        listed += info.key + " " + std::to_string(info.size) + " " + text(info.metadata) + ";";
    }
    CHECK(listed == R"(chunked 262145 {};empty 0 {};small 3 {"type": "raw"};)");
    CHECK(blobs.get("small").get().value().bytes == std::string("\0\xFF\n", 3));
    const bool is_whole =
        blobs.get("chunked").get().value().bytes == "<" + std::string(262'143, '\0') + ">";
    CHECK(is_whole);
}

}  // namespace

TEST_CASE_FIXTURE(RestoredDatabase, "a database of format 1 is read whole, and written to") {
    const auto store = sheaf::Store::open(config());
    check_records(store);
    check_dict(store.dict("sessions"));
    check_list(store.list("jobs"));
    check_log(store.log("metrics"));
    check_blobs(store.blobs("assets"));
    CHECK(text(store.documents("articles").items().next_page()) ==
          R"({"id":"plain","title":"rye"} {"id":"with-vector","title":"sourdough"})");
}

TEST_CASE_FIXTURE(RestoredDatabase, "its durable effects are listed and resumed") {
    check_stored_effects(config(), read_sample("formats/mongo-1.jsonl"));
}

TEST_CASE_FIXTURE(RestoredDatabase, "a database of a newer format is refused") {
    const auto stamp = [&](const std::string& version) {
        return run(R"({"update":"_sheaf.format","updates":[{"q":{},"u":{"$set":{"version":)" +
                   version + "}}}]}");
    };
    REQUIRE(stamp("1000000") == "ok");
    {
        const auto store = sheaf::Store::open(config());
        CHECK(outcome(store.collection("todos").find_first("a")) == "unsupported");
        CHECK(outcome(store.collection("todos").create(R"({"id":"new"})")) == "unsupported");
    }
    REQUIRE(stamp("1") == "ok");
    const auto store = sheaf::Store::open(config());
    CHECK(text(store.collection("todos").find_first("new")) == "nothing");
}

}  // namespace frozen
