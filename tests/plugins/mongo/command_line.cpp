// The sheaf command on this plugin.
#include "frame/database.hpp"

#include <sstream>

namespace sheaf::test::mongo {
namespace {

using namespace std::chrono_literals;

TEST_SUITE_BEGIN("mongo command line");

/// Two config files that differ only in their plugin.
struct Deployments : Site {
    Deployments() {
        configure("sqlite.yaml", "sqlite", "{path: app.db}");
        configure("mongo.yaml", "mongo", plugin_for(db.uri(), db.name()).options);
    }

    void configure(const std::string& file, const std::string& library,
                   const std::string& options) {
        files.write(file, R"(batching: true
collections:
  dict: {kind: dict}
  list: {kind: list}
  log: {kind: log}
  blobs: {kind: blobs}
  documents: {kind: documents}
  invoices: {sequence: "INV-{:06}"}
plugin_paths: [)" + quote((binary_dir() / "lib/sheaf").string()) +
                              "]\nplugins:\n  - name: db\n    library: " + library +
                              "\n    options: " + options + "\n");
    }

    /// Throws unless it exits with 0.
    std::string sheaf(const std::string& arguments) const {
        return shell("cd " + word(files.path().string()) + " && " +
                     word((binary_dir() / "bin/sheaf").string()) + " " + arguments);
    }

    Scratch files;
};

TEST_CASE_FIXTURE(Deployments, "data of every kind moves over from SQLite as the docs say") {
    const auto old = Store::open(files / "sqlite.yaml");
    old.collection("todos").create_many({R"({"id":7,"v":["é",{"a":0.5}]})", item("b", 2)}).get();
    old.dict("dict").set("a", "[1]", 1h).get();
    old.list("list").push("1").get();
    old.list("list").prepend(R"("first")").get();
    old.log("log").log("{}").get();
    old.blobs("blobs").put("a.bin", std::string("a\0b", 3)).get();
    old.documents("documents").index(item("d")).get();

    for (const std::string name : {"todos", "dict", "list", "log", "documents"}) {
        const auto exported = sheaf("export -c sqlite.yaml " + name);
        REQUIRE(exported.ends_with("\n"));
        files.write("rows.jsonl", exported);
        sheaf("import -c mongo.yaml " + name + " rows.jsonl");
        CHECK(sheaf("export -c mongo.yaml " + name) == exported);
    }
    sheaf("export -c sqlite.yaml blobs --output folder");
    sheaf("import -c mongo.yaml blobs folder");
    CHECK(store.blobs("blobs").get("a.bin").get().value().bytes == std::string("a\0b", 3));

    db.run(R"({"update":"_sheaf.counters","updates":[{"q":{"_id":"invoices"},
               "u":{"$max":{"last":{"$numberLong":"1041"}}},"upsert":true}]})");
    CHECK(store.collection("invoices").create("{}").get()["id"].string() == "INV-001042");
}

TEST_CASE_FIXTURE(Deployments, "sheaf run prints its results, and nothing of the driver's") {
    files.write("calls.jsonl", R"({"op":"create","collection":"todos","item":{"id":"a"}}
{"op":"find","collection":"todos","key":"z"}
)");
    CHECK(sheaf("run -c mongo.yaml calls.jsonl") ==
          "{\"ok\":true,\"item\":{\"id\":\"a\"}}\n{\"ok\":true,\"item\":null}\n");
}

TEST_CASE_FIXTURE(Deployments, "a server that hangs up on the driver's goodbye causes no warning") {
    const OwnServer server;
    run_command(server.uri(), "admin", R"({"configureFailPoint":"failCommand","mode":"alwaysOn",
        "data":{"appName":"sheaf","failCommands":["endSessions"],"closeConnection":true}})");
    configure("own.yaml", "mongo", plugin_for(server.uri(), "app").options);
    files.write("calls.jsonl", R"({"op":"delete","collection":"todos","key":"a"})");
    CHECK(sheaf("run -c own.yaml calls.jsonl 2>&1") ==
          "{\"ok\":true,\"item\":null}\n1 operation, 0 failed, 1 backend call\n");
}

TEST_CASE_FIXTURE(Deployments, "the plugin passes sheaf conform") {
    const auto report = sheaf("conform -c mongo.yaml 2>&1");
    CHECK_CONTAINS(report, " passed, 0 failed");
    std::istringstream lines(report);
    for (std::string line; std::getline(lines, line);) {
        if (line.starts_with("skip") && line.find("search") == std::string::npos) {
            CHECK_CONTAINS(line, "lifecycle hooks");
        }
    }
}

TEST_SUITE_END();

}  // namespace
}  // namespace sheaf::test::mongo
