// Dropped connections, lost replies, restarts and a frozen server. These tests harm only servers
// that they have started themselves.
#include "frame/database.hpp"

#include <csignal>
#include <thread>

namespace sheaf::test::mongo {
namespace {

using namespace std::chrono_literals;

TEST_SUITE_BEGIN("mongo faults");

OwnServer& victim() {
    static OwnServer server({"--sync"});
    return server;
}

/// Strikes the next commands of that name before they run. `how` is members of the fail point.
void strike(const std::string& command, int times, const std::string& how) {
    run_command(victim().uri(), "admin",
                R"({"configureFailPoint":"failCommand","mode":{"times":)" + std::to_string(times) +
                    R"(},"data":{"appName":"sheaf","failCommands":[)" + quote(command) + "]," +
                    how + "}}");
}

constexpr const char* hang_up = R"("closeConnection":true)";

struct Faulty : Site {
    explicit Faulty(const std::string& uri = victim().uri()) : Site(victim().uri(), uri) {}

    /// One insert, and one increment of "notes/count".
    Future<BulkResult> order(const BulkOptions& options = {}) {
        auto bulk = store.bulk();
        bulk.add(todos.write().insert("{}")).add(notes.write("count").inc("n", 1).as_update());
        return bulk.execute(options);
    }
    void prepare() {
        warm_up();
        notes.create(item("count", 0)).get();
        monitor.commands();
    }
    void check_orders(int count) const {
        CHECK(answer(notes.find_first("count")) == item("count", count));
        CHECK(db.count("todos") == static_cast<std::size_t>(count));
    }
    void await_command(const std::string& command) {
        for (std::string sent; sent.find(command) == std::string::npos;
             sent += monitor.commands()) {
            std::this_thread::sleep_for(2ms);
        }
    }
};

/// The server runs that command, but the store does not hear of it.
struct LostReplies {
    LostReplies(const std::string& command, int times, const std::string& more = "")
        : relay("relay.py", {victim().port(), command, std::to_string(times)}),
          site(relay.uri() + "?directConnection=true" + more) {}

    Listener relay;
    Faulty site;
};

TEST_CASE_FIXTURE(Faulty, "after one dropped connection, the driver's retry serves everyone") {
    warm_up();
    strike("insert", 1, hang_up);
    CHECK(tally(create_in_a_tick(store, "k", 10)) == "10 ok");
    CHECK(monitor.commands() == "insert todos, insert todos");
    strike("find", 1, hang_up);
    CHECK(answer(todos.find_first("k1")) == item("k1", 1));
}

TEST_CASE_FIXTURE(Faulty, "when the retry is dropped too, each caller is told what is known") {
    warm_up();
    strike("insert", 2, hang_up);
    auto tick = store.tick();
    const auto created = todos.create(item("a"));
    const auto behind = todos.update("a", R"({"n":1})");
    const auto beside = todos.upsert(item("b"));
    const auto elsewhere = notes.create(item("c"));
    tick.end();
    CHECK(outcome(created) == "outcome_unknown");
    CHECK(outcome(behind) == "unavailable");
    CHECK(outcome(beside) == "ok");
    CHECK(outcome(elsewhere) == "ok");
    CHECK(answer(todos.find_many(Query())) == item("b"));

    strike("find", 2, hang_up);
    CHECK(answer(todos.find_first("b")) == "unavailable");
    CHECK(answer(todos.find_first("b")) == item("b"));
}

TEST_CASE("a write whose reply is lost is applied once") {
    SUBCASE("and reported, if the retry gets through") {
        LostReplies lossy("insert", 1);
        CHECK(tally(create_in_a_tick(lossy.site.store, "k", 10)) == "10 ok");
        CHECK(lossy.site.db.count("todos") == 10);
    }
    SUBCASE("and is outcome_unknown without retryable writes") {
        LostReplies lossy("insert", 1, "&retryWrites=false");
        const auto list = lossy.site.store.list("list");
        CHECK(outcome(list.push("1")) == "outcome_unknown");
        CHECK(outcome(list.push("2")) == "ok");
        CHECK(list.size().get() == 2);
    }
    SUBCASE("if it is an increment outside a transaction") {
        LostReplies lossy("update", 2);
        lossy.site.prepare();
        CHECK(summary(lossy.site.order({.atomic = false})) == "failed 1/0/0/0 outcome_unknown@1");
        lossy.site.check_orders(1);
    }
    SUBCASE("if it is a commit, which is asked for again") {
        LostReplies lossy("commitTransaction", 3);
        auto& site = lossy.site;
        site.notes.create(item("count", 0)).get();
        CHECK(summary(site.order()) == "ok committed 1/1/0/0");
        site.check_orders(1);
    }
}

TEST_CASE_FIXTURE(Faulty, "a transaction starts over after a transient error, and only then") {
    prepare();
    strike("update", 2, R"("errorCode":112)");
    CHECK(summary(order()) == "ok committed 1/1/0/0");
    strike("update", 1, hang_up);
    CHECK(summary(order()) == "ok committed 1/1/0/0");
    strike("commitTransaction", 1, R"("errorCode":251)");
    CHECK(summary(order()) == "ok committed 1/1/0/0");

    strike("update", 1, R"("errorCode":8)");
    CHECK(summary(order()) == "failed 0/0/0/0 backend");
    check_orders(3);
}

TEST_CASE_FIXTURE(Faulty, "a commit that stays in doubt is outcome_unknown within the time-out") {
    prepare();
    strike("commitTransaction", 1'000'000,
           R"("errorCode":64,"errorLabels":["UnknownTransactionCommitResult"])");
    CHECK(summary(order({.timeout = 1s})).find("outcome_unknown") != std::string::npos);
    store.close();
    strike("commitTransaction", 0, hang_up);
    run_command(victim().uri(), "admin", R"({"killAllSessions":[]})");
}

TEST_CASE_FIXTURE(Faulty, "a session that loses its connection is rolled back whole") {
    prepare();
    const auto session = store.session();
    REQUIRE(session.bulk().add(todos.write().insert(item("a"))).execute().get().ok);
    strike("insert", 1, hang_up);
    CHECK(summary(session.bulk().add(todos.write().insert(item("b"))).execute()) ==
          "failed 0/0/0/0 unavailable@0");
    CHECK_FALSE(session.commit().get().committed);
    check_orders(0);
}

TEST_CASE_FIXTURE(Faulty, "a write asks for a majority, unless the connection string has a w") {
    // The relay tells by losing the replies to those that do.
    const Listener relay("relay.py", {victim().port(), "insert", "9", "--containing", "majority"});
    const auto create = [&](const std::string& key, const std::string& more) {
        const auto uri = relay.uri() + "?directConnection=true&retryWrites=false" + more;
        const auto relayed = Store::open(config_for(plugin(uri), monitor));
        return outcome(relayed.collection("todos").create(item(key)));
    };
    CHECK(create("a", "") == "outcome_unknown");
    CHECK(create("b", "&w=1&readConcernLevel=majority") == "ok");
}

TEST_CASE_FIXTURE(Faulty, "a write that a majority has not confirmed is outcome_unknown") {
    warm_up();
    strike("insert", 1, R"("writeConcernError":{"code":64,"errmsg":"waiting timed out"})");
    const auto creates = create_in_a_tick(store, "k", 2);
    CHECK(tally(creates) == "2 outcome_unknown");
    CHECK_CONTAINS(message(creates[0]), "waiting timed out");
}

TEST_CASE_FIXTURE(Faulty,
                  "an update whose record goes between its read and its write fails alone") {
    warm_up();
    todos.create_many({item("a", 1), item("b", 1), item("c", 1)}).get();
    Listener relay("relay.py", {victim().port(), "update", "1", "--hold"});
    const auto held =
        Store::open(config_for(plugin(relay.uri() + "?directConnection=true"), monitor));
    const std::string change = R"({"n":2})";
    const auto updates =
        held.collection("todos").update_many({{"a", change}, {"b", change}, {"c", change}});
    await_command("update todos");
    todos.remove("b").get();
    todos.update("c", R"({"more":true})").get();
    relay.signal(SIGUSR1);
    CHECK(answer(updates) == item("a", 2) + " not_found " + item("c", 2));
    CHECK(answer(todos.find_first("c")) == R"({"id":"c","n":2,"more":true})");
}

TEST_CASE_FIXTURE(Faulty, "a restart mid-batch answers every caller, and the store recovers") {
    prepare();
    REQUIRE(summary(order()) == "ok committed 1/1/0/0");
    const auto session = store.session();
    REQUIRE(session.bulk().add(notes.write().insert(item("open"))).execute().get().ok);
    monitor.commands();

    strike("insert", 1, R"("blockConnection":true,"blockTimeMS":600000)");
    const auto creates = create_in_a_tick(store, "k", 100);
    await_command("insert todos");
    victim().kill();
    const auto find = notes.find_first("count", {.timeout = 3s});
    const auto write = notes.create(item("late"), {.timeout = 3s});
    CHECK(tally(creates) == "100 outcome_unknown");
    // Under load, the caller's own time-out may come first.
    CHECK((outcome(find) == "unavailable" || outcome(find) == "timeout"));
    CHECK((outcome(write) == "unavailable" || outcome(write) == "outcome_unknown"));

    victim().start({"--sync"});
    CHECK(summary(order()) == "ok committed 1/1/0/0");
    CHECK(summary(session.commit()) == "failed 0/0/0/0 unavailable");
    check_orders(2);
    CHECK(db.count("notes") == 1);
}

TEST_CASE_FIXTURE(Faulty, "a frozen server holds no caller beyond its time-out") {
    prepare();
    victim().signal(SIGSTOP);
    const auto find = outcome(notes.find_first("count", {.timeout = 200ms}));
    const auto write = outcome(todos.create(item("a", 1), {.timeout = 200ms}));
    victim().signal(SIGCONT);
    CHECK(find == "timeout");
    CHECK((write == "outcome_unknown" || write == "timeout"));
    CHECK(answer(todos.upsert(item("a", 2))) == item("a", 2));
    store.close();
    CHECK(db.dump("todos") == R"([{"_id":"a","n":{"$numberInt":"2"}}])");
}

TEST_SUITE_END();

}  // namespace
}  // namespace sheaf::test::mongo
