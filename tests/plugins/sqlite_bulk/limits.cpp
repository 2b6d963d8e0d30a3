// What the shared suite cannot ask of every backend: size, one write lock, and a full disk.
#include <suite/bulk/shop.hpp>

namespace sheaf::test {
namespace {

using namespace std::chrono_literals;

TEST_CASE_FIXTURE(Shop, "10,000 keyless inserts into two collections make two counter increments") {
    const auto receipts = store.collection("receipts");
    auto bulk = store.bulk();
    for (int i = 0; i < 5'000; ++i) {
        bulk.add(invoices.write().insert("{}")).add(receipts.write().insert("{}"));
    }
    CHECK(summary(bulk.execute()) == "ok committed 10000/0/0/0");
    CHECK(calls(Hook::reserve).offered == 2);
    CHECK(calls(Hook::execute_bulk).calls == 1);
    CHECK(field(invoices, "INV-005000", "id") == R"("INV-005000")");
    CHECK(field(receipts, "R5000", "id") == R"("R5000")");
}

TEST_CASE_FIXTURE(Shop, "in SQLite any write that skips a begun session would wait for its lock") {
    const auto session = store.session();
    insert(session.bulk(), alphas, row("a"));
    const BulkOptions outside{.skip_session = true, .timeout = 1h};
    CHECK(summary(insert(session.bulk(), betas, row("b"), outside)) == "failed 0/0/0/0 conflict@0");
    CHECK(summary(insert(session.bulk(), invoices, "{}", outside)) == "failed 0/0/0/0 conflict");
    CHECK(summary(session.commit()) == "ok committed 1/0/0/0");
}

TEST_CASE_FIXTURE(Shop, "resume and list page through more effects than one read gives") {
    constexpr int count = 1'200;
    failures = count;
    auto bulk = store.bulk();
    for (int i = 0; i < count; ++i) {
        bulk.add_action("charge");
    }
    REQUIRE(bulk.execute({.durable = true}).get().committed);
    CHECK(store.effects().list().get().size() == count);
    const auto result = store.effects().resume({.backoff = 0ms, .wait = false}).get();
    CHECK(result.ok);
    CHECK(result.side_effects.size() == count);
    CHECK(result.pending == 0);
    CHECK(runs().size() == 2 * count);
}

TEST_CASE_FIXTURE(Shop, "when the disk fills, nothing of the bulk lands and no effect runs") {
    auto small = config();
    small.plugins.front().options.insert(1, R"("max_size":500000,)");
    const auto cramped = Store::open(small);
    auto bulk = cramped.bulk();
    bulk.add(cramped.collection("alphas").write().insert(row("a")));
    // It is the stored effect that does not fit.
    bulk.add_hook("notify", quote(std::string(1'000'000, 'x')));
    const auto result = bulk.execute({.durable = true}).get();
    CHECK_FALSE(result.committed);
    REQUIRE(result.errors.size() == 1);
    CHECK_FALSE(result.errors[0].index.has_value());
    CHECK_CONTAINS(result.errors[0].error.what(), "full");
    CHECK(keys(alphas).empty());
    CHECK(runs().empty());
}

}  // namespace
}  // namespace sheaf::test
