// Memory follows what is pending or cached, never what has been seen.
#include "heap.hpp"

#include <support/rig.hpp>

#include <sheaf/bulk.hpp>
#include <sheaf/structures.hpp>

#include <array>

namespace sheaf::test {
namespace {

struct Echo : Rig {
    Collection open_echo() {
        config.on(Hook::batch, [](plugin::Call& call) {
            for (const auto op : call) {
                op.set_result(R"({"id":0})", op.key());
            }
        });
        return open();
    }

    /// What the heap gains while `call(n)` runs for `count` more values, after `warm_up` values.
    template <class Call>
    std::int64_t growth(int warm_up, int count, Call call) {
        std::int64_t before = 0;
        for (int n = 0; n < warm_up + count; ++n) {
            before = n == warm_up ? heap_bytes() : before;
            call(n);
            if (n % 1000 == 999) {
                loop.advance(std::chrono::seconds(1));
            }
        }
        return heap_bytes() - before;
    }
};

}  // namespace

TEST_CASE_FIXTURE(Echo, "10,000 groups that are each used once keep no memory") {
    rules().delay = std::chrono::milliseconds(1);
    const auto todos = open_echo();
    const auto grown = growth(2000, 10'000, [&todos](int n) {
        todos.upsert(R"({"id":0})", {.group = "tenant-" + std::to_string(n)});
    });
    CHECK(store().stats().backend_calls == 12'000);
    CHECK(grown < 40'000);
}

TEST_CASE_FIXTURE(Echo,
                  "a bulk or a batch of small entries is refused before it outgrows its limit") {
    constexpr std::int64_t limit = 8 << 20;
    config.limits.bulk_bytes = limit;
    config.collections["dict"].kind = CollectionKind::dict;
    config.collections["documents"].kind = CollectionKind::documents;
    const auto todos = open_echo();
    const auto fill = [&](auto holder, auto add) {
        const auto before = heap_bytes();
        CHECK_CONTAINS(thrown([&] {
                           for (int n = 0; n < 1'000'000; ++n) {
                               add(holder, n);
                           }
                       }),
                       "too_large");
        CHECK(heap_bytes() - before < limit);
    };
    fill(store().bulk(), [&](Bulk& bulk, int /*n*/) { bulk.add(todos.write().insert("{}")); });
    fill(store().bulk(), [&](Bulk& bulk, int n) { bulk.add(todos.write(n).as_delete()); });
    fill(store().bulk(), [](Bulk& bulk, int /*n*/) { bulk.add_hook("notify"); });
    fill(store().dict("dict").batched(), [](DictBatch& batch, int n) { batch.set(n, "1"); });
    fill(store().documents("documents").batched(),
         [](DocumentsBatch& batch, int /*n*/) { batch.index("{}", std::array{1.0F}); });
}

TEST_CASE_FIXTURE(Echo, "a cache stays flat over a million distinct keys") {
    config.cache = CacheConfig{.max_entries = 10'000};
    const auto todos = open_echo();
    const auto grown = growth(50'000, 1'000'000, [&todos](int n) {
        n % 2 == 0 ? static_cast<void>(todos.find_first(n)) : static_cast<void>(todos.remove(n));
    });
    CHECK(store().stats().cache_entries == 10'000);
    CHECK(grown < 500'000);
}

}  // namespace sheaf::test
