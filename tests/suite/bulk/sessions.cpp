#include "shop.hpp"

namespace sheaf::test {
namespace {

using namespace std::chrono_literals;

TEST_SUITE_BEGIN("sessions");

TEST_CASE_FIXTURE(Shop, "bulks in a session see each other's writes, and commit together") {
    const auto session = store.session();
    CHECK(summary(insert(session.bulk(), alphas, row("a", 1))) == "ok 1/0/0/0");
    auto second = session.bulk();
    second.add(alphas.write("a").inc("n", 1).as_update()).add(betas.write().insert(row("b")));
    CHECK(summary(second.execute()) == "ok 1/1/0/0");
    CHECK(keys(alphas).empty());

    CHECK(summary(session.commit()) == "ok committed 2/1/0/0");
    CHECK(field(alphas, "a", "n") == "2");
    CHECK(keys(betas) == "b");
}

TEST_CASE_FIXTURE(Shop, "a session's calls take effect in order without waiting") {
    Future<BulkResult> commit;
    {
        const auto session = store.session();
        insert(session.bulk(), alphas, row("a"));
        for (int i = 0; i < 10; ++i) {
            session.bulk().add(alphas.write("a").inc("n", 1).as_update()).execute();
        }
        commit = session.commit();
    }
    CHECK(summary(commit) == "ok committed 1/10/0/0");
    CHECK(field(alphas, "a", "n") == "10");
}

TEST_CASE_FIXTURE(Shop, "a rollback undoes all bulks of a session, and no effect runs") {
    const auto session = store.session();
    session.bulk()
        .add(alphas.write().insert(row("a")))
        .add_hook("notify")
        .execute({.durable = true});
    insert(session.bulk(), betas, row("b"));
    CHECK(outcome(session.rollback()) == "ok");
    CHECK(keys(alphas).empty());
    CHECK(keys(betas).empty());
    CHECK(summary(session.commit()) == "refused bad_request");
    CHECK(store.effects().list().get().empty());
    CHECK(runs().empty());
}

TEST_CASE_FIXTURE(Shop, "a dropped session rolls back") {
    {
        const auto session = store.session();
        REQUIRE(insert(session.bulk(), alphas, row("a", 1)).get().ok);
    }
    CHECK(summary(insert(store.bulk(), alphas, row("a", 2))) == "ok committed 1/0/0/0");
    CHECK(field(alphas, "a", "n") == "2");
}

TEST_CASE_FIXTURE(Shop, "a failed bulk rolls its whole session back") {
    const auto session = store.session();
    session.bulk().add(alphas.write().insert(row("a"))).add_hook("notify").execute();
    CHECK(summary(insert(session.bulk(), alphas, row("a"))) == "failed 0/0/0/0 conflict@0");
    CHECK(summary(insert(session.bulk(), alphas, row("b"))) == "refused bad_request");
    // Its locks are gone before anyone ends it.
    CHECK(summary(insert(store.bulk(), alphas, row("a", 5))) == "ok committed 1/0/0/0");
    CHECK(summary(session.commit()) == "failed 0/0/0/0 conflict");
    CHECK(keys(alphas) == "a");
    CHECK(runs().empty());
}

TEST_CASE_FIXTURE(Shop, "a session's effects wait for the commit, which returns their reports") {
    const auto session = store.session();
    auto first = session.bulk();
    first.add(alphas.write().insert(row("a"))).add_hook("notify", "1").add_action("charge", "2");
    CHECK(summary(first.execute({.concurrency = 1})) == "ok 1/0/0/0");
    CHECK(summary(session.bulk().add_hook("notify", "3").execute()) == "ok 0/0/0/0");
    CHECK(runs().empty());

    failures = 1;
    CHECK(summary(session.commit()) == "failed committed 1/0/0/0 effects:ok,unavailable,ok");
    CHECK(payloads() == "1 2 3");
}

TEST_CASE_FIXTURE(Shop, "a session takes numbers from a sequence, which a rollback does not free") {
    const auto undone = store.session();
    CHECK(insert(undone.bulk(), invoices, "{}").get().keys.at(0).key.text() == "INV-000001");
    undone.rollback().get();

    const auto session = store.session();
    insert(session.bulk(), alphas, row("a"));
    insert(session.bulk(), invoices, "{}");
    insert(session.bulk(), invoices, "{}");
    CHECK(summary(session.commit()) == "ok committed 3/0/0/0");
    CHECK(keys(invoices) == "INV-000002 INV-000003");
}

TEST_CASE_FIXTURE(Shop, "skip_session takes a bulk out of its session") {
    const auto session = store.session();
    auto audit = session.bulk();
    audit.add(betas.write().insert(row("tried"))).add_hook("notify");
    CHECK(summary(audit.execute({.skip_session = true})) == "ok committed 1/0/0/0 effects:ok");
    insert(session.bulk(), alphas, row("a"));
    session.rollback().get();
    CHECK(keys(betas) == "tried");
    CHECK(keys(alphas).empty());
}

TEST_CASE_FIXTURE(Shop, "skip_session gets an error where it would wait on the session's lock") {
    alphas.create(row("a")).get();
    const auto session = store.session();
    session.bulk().add(alphas.write("a").inc("n", 1).as_update()).execute();
    auto outside = session.bulk();
    outside.add(alphas.write("a").inc("n", 10).as_update());
    const auto result = outside.execute({.skip_session = true, .timeout = 1h}).get();
    REQUIRE(result.errors.size() == 1);
    CHECK(result.errors[0].error.code() == ErrorCode::conflict);
    CHECK_CONTAINS(result.errors[0].error.what(), "session");

    CHECK(summary(session.commit()) == "ok committed 0/1/0/0");
    CHECK(field(alphas, "a", "n") == "1");
}

TEST_CASE_FIXTURE(Shop, "the cache drops a session's keys at the commit") {
    alphas.create(row("a", 1)).get();
    auto caching = config();
    caching.cache.emplace();
    const auto cached = Store::open(caching);
    const auto items = cached.collection("alphas");
    const auto session = cached.session();
    session.bulk().add(items.write("a").set("n", 2).as_update()).execute().get();
    CHECK(field(items, "a", "n") == "1");
    REQUIRE(session.commit().get().ok);
    CHECK(field(items, "a", "n") == "2");
}

TEST_CASE_FIXTURE(Shop, "closing the store rolls an open session back") {
    const auto other = Store::open(config());
    const auto session = other.session();
    REQUIRE(insert(session.bulk(), other.collection("alphas"), row("a", 1)).get().ok);
    other.close();
    CHECK(summary(session.commit()) == "refused closed");
    CHECK(summary(insert(store.bulk(), alphas, row("a", 2))) == "ok committed 1/0/0/0");
}

TEST_CASE_FIXTURE(Shop, "a reload that replaces its plugin rolls a session back") {
    const auto session = store.session();
    REQUIRE(insert(session.bulk(), alphas, row("a")).get().ok);
    store.unload_plugin(backend->plugin().name);
    store.load_plugin(backend->plugin());
    CHECK(summary(insert(session.bulk(), alphas, row("b"))) == "refused unavailable");
    CHECK(summary(session.commit()) == "failed 0/0/0/0 unavailable");
    CHECK(keys(alphas).empty());
}

TEST_SUITE_END();

}  // namespace
}  // namespace sheaf::test
