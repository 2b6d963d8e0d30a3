// Bulks, sessions and effects.
#include "../fixture.hpp"

#include <atomic>
#include <utility>

namespace frozen {
namespace {

/// SQLite, with the hook "mail", which fails while `down` is set, and the action "echo".
struct EffectStore {
    sheaf::Config config() {
        auto made = sqlite_config(folder);
        const auto mail = [this](Call& call) {
            if (down) {
                throw sheaf::Error(ErrorCode::unavailable, "the mail server is down");
            }
            ++mails;
            call[0].set_result(std::nullopt);
        };
        made.on(Hook::effect_hook, "mail", mail, {.blocking = true});
        made.on(Hook::effect_action, "echo",
                [](Call& call) { call[0].set_result(call[0].item()); });
        return made;
    }

    /// Stores one durable "mail" whose first attempt has failed, and gives its id.
    std::string fail_a_mail() {
        down = true;
        auto bulk = store.bulk();
        bulk.add_hook("mail", R"({"to":"ada"})");
        const auto result = bulk.execute({.durable = true, .lease = 60s}).get();
        return result.side_effects.value().at(0).id;
    }

    std::atomic<bool> down = false;
    std::atomic<int> mails = 0;
    Scratch folder;
    sheaf::Store store = sheaf::Store::open(config());
    sheaf::Collection todos = store.collection("todos");
};

}  // namespace

TEST_CASE_FIXTURE(SqliteStore, "a bulk applies every kind of write") {
    sheaf::Bulk bulk = store.bulk();
    const sheaf::BulkWrite insert = todos.write().insert(R"({"id":"a","old":1,"n":1})");
    sheaf::Write change = todos.write("a");
    change.set("owner.name", "ada").set_json("tags", "[1]").unset("old").inc("n", 2);
    bulk.add(insert)
        .add(change.as_update())
        .add(todos.write("b").insert(sheaf::Item("{}")))
        .add(todos.write("b").set("n", 1).as_patch())
        .add(todos.write("b").as_delete())
        .add(todos.write("absent").set("n", 1).as_patch())
        .add(todos.write("absent").as_delete())
        .add(store.collection("invoices").write().insert("{}"));
    CHECK(thrown([&] { bulk.add(todos.write("a").set("id", "z").as_update()); }) == "bad_request");
    CHECK(bulk.size() == 8);

    sheaf::Bulk moved = std::move(bulk);
    const sheaf::BulkResult result = moved.execute().get();
    CHECK(moved.size() == 0);
    CHECK(result.ok);
    CHECK(result.committed);
    CHECK(counts(result) == "3/2/1/2");
    CHECK(result.errors.empty());
    REQUIRE(result.keys.size() == 1);
    const sheaf::AssignedKey& assigned = result.keys[0];
    CHECK(assigned.index == 7);
    CHECK(assigned.key.text() == "INV-000001");

    const sheaf::Item item = todos.find_first("a").get().value();
    CHECK(item["owner"].text() == R"({"name":"ada"})");
    CHECK(item["tags"].text() == "[1]");
    CHECK(item["n"].integer() == 3);
    CHECK_FALSE(item["old"].exists());
    CHECK(keys(todos.find_many(sheaf::Query())) == "a");
}

TEST_CASE_FIXTURE(EffectStore, "a failed write undoes an atomic bulk, and only that") {
    const auto run = [&](bool atomic) {
        auto bulk = store.bulk();
        bulk.add(todos.write("a").insert("{}")).add(todos.write("z").set("n", 1).as_update());
        bulk.add_hook("mail");
        return bulk.execute({.atomic = atomic, .timeout = 60s}).get();
    };
    const auto undone = run(true);
    CHECK_FALSE(undone.ok);
    CHECK_FALSE(undone.committed);
    CHECK(counts(undone) == "0/0/0/0");
    CHECK_FALSE(undone.side_effects.has_value());
    REQUIRE(undone.errors.size() == 1);
    const sheaf::WriteError& failure = undone.errors[0];
    CHECK(failure.index == 1U);
    CHECK(failure.error.code() == ErrorCode::not_found);
    CHECK(text(todos.find_first("a")) == "nothing");

    CHECK(counts(run(false)) == "1/0/0/0");
    CHECK(text(todos.find_first("a")) == R"({"id":"a"})");
    CHECK(mails.load() == 0);
}

TEST_CASE_FIXTURE(EffectStore, "effects run after the commit, and each has a report") {
    down = true;
    auto bulk = store.bulk();
    bulk.add(todos.write("a").insert("{}"));
    bulk.add_hook("mail").add_action("echo", R"({"n":1})", sheaf::EffectOptions{.timeout = 60s});
    const auto result = bulk.execute({.group = "tenant"}).get();
    CHECK_FALSE(result.ok);
    CHECK(result.committed);
    const std::vector<sheaf::EffectReport>& reports = result.side_effects.value();
    REQUIRE(reports.size() == 2);
    CHECK(reports[0].kind == sheaf::EffectKind::hook);
    CHECK(reports[0].name == "mail");
    CHECK_FALSE(reports[0].ok);
    CHECK(reports[0].errors.at(0).code() == ErrorCode::unavailable);
    CHECK(reports[1].kind == sheaf::EffectKind::action);
    CHECK(reports[1].ok);
    CHECK_FALSE(reports[1].skipped);
    CHECK(reports[1].data == R"({"n":1})");
    CHECK(reports[0].id != reports[1].id);

    auto unknown = store.bulk();
    unknown.add(todos.write("b").insert("{}")).add_action("mail");
    CHECK(outcome(unknown.execute()) == "bad_request");
    CHECK(text(todos.find_first("b")) == "nothing");
}

TEST_CASE_FIXTURE(EffectStore, "throw_on_error skips the effects behind a failure") {
    down = true;
    auto bulk = store.bulk();
    bulk.add_hook("mail", "null", {.throw_on_error = true}).add_action("echo");
    try {
        bulk.execute(sheaf::BulkOptions{.concurrency = 1}).get();
        FAIL("the bulk did not throw");
    } catch (const sheaf::EffectError& error) {
        CHECK(error.code() == ErrorCode::bad_request);
        CHECK(error.result().committed);
        CHECK(error.result().side_effects.value().at(1).skipped);
    }
    CHECK_FALSE(sheaf::EffectError("made by a host", sheaf::BulkResult{}).result().ok);
}

TEST_CASE_FIXTURE(EffectStore, "the bulks of a session commit together") {
    sheaf::Session opened = store.session();
    const sheaf::Session session = std::move(opened);
    auto apart = session.bulk();
    apart.add(todos.write("apart").insert("{}"));
    CHECK(apart.execute({.skip_session = true}).get().committed);

    auto first = session.bulk();
    first.add(todos.write("a").insert("{}")).add_hook("mail");
    CHECK_FALSE(first.execute().get().committed);
    auto second = session.bulk();
    second.add(todos.write("a").set("n", 1).as_update());
    CHECK(second.execute().get().ok);
    CHECK(keys(todos.find_many(sheaf::Query())) == "apart");
    CHECK(mails.load() == 0);

    const auto result = session.commit().get();
    CHECK(result.committed);
    CHECK(counts(result) == "1/1/0/0");
    CHECK(mails.load() == 1);
    CHECK(text(todos.find_first("a")) == R"({"id":"a","n":1})");
    CHECK(outcome(session.rollback()) == "bad_request");
}

TEST_CASE_FIXTURE(SqliteStore, "a session that is rolled back leaves nothing") {
    const auto session = store.session();
    auto bulk = session.bulk();
    bulk.add(todos.write("a").insert("{}"));
    CHECK(bulk.execute().get().ok);
    CHECK(outcome(session.rollback()) == "ok");
    CHECK(text(todos.find_first("a")) == "nothing");
}

TEST_CASE_FIXTURE(EffectStore, "a durable effect is kept, parked, retried and resumed") {
    const auto id = fail_a_mail();
    const sheaf::Effects effects = store.effects();
    const sheaf::StoredEffect stored = effects.list().get().at(0);
    CHECK(stored.kind == sheaf::EffectKind::hook);
    CHECK(stored.name == "mail");
    CHECK(stored.id == id);
    CHECK(stored.payload == R"({"to":"ada"})");
    CHECK(stored.plugin == "db");
    CHECK_FALSE(stored.parked);
    CHECK(stored.attempts == 1);
    CHECK(contains(stored.last_error, "the mail server is down"));
    CHECK(outcome(effects.retry(id)) == "not_found");

    const sheaf::ResumeOptions quickly{.concurrency = 1,
                                       .max_attempts = 2,
                                       .backoff = 0ms,
                                       .max_backoff = 0ms,
                                       .lease = 60s,
                                       .wait = true};
    const sheaf::ResumeResult failed = effects.resume(quickly).get();
    CHECK_FALSE(failed.ok);
    CHECK(failed.pending == 0);
    CHECK(failed.parked == 1);
    CHECK(effects.parked().get().at(0).attempts == 2);

    down = false;
    CHECK(outcome(effects.retry(id)) == "ok");
    const auto resumed = effects.resume().get();
    CHECK(resumed.ok);
    CHECK(resumed.side_effects.at(0).id == id);
    CHECK(mails.load() == 1);
    CHECK(effects.list().get().empty());
}

TEST_CASE_FIXTURE(EffectStore, "parked effects can be discarded, or all retried") {
    const auto first = fail_a_mail();
    const auto second = fail_a_mail();
    const auto effects = store.effects();
    CHECK(effects.resume({.backoff = 1h, .max_backoff = 1h, .wait = false}).get().pending == 2);
    CHECK(effects.resume({.max_attempts = 2, .backoff = 0ms}).get().parked == 2);
    CHECK(outcome(effects.discard(first)) == "ok");
    CHECK(outcome(effects.discard(first)) == "not_found");
    CHECK(effects.retry_all().get() == 1);
    CHECK(effects.parked().get().empty());
    CHECK(effects.list().get().at(0).id == second);
}

}  // namespace frozen
