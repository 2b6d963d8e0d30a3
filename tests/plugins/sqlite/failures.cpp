// An operation that fails leaves no trace, whatever triggers and conflict clauses do.
#include "file.hpp"

#include <sheaf/bulk.hpp>
#include <sheaf/structures.hpp>

#include <array>

namespace sheaf::test {
namespace {

/// What a trigger may do to refuse a row. The table `guarded` holds 1.
constexpr auto refusals = std::to_array<const char*>({
    "SELECT * FROM json_each('not json')",
    "INSERT INTO audit(n) VALUES (1); SELECT abs(-9223372036854775807 - 1)",
    "SELECT RAISE(ABORT, 'no')",
    "SELECT RAISE(FAIL, 'no')",
    "INSERT INTO audit(n) VALUES (1); SELECT RAISE(ROLLBACK, 'no')",
    "INSERT INTO guarded(fails) VALUES (2), (1)",
    "INSERT INTO guarded(rolls_back) VALUES (2), (1)",
    "INSERT INTO guarded(deferred) VALUES (404)",
});

enum class Way : std::uint8_t { alone, batch, bulk, loose_bulk, session };

struct Guarded : SqliteFile {
    Guarded() {
        sql("CREATE TABLE t (id TEXT PRIMARY KEY, n INT);"
            "CREATE TABLE audit (id INTEGER PRIMARY KEY AUTOINCREMENT, n);"
            "CREATE TABLE guarded (fails UNIQUE ON CONFLICT FAIL,"
            "  rolls_back UNIQUE ON CONFLICT ROLLBACK,"
            "  deferred REFERENCES audit DEFERRABLE INITIALLY DEFERRED);"
            "INSERT INTO guarded VALUES (1, 1, NULL)");
    }

    /// Writes the key "bad" between "a" and "z", and gives the keys that must be there then.
    static std::string write_around(const Store& store, const Collection& items, Way way,
                                    bool updates) {
        if (way == Way::alone || way == Way::batch) {
            const CallOptions options{.batch = way == Way::batch};
            auto tick = store.tick();
            const auto before = items.create(record("a"), options);
            const auto bad = updates ? items.update("old", R"({"n":13})", options)
                                     : items.create(record("bad", 13), options);
            const auto after = items.create(record("z"), options);
            tick.end();
            CHECK(outcome(before) == "ok");
            CHECK(outcome(bad) != "ok");
            CHECK(outcome(after) == "ok");
            return "a old z";
        }
        const auto session = store.session();
        auto bulk = way == Way::session ? session.bulk() : store.bulk();
        bulk.add(items.write().insert(record("a")));
        bulk.add(updates ? items.write("old").set("n", 13).as_update()
                         : items.write().insert(record("bad", 13)));
        bulk.add(items.write().insert(record("z")));
        const auto result = bulk.execute({.atomic = way != Way::loose_bulk}).get();
        const auto end = session.commit().get();
        CHECK(result.errors.size() + end.errors.size() > 0);
        return way == Way::loose_bulk ? "a old z" : "old";
    }

    void check_refusal(const std::string& collection, const std::string& table,
                       const std::string& key, const std::string& is_bad) {
        const auto store = open(R"("tables":{"theirs":"t"})");
        const auto items = store.collection(collection);
        items.create(record("old")).get();
        const auto clear =
            "DROP TRIGGER refuse; DELETE FROM " + table + " WHERE " + key + " <> 'old'";
        const auto keys = "SELECT " + key + " FROM " + table + " ORDER BY 1";
        for (const std::string refusal : refusals) {
            for (const auto way :
                 {Way::alone, Way::batch, Way::bulk, Way::loose_bulk, Way::session}) {
                for (const std::string event :
                     {"AFTER UPDATE", "AFTER INSERT", "BEFORE UPDATE", "BEFORE INSERT"}) {
                    INFO(refusal, ", ", event, ", way ", static_cast<int>(way));
                    sql(std::string("CREATE TRIGGER refuse ")
                            .append(event)
                            .append(" ON ")
                            .append(table)
                            .append(" WHEN ")
                            .append(is_bad)
                            .append(" BEGIN ")
                            .append(refusal)
                            .append("; END"));
                    const auto expected =
                        write_around(store, items, way, event.ends_with("UPDATE"));
                    CHECK(sql(keys) == expected);
                    CHECK(text(items.find_first("old").get()) == record("old"));
                    CHECK(sql("SELECT * FROM audit, sqlite_sequence; SELECT * FROM guarded") ==
                          "1|1|NULL");
                    sql(clear);
                }
            }
        }
    }
};

}  // namespace

TEST_CASE_FIXTURE(Guarded, "a write that a trigger fails leaves no trace in a user's table") {
    check_refusal("theirs", "t", "id", "new.n = 13");
}

TEST_CASE_FIXTURE(Guarded, "a write that a trigger fails leaves no trace in Sheaf's table") {
    check_refusal("ours", R"("sheaf:ours:records")", "key", "instr(new.item, '13')");
}

TEST_CASE_FIXTURE(Guarded, "a trigger fails one of many creates that would share a statement") {
    const auto store = open();
    const auto items = store.collection("ours");
    items.create(record("old")).get();
    for (const std::string refusal : refusals) {
        INFO(refusal);
        sql(R"(CREATE TRIGGER refuse AFTER INSERT ON "sheaf:ours:records" WHEN new.key = '13' BEGIN )" +
            refusal + "; END");
        std::vector<Future<Item>> creates;
        creates.reserve(70);
        auto tick = store.tick();
        for (int n = 0; n < 70; ++n) {
            creates.push_back(items.create(record(std::to_string(n))));
        }
        tick.end();
        for (std::size_t n = 0; n < creates.size(); ++n) {
            CHECK((outcome(creates[n]) == "ok") == (n != 13));
        }
        CHECK(sql(R"(SELECT count(*), sum(key = '13') FROM "sheaf:ours:records";)"
                  "SELECT count(*) FROM guarded") == "70|0 1");
        sql(R"(DROP TRIGGER refuse; DELETE FROM "sheaf:ours:records" WHERE key <> 'old')");
    }
}

TEST_CASE_FIXTURE(Guarded, "a write that a trigger ignores in Sheaf's table fails, and is undone") {
    const auto store = open();
    const auto items = store.collection("ours");
    items.create(record("old")).get();
    for (const std::string event : {"INSERT", "UPDATE", "DELETE"}) {
        sql(std::string("CREATE TRIGGER no_")
                .append(event)
                .append(" BEFORE ")
                .append(event)
                .append(R"( ON "sheaf:ours:records" BEGIN )"
                        "INSERT INTO audit(n) VALUES (1); SELECT RAISE(IGNORE); END"));
    }
    CHECK(outcome(items.create(record("new"))) == "bad_request");
    CHECK(outcome(items.upsert(record("old", 1))) == "bad_request");
    CHECK(outcome(items.update("old", R"({"n":1})")) == "bad_request");
    CHECK(outcome(items.remove("old")) == "bad_request");
    CHECK(sql("SELECT count(*) FROM audit") == "0");
}

TEST_CASE_FIXTURE(SqliteFile, "a row that its table drops takes no AUTOINCREMENT number") {
    sql("CREATE TABLE t (id INTEGER PRIMARY KEY AUTOINCREMENT, n UNIQUE ON CONFLICT IGNORE);"
        "INSERT INTO t VALUES (1, 1)");
    const auto store = open(R"("tables":{"t":"t"})");
    CHECK(outcome(store.collection("t").create(R"({"id":50,"n":1})")) != "ok");
    CHECK(sql("SELECT seq FROM sqlite_sequence") == "1");
}

TEST_CASE_FIXTURE(SqliteFile, "a write that a trigger fails leaves no trace in a dict") {
    auto with_dict = config();
    with_dict.collections["d"].kind = CollectionKind::dict;
    const auto store = Store::open(with_dict);
    store.dict("d").set("k", "1").get();
    sql(R"(CREATE TRIGGER refuse AFTER UPDATE ON "sheaf:d:dict" BEGIN )"
        "SELECT * FROM json_each('not json'); END");
    CHECK(outcome(store.dict("d").set("k", "2")) != "ok");
    CHECK(sql(R"(SELECT value FROM "sheaf:d:dict")") == "1");
}

}  // namespace sheaf::test
