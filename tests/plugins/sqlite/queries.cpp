// Queries mean what they mean in memory, and use the indexes that were asked for.
#include "file.hpp"

#include <support/memory.hpp>

#include <random>

namespace sheaf::test {
namespace {

using Texts = std::vector<std::string>;

const Texts scalars{"null",
                    "true",
                    "false",
                    "0",
                    "-0.0",
                    "1",
                    "1.0",
                    "2",
                    "10",
                    "-1",
                    "-2.5",
                    "1e2",
                    "9007199254740992",
                    "9007199254740993",
                    "9007199254740992.0",
                    "9223372036854775807",
                    "9223372036854775806",
                    "9223372036854775808",
                    "-9223372036854775808",
                    "-9223372036854775807",
                    "1e-320",
                    R"("")",
                    R"("1")",
                    R"("10")",
                    R"("2")",
                    R"(" 2")",
                    R"("2024")",
                    R"("2024-01-01")",
                    R"("1999-12-31")",
                    R"("a")",
                    R"("\u0061")",
                    R"("A")",
                    R"("a ")",
                    R"("a\u0000")",
                    R"("a\u0000b")",
                    R"("true")",
                    R"("[]")",
                    R"("\u00e9")",
                    R"("\ud83d\ude00")",
                    R"("\uffff")"};
const Texts containers{"[]", "[1]", "{}", R"({"x":1})", R"({"x":"a"})", R"({"\u0078":true})"};

/// Compares a store's answers to random queries with the core's own evaluation of the same items.
class Comparison {
public:
    explicit Comparison(Texts fields) : fields_(std::move(fields)) {}

    std::size_t below(std::size_t bound) { return random_() % bound; }
    const std::string& one_of(const Texts& texts) { return texts[below(texts.size())]; }

    void check(const Store& store) {
        const auto actual = store.collection("things");
        Memory memory;
        for (const auto& item : actual.find_many(Query()).get()) {
            memory.put("things", Key(item["id"]).text(), std::string(item.text()));
        }
        const auto model = Store::open(
            Config().on(Hook::batch, [&memory](plugin::Call& call) { memory.serve(call); }));
        const auto expected = model.collection("things");

        int with_items = 0;
        for (int round = 0; round < 400; ++round) {
            const auto query = next_query();
            const auto keys = keys_of(expected.find_many(query).get());
            INFO(query.json());
            REQUIRE(keys_of(actual.find_many(query).get()) == keys);
            with_items += keys.empty() ? 0 : 1;
        }
        CHECK(with_items > 140);

        for (const auto& field : fields_) {
            std::vector<Future<std::vector<Item>>> found;
            auto tick = store.tick();
            for (const auto& value : scalars) {
                found.push_back(actual.find_all_by(field, Json(value)));
            }
            tick.end();
            for (std::size_t at = 0; at < scalars.size(); ++at) {
                INFO(field, " = ", scalars[at]);
                REQUIRE(keys_of(found[at].get()) ==
                        keys_of(expected.find_all_by(field, Json(scalars[at])).get()));
            }
        }
    }

private:
    Query next_query() {
        Query query;
        for (auto conditions = below(3); conditions > 0; --conditions) {
            const auto& field = one_of(fields_);
            if (const auto compare = below(7); compare < 6) {
                query.where(field, static_cast<Compare>(compare), Json(one_of(scalars)));
            } else {
                std::vector<Scalar> values;
                for (auto count = below(6); count > 0; --count) {
                    values.emplace_back(Json(one_of(scalars)));
                }
                query.where_in(field, values);
            }
        }
        if (below(6) == 0) {
            query.after(std::to_string(below(60)));
        } else {
            for (auto orders = below(3); orders > 0; --orders) {
                const auto order = static_cast<Order>(below(2));
                query.order_by(one_of(fields_), order);
            }
        }
        if (below(4) == 0) {
            query.limit(below(20));
        }
        if (below(4) == 0) {
            query.offset(below(5));
        }
        return query;
    }

    std::mt19937 random_{1};
    Texts fields_;
};

struct Plans : SqliteFile {
    std::string plan(const Collection& collection, const Query& query) {
        collection.find_many(query).get();
        const auto plans = new_plans();
        REQUIRE(plans.size() == 1);
        return plans.front();
    }
};

}  // namespace

TEST_CASE_FIXTURE(SqliteFile, "random queries select what the core selects, indexed or not") {
    Comparison comparison({"id", "a", "A", "a.x", "it's \"b\"[0]", "none"});
    const auto plain = open();
    for (int n = 0; n < 80; ++n) {
        auto item = R"({"id":)" + (n % 3 == 0 ? quote(std::to_string(n)) : std::to_string(n));
        for (const auto* name : {R"("a")", R"("\u0041")", R"("it's \"b\"[0]")"}) {
            if (const auto kind = comparison.below(8); kind > 0) {
                item += std::string(", ") + name + " : " +
                        comparison.one_of(kind < 3 ? containers : scalars);
            }
        }
        plain.collection("things").create(item + "}").get();
    }
    comparison.check(plain);
    comparison.check(open(R"("indexes":{"things":["id","a","A","a.x","it's \"b\"[0]"]})"));
}

TEST_CASE_FIXTURE(SqliteFile, "random queries on a user's table ignore affinity and collations") {
    std::string key_type;
    SUBCASE("with integer keys") {
        key_type = "INTEGER";
    }
    SUBCASE("with keys of any type") {
        key_type = "";
    }
    sql("CREATE TABLE t (id " + key_type +
        " PRIMARY KEY, i INT, r REAL, t TEXT COLLATE NOCASE, d DATETIME, u COLLATE RTRIM, "
        "b BOOLEAN, j JSON)");
    const auto store = open(R"("tables":{"things":"t"},"indexes":{"things":["i","t","d","b"]})");
    Comparison comparison({"id", "i", "r", "t", "d", "u", "b", "j", "j.x"});
    for (int n = 0; n < 80; ++n) {
        auto item = R"({"id":)" + (n % 3 == 0 ? quote(std::to_string(n)) : std::to_string(n));
        for (const auto* name : {"i", "r", "t", "d", "u", "b"}) {
            item += "," + quote(name) + ":" + comparison.one_of(scalars);
        }
        item += R"(,"j":)" + comparison.one_of(n % 2 == 0 ? containers : scalars);
        store.collection("things").create(item + "}").get();
    }
    comparison.check(store);
}

TEST_CASE_FIXTURE(SqliteFile, "a key field with a dot in its name is no path") {
    auto dotted = config();
    dotted.collections["todos"].key = "a.b";
    const auto store = Store::open(dotted);
    const auto todos = store.collection("todos");
    todos.create(R"({"a.b":1,"a":{"b":9}})").get();
    CHECK(todos.find_many(Query().where("a.b", 1)).get().size() == 1);
    CHECK(todos.find_many(Query().where("a.b", Compare::lt, 2)).get().size() == 1);
}

TEST_CASE_FIXTURE(SqliteFile, "an in may hold more values than SQLite has parameters") {
    const auto store = open();
    const auto todos = store.collection("todos");
    todos.create_many({record("a", 259'999), record("b", 260'000)}).get();
    std::vector<Scalar> values;
    values.reserve(260'000);
    for (int n = 0; n < 260'000; ++n) {
        values.emplace_back(n);
    }
    CHECK(keys_of(todos.find_many(Query().where_in("n", values)).get()) == "a");
}

TEST_CASE_FIXTURE(Plans, "queries use the indexes of the configured fields") {
    const auto store = open(R"("explain":true,"indexes":{"todos":["n","owner.name"]})");
    const auto todos = store.collection("todos");
    const std::string search = "SEARCH sheaf:todos:records USING INDEX ";
    const auto by_n = search + "sheaf:todos:field:n (";

    const auto equal = plan(todos, Query().where("n", 1));
    CHECK_CONTAINS(equal, by_n);
    CHECK(equal.find("TEMP B-TREE") == std::string::npos);
    CHECK_CONTAINS(plan(todos, Query().where("n", nullptr)), by_n);
    CHECK_CONTAINS(plan(todos, Query().where_in("n", {1, 2, 3})), by_n);
    CHECK_CONTAINS(plan(todos, Query().where("n", Compare::gt, 1)), by_n);
    CHECK_CONTAINS(plan(todos, Query().where("n", Compare::lte, 1).limit(5)), by_n);
    CHECK_CONTAINS(plan(todos, Query().where("n", 1).where("x", 2).after("k").limit(5)), by_n);
    CHECK_CONTAINS(plan(todos, Query().where("owner.name", "Al")),
                   search + "sheaf:todos:field:owner.name (");
    CHECK(plan(todos, Query().order_by("n").limit(5)) ==
          "query plan: SCAN sheaf:todos:records USING INDEX sheaf:todos:field:n");
    CHECK_CONTAINS(plan(todos, Query().order_by("n", Order::descending).limit(5)),
                   "USING INDEX sheaf:todos:field:n");

    CHECK_CONTAINS(plan(todos, Query().where_in("id", {"a", 7})), "(key=?)");
    CHECK_CONTAINS(plan(todos, Query().after("k").limit(5)), "(key>?)");
    CHECK_CONTAINS(plan(todos, Query().where("other", 1)), "SCAN");
}

TEST_CASE_FIXTURE(Plans, "queries on a user's table use its indexes, and the configured ones") {
    sql("CREATE TABLE t (id INTEGER PRIMARY KEY, name TEXT, at DATETIME, n INT);"
        "CREATE INDEX theirs ON t (name);"
        "CREATE TABLE u (id TEXT PRIMARY KEY)");
    const auto store =
        open(R"("explain":true,"tables":{"ts":"t","us":"u"},"indexes":{"ts":["at","id"]})");
    const auto ts = store.collection("ts");
    CHECK_CONTAINS(plan(ts, Query().where("name", "Al")), "SEARCH t USING INDEX theirs");
    CHECK_CONTAINS(plan(ts, Query().where_in("name", {"Al", "Bo"})), "SEARCH t USING INDEX theirs");
    CHECK_CONTAINS(plan(ts, Query().order_by("name").limit(1)), "USING INDEX theirs");
    CHECK_CONTAINS(plan(ts, Query().where("at", Compare::lt, "2024-01-01").order_by("at")),
                   "SEARCH t USING INDEX sheaf:ts:column:t:at");
    CHECK_CONTAINS(plan(ts, Query().where("at", Compare::gte, "2024-01-01")),
                   "SEARCH t USING INDEX sheaf:ts:column:t:at");
    CHECK_CONTAINS(plan(ts, Query().where("id", 7)), "SEARCH t USING INTEGER PRIMARY KEY");
    CHECK_CONTAINS(plan(store.collection("us"), Query().after("k").limit(5)), "(id>?)");
}

TEST_CASE_FIXTURE(Plans, "a user's table with integer keys is paged without a scan") {
    sql("CREATE TABLE t (id INTEGER PRIMARY KEY);"
        "WITH RECURSIVE n(i) AS (SELECT -120 UNION ALL SELECT i + 1 FROM n LIMIT 1300) "
        "INSERT INTO t SELECT i FROM n;"
        "INSERT INTO t VALUES (9223372036854775807), (-9223372036854775807 - 1)");
    const auto store = open(R"("explain":true,"tables":{"ts":"t"})");
    const auto ts = store.collection("ts");
    CHECK(plan(ts, Query().after(7).limit(5)).find("SCAN t") == std::string::npos);

    std::vector<Item> all;
    for (auto page = ts.find_many(Query().limit(37)).get(); !page.empty();
         page = ts.find_many(Query().after(all.back()["id"]).limit(37)).get()) {
        all.insert(all.end(), page.begin(), page.end());
    }
    CHECK(keys_of(all) == sql("SELECT id FROM t ORDER BY CAST(id AS TEXT)"));
    CHECK(keys_of(ts.find_many(Query().after("10x").limit(2)).get()) == "11 110");
    CHECK(ts.find_many(Query().after("a").limit(2)).get().empty());
}

TEST_CASE_FIXTURE(SqliteFile, "an index is kept current by a store that was not told of it") {
    const auto unaware = open();
    const auto todos = unaware.collection("todos");
    todos.create_many({record("a", 1), record("b", 1), record("c", 1), record("d", 1)}).get();
    todos.update("d", record("d", 1)).get();

    const auto aware = open(R"("explain":true,"indexes":{"todos":["n"]})");
    todos.create(record("e", 1)).get();
    todos.update("a", record("a", 2)).get();
    todos.upsert(record("b", 2)).get();
    todos.remove("c").get();
    CHECK(keys_of(aware.collection("todos").find_all_by("n", 1).get()) == "d e");
    CHECK(keys_of(aware.collection("todos").find_all_by("n", 2).get()) == "a b");
    CHECK_CONTAINS(new_plans().at(0), "INDEX sheaf:todos:field:n");
}

TEST_CASE_FIXTURE(SqliteFile, "a tick's find_all_by calls share a query, up to the next write") {
    const auto store = open(R"("explain":true)");
    const auto todos = store.collection("todos");
    todos.create_many({record("a", 1), record("b", 2), record("c", 1)}).get();

    std::vector<Future<std::vector<Item>>> before;
    std::vector<Future<std::vector<Item>>> after;
    auto tick = store.tick();
    for (auto* found : {&before, &after}) {
        for (int n = 0; n < 100; ++n) {
            found->push_back(todos.find_all_by("n", n));
        }
        todos.upsert(record("a", 2));
    }
    tick.end();
    CHECK(keys_of(before[1].get()) == "a c");
    CHECK(keys_of(after[1].get()) == "c");
    CHECK(keys_of(after[2].get()) == "a b");
    CHECK(after[99].get().empty());
    CHECK(new_plans().size() == 2);
}

TEST_CASE_FIXTURE(SqliteFile, "only records and documents can be indexed") {
    auto wrong = config(R"("indexes":{"jobs":["n"]})");
    wrong.collections["jobs"].kind = CollectionKind::list;
    CHECK_CONTAINS(thrown([&] { Store::open(wrong); }), R"("jobs" is of the kind list)");
}

}  // namespace sheaf::test
