// Indexes on names with dots, and the step from format 1 to format 2 that they can need.
#include "file.hpp"

#include <sheaf/bulk.hpp>
#include <sheaf/structures.hpp>

namespace sheaf::test {
namespace {

constexpr const char* iris_index = R"("indexes":{"iris":["sepal.length"]})";

struct Dotted : SqliteFile {
    void restore(const std::string& dump) const {
        sql(read_file(source_dir() / "tests/plugins/sqlite" / dump));
        sql("PRAGMA writable_schema = RESET");
    }

    Store start(const std::string& options = R"("explain":true)") {
        auto all = config(options);
        all.collections["notes"].kind = CollectionKind::documents;
        return Store::open(all);
    }

    [[nodiscard]] std::string format() const { return sql(R"(SELECT * FROM "sheaf:format")"); }

    /// Release 1 indexes a record that has nothing at the path as null.
    void write_as_release_1(const std::string& key, const std::string& member) const {
        sql(R"(INSERT INTO "sheaf:iris:records" VALUES (NULL, ')" + key + R"(', '{"id":")" + key +
            R"(",)" + member + "}', x'00')");
    }

    bool used_index() { return new_plans().back().find(":field:") != std::string::npos; }

    /// What the frozen files hold.
    static void check_answers(const Store& store) {
        const auto iris = store.collection("iris");
        CHECK(keys_of(store.collection("pets").find_all_by("owner.name", "Ann").get()) == "rex");
        CHECK(keys_of(iris.find_many(Query().order_by("sepal.length")).get()) ==
              "none nested both flat escaped");
        CHECK(keys_of(iris.find_all_by("sepal.length", nullptr).get()) == "none");
        CHECK(keys_of(iris.find_all_by("sepal.length", 5.1).get()) == "both flat");
        CHECK(store.documents("notes").search("โรงเรียน").get().at(0).key == "long");
    }
};

}  // namespace

TEST_CASE_FIXTURE(Dotted, "format 1: names with dots are found, and a write upgrades the file") {
    restore("format-1-dotted.sql");
    const auto store = start();
    check_answers(store);
    CHECK_FALSE(used_index());
    CHECK(format() == "1");

    SUBCASE("unless it is rolled back") {
        const auto session = store.session();
        const auto iris = store.collection("iris");
        REQUIRE(session.bulk().add(iris.write().insert(record("new"))).execute().get().ok);
        session.rollback().get();
        CHECK(outcome(iris.create(record("none"))) == "conflict");
        CHECK(format() == "1");
        check_answers(store);
    }
    // Release 1 looks at the format again when this number changes.
    const auto schema_version = sql("PRAGMA schema_version");
    store.collection("iris").upsert(R"({"id":"none"})").get();
    CHECK(format() == "2");
    CHECK(sql("PRAGMA schema_version") != schema_version);
    check_answers(store);
    CHECK(used_index());
    CHECK(sql("PRAGMA integrity_check") == "ok");
}

TEST_CASE_FIXTURE(Dotted, "format 2: the frozen file opens whole") {
    restore("format-2.sql");
    check_answers(start());
    CHECK(used_index());
}

TEST_CASE("an upgraded file has the frozen file's schema and indexes, or else a new format") {
    Dotted upgraded;
    upgraded.restore("format-1-dotted.sql");
    upgraded.start(iris_index);
    // For the script freeze-format.
    const auto sample = binary_dir() / "tests/sqlite-sample.db";
    std::filesystem::remove(sample);
    upgraded.sql("VACUUM INTO '" + sample.string() + "'");

    const Dotted frozen;
    frozen.restore("format-2.sql");
    const auto* stored = R"(SELECT type, name, sql FROM sqlite_schema ORDER BY name;
        SELECT * FROM "sheaf:format";
        SELECT key, item, hex("field:sepal.length") FROM "sheaf:iris:records";
        SELECT key, item, hex("field:owner.name") FROM "sheaf:pets:records")";
    CHECK(upgraded.sql(stored) == frozen.sql(stored));
}

TEST_CASE_FIXTURE(Dotted, "a file keeps format 1 until an index holds a member with dots") {
    const auto store = start(std::string(iris_index) + R"(,"explain":true)");
    const auto iris = store.collection("iris");
    iris.create(R"({"id":"nested","sepal":{"length":1},"sepal.length":2})").get();
    iris.create(R"({"id":"null","sepal.length":null,"petal.length":3})").get();
    CHECK(keys_of(iris.find_all_by("petal.length", 3).get()) == "null");
    CHECK(format() == "1");

    SUBCASE("by an update") {
        iris.update("null", R"({"sepal.length":4})").get();
    }
    SUBCASE("by one of many upserts") {
        auto tick = store.tick();
        for (int n = 0; n < 64; ++n) {
            iris.upsert(n == 40 ? R"({"id":"null","sepal.length":4})" : record(std::to_string(n)));
        }
        tick.end();
        iris.find_first("63").get();
    }
    SUBCASE("by a new index") {
        start(R"("indexes":{"iris":["petal.length"]})");
        CHECK(format() == "2");
        iris.update("null", R"({"sepal.length":4})").get();
    }
    CHECK(format() == "2");
    CHECK(keys_of(iris.find_all_by("sepal.length", 4).get()) == "null");
    CHECK(used_index());
}

TEST_CASE_FIXTURE(Dotted, "a member with dots that release 1 writes meanwhile is found") {
    const auto store = start(std::string(iris_index) + R"(,"explain":true)");
    const auto iris = store.collection("iris");
    const auto* suspects = "SELECT name FROM sqlite_schema WHERE name GLOB '*:dotted:*'";
    SUBCASE("among few records without the field") {
        iris.create("{}").get();
        CHECK(sql(suspects).empty());
    }
    SUBCASE("among many, which queries do not have to read") {
        iris.create_many(std::vector<std::string>(200, "{}")).get();
        CHECK(sql(suspects) == "sheaf:iris:dotted:sepal.length");
    }
    CHECK(iris.find_all_by("sepal.length", 4).get().empty());
    CHECK(used_index());

    write_as_release_1("escaped", R"("\u0073epal.length":4)");
    CHECK(keys_of(iris.find_all_by("sepal.length", 4).get()) == "escaped");
    write_as_release_1("plain", R"("sepal.length":4)");
    CHECK(format() == "1");
    start(iris_index);
    CHECK(format() == "2");
    CHECK(sql(suspects).empty());
    CHECK(keys_of(iris.find_all_by("sepal.length", 4).get()) == "escaped plain");
    CHECK(used_index());
}

}  // namespace sheaf::test
