// What bulks and sessions owe to SQLite's one write lock, and to users' constraints.
#include "file.hpp"

#include <sheaf/bulk.hpp>

#include <chrono>

namespace sheaf::test {
namespace {

using namespace std::chrono_literals;

struct Shop : SqliteFile {
    Store start() {
        sql("CREATE TABLE parents (id TEXT PRIMARY KEY);"
            "CREATE TABLE children (id TEXT PRIMARY KEY, n INT,"
            "  parent REFERENCES parents DEFERRABLE INITIALLY DEFERRED);"
            "CREATE TRIGGER fatal BEFORE INSERT ON children WHEN new.n = 13 BEGIN"
            "  SELECT RAISE(ROLLBACK, 'unlucky'); END");
        auto shop =
            config(R"("max_size":1000000,"tables":{"parents":"parents","children":"children"})");
        shop.collections["bills"].sequence = "B{}";
        return Store::open(shop);
    }

    static Future<BulkResult> insert(Bulk bulk, const Collection& collection,
                                     const std::vector<std::string>& items,
                                     const BulkOptions& options = {}) {
        for (const auto& item : items) {
            bulk.add(collection.write().insert(item));
        }
        return bulk.execute(options);
    }

    /// "ok", or the errors as "<position or -> <code>".
    static std::string errors(const Future<BulkResult>& future) {
        std::string all;
        for (const auto& failure : future.get().errors) {
            all += all.empty() ? "" : ", ";
            all += (failure.index ? std::to_string(*failure.index) : "-") + " ";
            all += to_string(failure.error.code());
        }
        return all.empty() ? "ok" : all;
    }

    Store store = start();
    Collection todos = store.collection("todos");
    Collection bills = store.collection("bills");
    Collection parents = store.collection("parents");
    Collection children = store.collection("children");
};

constexpr const char* orphan = R"({"id":"c","parent":"p"})";
constexpr const char* parent = R"({"id":"p"})";

}  // namespace

TEST_CASE_FIXTURE(Shop, "a bulk that fails takes nothing from those that share its commit") {
    sql("BEGIN IMMEDIATE");
    const auto before = insert(store.bulk(), todos, {record("a")});
    const auto clash = insert(store.bulk(), todos, {record("b"), record("b")});
    const auto huge = insert(store.bulk(), todos, {record("c"), record("d", 0, 2'000'000)});
    const auto fatal = insert(store.bulk(), children, {record("e"), record("f", 13)});
    const auto after = insert(store.bulk(), todos, {record("g")});
    todos.find_first("z").get();
    sql("ROLLBACK");

    CHECK(errors(before) == "ok");
    CHECK(errors(clash) == "1 conflict");
    CHECK(errors(huge) == "1 backend");
    CHECK_CONTAINS(huge.get().errors.at(0).error.what(), "database or disk is full");
    CHECK(errors(fatal) == "1 bad_request");
    CHECK(errors(after) == "ok");
    CHECK(keys_of(todos.find_many(Query()).get()) == "a g");
    CHECK(sql("SELECT count(*) FROM children") == "0");
}

TEST_CASE_FIXTURE(Shop, "a deferred foreign key must hold when a bulk or a session ends") {
    SUBCASE("a bulk may mend it") {
        auto bulk = store.bulk();
        bulk.add(children.write().insert(orphan)).add(parents.write().insert(parent));
        CHECK(errors(bulk.execute()) == "ok");
    }
    SUBCASE("the write that breaks it is named") {
        CHECK(errors(insert(store.bulk(), children, {record("a"), orphan, record("d")})) ==
              "1 bad_request");
        CHECK(sql("SELECT count(*) FROM children") == "0");
    }
    SUBCASE("without atomicity each write stands alone") {
        CHECK(errors(insert(store.bulk(), children,
                            {record("a"), orphan, record("x", 13), record("d")},
                            {.atomic = false})) == "1 bad_request, 2 bad_request");
        CHECK(sql("SELECT id FROM children") == "a d");
    }
    SUBCASE("a session's later bulk may mend it") {
        const auto session = store.session();
        CHECK(errors(insert(session.bulk(), children, {orphan})) == "ok");
        CHECK(errors(insert(session.bulk(), parents, {parent})) == "ok");
        CHECK(session.commit().get().committed);
    }
    SUBCASE("or else its commit fails, and frees the lock") {
        const auto session = store.session();
        CHECK(errors(insert(session.bulk(), children, {orphan})) == "ok");
        CHECK(errors(session.commit()) == "- bad_request");
        CHECK(outcome(todos.create(record("a"))) == "ok");
        CHECK(sql("SELECT count(*) FROM children") == "0");
    }
}

TEST_CASE_FIXTURE(Shop, "a bulk changes the columns of a user's table") {
    children.create(record("a", 1)).get();
    parents.create(parent).get();
    children.create(orphan).get();
    auto bulk = store.bulk();
    bulk.add(children.write("a").inc("n", 2).set("parent", "p").as_update());
    bulk.add(children.write("c").unset("parent").inc("n", 1).as_patch());
    bulk.add(children.write("z").as_delete());
    CHECK(bulk.execute().get().operations.skipped == 1);
    CHECK(sql("SELECT * FROM children") == "a|3|p c|1|NULL");
}

TEST_CASE_FIXTURE(Shop, "an open session blocks no read, and writers wait as long as they may") {
    todos.create(record("a")).get();
    const auto session = store.session();
    const auto rival = store.session();
    REQUIRE(errors(insert(session.bulk(), todos, {record("b")})) == "ok");

    const auto patient = todos.create(record("b", 2), {.batch = false});
    const auto next = insert(rival.bulk(), todos, {record("d")});
    const auto hasty = todos.create(record("c"), {.batch = false, .timeout = 1500ms});
    CHECK(keys_of(todos.find_many(Query()).get()) == "a");
    const auto skipping = insert(session.bulk(), todos, {record("e")}, {.skip_session = true});
    CHECK(skipping.get().errors.at(0).error.code() == ErrorCode::conflict);
    CHECK(outcome(hasty) == "timeout");
    CHECK_CONTAINS(message(hasty), "locked by an open session");
    CHECK_FALSE(patient.ready());

    CHECK(session.commit().get().committed);
    CHECK(errors(next) == "ok");
    CHECK(rival.commit().get().committed);
    CHECK(outcome(patient) == "conflict");
    CHECK(keys_of(todos.find_many(Query()).get()) == "a b d");
}

TEST_CASE_FIXTURE(Shop, "a number that a session took is not issued again after its rollback") {
    {
        const auto session = store.session();
        CHECK(insert(session.bulk(), bills, {"{}"}).get().keys.at(0).key.text() == "B1");
        SUBCASE("by the host") {
            session.rollback().get();
        }
        SUBCASE("by a failed write") {
            CHECK(errors(insert(session.bulk(), bills, {record("B1")})) == "0 conflict");
        }
        SUBCASE("by SQLite") {
            CHECK(errors(insert(session.bulk(), children, {record("x", 13)})) == "0 bad_request");
        }
    }
    CHECK(errors(insert(store.bulk(), bills, {"{}"})) == "ok");
    CHECK(keys_of(bills.find_many(Query()).get()) == "B2");
}

TEST_CASE_FIXTURE(Shop, "a session that timed out behind a lock does not open later") {
    sql("BEGIN IMMEDIATE");
    {
        const auto session = store.session();
        CHECK_FALSE(insert(session.bulk(), bills, {"{}"}, {.timeout = 1ms}).get().ok);
    }
    sql("ROLLBACK");
    CHECK(outcome(todos.create(record("a"))) == "ok");
    CHECK(bills.find_many(Query()).get().empty());
}

TEST_CASE_FIXTURE(Shop, "closing the store rolls an open session back") {
    const auto session = store.session();
    REQUIRE(errors(insert(session.bulk(), parents, {parent})) == "ok");
    store.close();
    CHECK(sql("BEGIN IMMEDIATE; SELECT count(*) FROM parents; COMMIT") == "0");
}

}  // namespace sheaf::test
