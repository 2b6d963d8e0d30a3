// Phase 1, sequences and the cache, on a real backend.
#include "shop.hpp"

#include <set>

namespace sheaf::test {
namespace {

TEST_SUITE_BEGIN("bulks");

TEST_CASE_FIXTURE(Shop, "phase 1 sends the writes of all collections in one hook call") {
    auto bulk = store.bulk();
    bulk.add(alphas.write().insert(row("a")));
    bulk.add(betas.write().insert(Item(row("b"))));
    bulk.add(alphas.write("c").insert(R"({"n":3})"));
    CHECK(summary(bulk.execute()) == "ok committed 3/0/0/0");
    CHECK(calls(Hook::execute_bulk).calls == 1);
    CHECK(store.stats().backend_calls == 1);
    CHECK(keys(alphas) == "a c");
    CHECK(keys(betas) == "b");
    CHECK(field(alphas, "c", "n") == "3");
}

TEST_CASE_FIXTURE(Shop, "writes are applied in the order added") {
    auto bulk = store.bulk();
    bulk.add(alphas.write("a").set("n", 9).as_patch());
    bulk.add(alphas.write().insert(row("a", 1)));
    bulk.add(alphas.write("a").as_delete());
    bulk.add(alphas.write().insert(row("a", 10)));
    bulk.add(alphas.write("a").inc("n", 5).as_update());
    bulk.add(alphas.write("a").inc("n", -1).as_patch());
    CHECK(summary(bulk.execute()) == "ok committed 2/2/1/1");
    CHECK(field(alphas, "a", "n") == "14");
}

TEST_CASE_FIXTURE(Shop, "a failed phase 1 writes nothing, names the entry and skips phase 2") {
    betas.create(row("taken")).get();
    alphas.create(row("old", 1)).get();
    auto bulk = store.bulk();
    bulk.add_hook("notify");
    bulk.add(alphas.write().insert(row("a")));
    bulk.add(alphas.write("old").inc("n", 1).as_update());
    bulk.add(betas.write().insert(row("taken")));
    bulk.add(alphas.write("old").as_delete());
    const auto result = bulk.execute().get();
    REQUIRE(summary(result) == "failed 0/0/0/0 conflict@2");
    CHECK_CONTAINS(result.errors[0].error.what(), "writes[2]");
    CHECK_CONTAINS(result.errors[0].error.what(), "betas");
    CHECK_CONTAINS(result.errors[0].error.what(), "taken");
    CHECK(keys(alphas) == "old");
    CHECK(field(alphas, "old", "n") == "1");
    CHECK(runs().empty());
}

TEST_CASE_FIXTURE(Shop, "a key inserted twice in one bulk fails at the second insert") {
    auto bulk = store.bulk();
    bulk.add(alphas.write().insert(R"({"id":7})"));
    bulk.add(alphas.write().insert(row("b")));
    bulk.add(alphas.write().insert(R"({"id":"7"})"));
    CHECK(summary(bulk.execute()) == "failed 0/0/0/0 conflict@2");
    CHECK(keys(alphas).empty());
}

TEST_CASE_FIXTURE(Shop, "updates and patches take set, unset and inc on dotted paths") {
    alphas.create(R"({"id":"v","contact":{"phone":"1","fax":"2"},"totals":{"bills":4},"n":1})")
        .get();
    auto bulk = store.bulk();
    bulk.add(alphas.write("v")
                 .set("contact.phone", "555")
                 .unset("contact.fax")
                 .inc("totals.bills", 3)
                 .as_update());
    bulk.add(alphas.write("v")
                 .set_json("address.lines", "[1]")
                 .unset("never.there")
                 .inc("totals.due", 0.5)
                 .as_patch());
    CHECK(summary(bulk.execute()) == "ok committed 0/2/0/0");
    CHECK(field(alphas, "v", "contact.phone") == R"("555")");
    CHECK(field(alphas, "v", "contact.fax") == "nothing");
    CHECK(field(alphas, "v", "totals.bills") == "7");
    CHECK(field(alphas, "v", "totals.due") == "0.5");
    CHECK(Json(field(alphas, "v", "address.lines")).begin()->value.integer() == 1);
    CHECK(field(alphas, "v", "n") == "1");
}

TEST_CASE_FIXTURE(Shop, "an update of a missing key fails the phase") {
    auto bulk = store.bulk();
    bulk.add(alphas.write().insert(row("a")));
    bulk.add(alphas.write("a").set("n", 1).as_update());
    bulk.add(alphas.write("missing").set("n", 1).as_update());
    CHECK(summary(bulk.execute()) == "failed 0/0/0/0 not_found@2");
    CHECK(keys(alphas).empty());
}

TEST_CASE_FIXTURE(Shop, "a patch or delete of a missing key is skipped") {
    alphas.create_many({row("a"), row("b")}).get();
    auto bulk = store.bulk();
    bulk.add(alphas.write("missing").set("n", 1).as_patch());
    bulk.add(alphas.write("a").set("n", 0).as_patch());
    bulk.add(alphas.write("missing").as_delete());
    bulk.add(alphas.write("b").as_delete());
    CHECK(summary(bulk.execute()) == "ok committed 0/1/1/2");
    CHECK(keys(alphas) == "a");
}

TEST_CASE_FIXTURE(Shop, "a change that does not fit the stored item fails its entry") {
    alphas.create(R"({"id":"a","tag":"text"})").get();
    auto bulk = store.bulk();
    bulk.add(betas.write().insert(row("b")));
    bulk.add(alphas.write("a").inc("tag", 1).as_patch());
    CHECK(summary(bulk.execute()) == "failed 0/0/0/0 bad_request@1");
    CHECK(keys(betas).empty());
}

TEST_CASE_FIXTURE(Shop, "keys and values in a bulk stay text") {
    const std::string odd = "x'\"); DROP TABLE alphas; --$ne\n\xC3\xA9";
    auto bulk = store.bulk();
    bulk.add(alphas.write(odd).insert("{}"));
    bulk.add(alphas.write().insert(row("other")));
    bulk.add(alphas.write(odd).set("tag", odd).set("ref", "$n").as_update());
    CHECK(summary(bulk.execute()) == "ok committed 2/1/0/0");
    CHECK(Json(field(alphas, odd, "tag")).string() == odd);
    CHECK(field(alphas, odd, "ref") == R"("$n")");
    CHECK(field(alphas, "other", "tag") == "nothing");
}

TEST_CASE_FIXTURE(Shop, "with atomic false the counts and per-entry errors tell what landed") {
    alphas.create(row("taken")).get();
    auto bulk = store.bulk();
    bulk.add(alphas.write().insert(row("a")));
    bulk.add(alphas.write().insert(row("taken")));
    bulk.add(alphas.write("missing").set("n", 1).as_update());
    bulk.add(alphas.write("missing").as_delete());
    bulk.add(alphas.write("a").inc("n", 2).as_update());
    bulk.add_hook("notify");
    CHECK(summary(bulk.execute({.atomic = false})) == "failed 1/1/0/1 conflict@1 not_found@2");
    CHECK(field(alphas, "a", "n") == "2");
    CHECK(runs().empty());
}

TEST_CASE_FIXTURE(Shop, "a bulk that spans plugins is refused, unless atomic is false") {
    const auto second = new_backend();
    auto split = config();
    split.plugins.insert(split.plugins.begin(), second->plugin());
    split.plugins.front().name = "second";
    split.plugins.front().collections = {"betas"};
    const auto both = Store::open(split);
    const auto make = [&] {
        auto bulk = both.bulk();
        bulk.add(both.collection("alphas").write().insert(row("a")));
        bulk.add(both.collection("betas").write().insert(row("b")));
        bulk.add(both.collection("alphas").write().insert(row("c")));
        bulk.add_hook("notify");
        return bulk;
    };

    const auto refused = make().execute();
    CHECK(outcome(refused) == "unsupported");
    CHECK_CONTAINS(message(refused), "\"second\"");
    CHECK_CONTAINS(message(refused), "atomic: false");
    CHECK(both.stats().backend_calls == 0);

    CHECK(summary(make().execute({.atomic = false})) == "ok committed 3/0/0/0 effects:ok");
    CHECK(keys(alphas) == "a c");
    CHECK(keys(betas).empty());
    CHECK(keys(both.collection("betas")) == "b");
}

TEST_CASE_FIXTURE(Shop, "an effect sees the rows through a second connection") {
    auto watching = config();
    const auto look = [this](plugin::Call& call) { call[0].set_result(quote(keys(alphas))); };
    watching.on(Hook::effect_hook, "look", look, {.blocking = true});
    const auto writer = Store::open(watching);
    auto bulk = writer.bulk();
    bulk.add_hook("look");
    bulk.add(writer.collection("alphas").write().insert(row("a")));
    const auto result = bulk.execute().get();
    REQUIRE(summary(result) == "ok committed 1/0/0/0 effects:ok");
    CHECK(result.side_effects->front().data == R"("a")");
}

TEST_CASE_FIXTURE(Shop, "when effect 2 of 5 fails, the writes are committed and four succeed") {
    failures = 1;
    auto bulk = store.bulk();
    bulk.add(alphas.write().insert(row("a")));
    bulk.add_hook("notify").add_action("charge").add_hook("notify").add_hook("notify");
    bulk.add_hook("notify");
    CHECK(summary(bulk.execute()) == "failed committed 1/0/0/0 effects:ok,unavailable,ok,ok,ok");
    CHECK(keys(alphas) == "a");
}

TEST_CASE_FIXTURE(Shop, "keyless inserts take their keys from the sequence, in order") {
    auto bulk = store.bulk();
    bulk.add(invoices.write().insert(R"({"n":1})"));
    bulk.add(invoices.write().insert(row("mine")));
    bulk.add(invoices.write().insert(R"({"id":null,"n":2})"));
    const auto result = bulk.execute().get();
    REQUIRE(result.keys.size() == 2);
    CHECK(result.keys[1].index == 2);
    CHECK(result.keys[1].key.text() == "INV-000002");
    CHECK(insert(store.bulk(), invoices, "{}").get().keys.at(0).key.text() == "INV-000003");
    CHECK(keys(invoices) == "INV-000001 INV-000002 INV-000003 mine");
    CHECK(field(invoices, "INV-000002", "n") == "2");
}

TEST_CASE_FIXTURE(Shop, "keyless inserts without a sequence get keys from the backend") {
    const auto result = insert(store.bulk(), alphas, R"({"n":5})").get();
    CHECK(summary(result) == "ok committed 1/0/0/0");
    REQUIRE(result.keys.size() == 1);
    CHECK(field(alphas, result.keys[0].key, "n") == "5");
    CHECK(calls(Hook::reserve).calls == 0);
}

TEST_CASE_FIXTURE(Shop, "a bulk makes one counter increment per collection") {
    const auto receipts = store.collection("receipts");
    auto bulk = store.bulk();
    for (int i = 0; i < 50; ++i) {
        bulk.add(invoices.write().insert("{}")).add(receipts.write().insert("{}"));
    }
    const auto result = bulk.execute().get();
    CHECK(calls(Hook::reserve).offered == 2);
    CHECK(result.keys.at(98).key.text() == "INV-000050");
    CHECK(result.keys.at(99).key.text() == "R50");
}

TEST_CASE_FIXTURE(Shop, "no number is issued twice, by two stores or after a failed bulk") {
    auto failing = store.bulk();
    failing.add(invoices.write().insert("{}")).add(alphas.write("missing").as_update());
    CHECK(summary(failing.execute()) == "failed 0/0/0/0 not_found@1");

    const auto other = Store::open(config());
    std::vector<Future<BulkResult>> bulks;
    for (int i = 0; i < 5; ++i) {
        bulks.push_back(insert(store.bulk(), invoices, "{}"));
        bulks.push_back(insert(other.bulk(), other.collection("invoices"), "{}"));
    }
    std::set<std::string> numbers{"INV-000001"};
    for (const auto& bulk : bulks) {
        REQUIRE(summary(bulk) == "ok committed 1/0/0/0");
        CHECK(numbers.insert(bulk.get().keys.at(0).key.text()).second);
    }
}

TEST_CASE_FIXTURE(Shop,
                  "a bulk drops its keys and the collection's queries from every group's cache") {
    alphas.create_many({row("a", 1), row("b", 1), row("kept", 1)}).get();
    auto caching = config();
    caching.cache.emplace();
    const auto cached = Store::open(caching);
    const auto items = cached.collection("alphas");
    const auto read_all = [&](const std::string& group) {
        std::string all;
        for (const auto* key : {"a", "b", "c", "kept"}) {
            const auto item = items.find_first(key, {.group = group}).get();
            all += item ? (*item)["n"].text() : "-";
        }
        return all + " " + std::to_string(items.find_all_by("n", 1, {.group = group}).get().size());
    };
    CHECK(read_all("one") == "11-1 3");
    CHECK(read_all("two") == "11-1 3");

    auto bulk = cached.bulk();
    bulk.add(items.write("a").set("n", 2).as_update());
    bulk.add(items.write("b").as_delete());
    bulk.add(items.write().insert(row("c", 3)));
    REQUIRE(bulk.execute().get().ok);
    CHECK(items.peek("kept", {.group = "one"}).has_value());
    CHECK(read_all("one") == "2-31 1");
    CHECK(read_all("two") == "2-31 1");
}

TEST_SUITE_END();

}  // namespace
}  // namespace sheaf::test
