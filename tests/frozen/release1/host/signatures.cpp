// What the other tests leave at its default: each call's last parameter, and move assignment.
#include "../fixture.hpp"

#include <type_traits>

namespace frozen {

template <class... T>
constexpr bool movable =
    ((std::is_nothrow_move_constructible_v<T> && std::is_nothrow_move_assignable_v<T>) && ...);
template <class... T>
constexpr bool copyable =
    (std::is_copy_constructible_v<T> && ...) && (std::is_copy_assignable_v<T> && ...);

static_assert(
    movable<sheaf::Store, sheaf::Tick, sheaf::Bulk, sheaf::Session, sheaf::Subscription,
            sheaf::Future<void>, sheaf::Stream<sheaf::Item>, sheaf::DictBatch, sheaf::ListBatch,
            sheaf::LogBatch, sheaf::BlobsBatch, sheaf::DocumentsBatch, sheaf::plugin::Call>);
static_assert(copyable<sheaf::Config, sheaf::Collection, sheaf::Effects, sheaf::Dict, sheaf::List,
                       sheaf::Log, sheaf::Blobs, sheaf::Documents, sheaf::Item, sheaf::Key,
                       sheaf::Query, sheaf::Write, sheaf::BulkWrite, sheaf::BulkResult,
                       sheaf::Error, sheaf::Stats, sheaf::plugin::Operation, sheaf::plugin::Host>);

TEST_CASE_FIXTURE(SqliteStore, "every call takes options, and fails as closed on a closed store") {
    const auto dict = store.dict("sessions");
    const auto list = store.list("jobs");
    const auto log = store.log("metrics");
    const auto blobs = store.blobs("assets");
    const auto documents = store.documents("articles");
    store.close();

    const sheaf::CallOptions options{false,   "tenant", sheaf::FetchPolicy::no_cache,
                                     R"({})", {},       std::chrono::milliseconds(60'000)};
    const sheaf::Item item(R"({"id":"a"})");
    const std::vector vector{1.0F};
    const auto closed = [](const auto& future) { return outcome(future) == "closed"; };

    CHECK(closed(todos.find_first("a", options)));
    CHECK(closed(todos.find_first(sheaf::Query(), options)));
    CHECK(closed(todos.find_all_by("n", 1, options)));
    CHECK(closed(todos.find_many(sheaf::Query(), options)));
    CHECK(closed(todos.create(item, options)));
    CHECK(closed(todos.update("a", item, options)));
    CHECK(closed(todos.upsert(item, options)));
    CHECK(closed(todos.upsert(item.text(), options)));
    CHECK(closed(todos.remove("a", options)));

    CHECK(closed(dict.size(options)));
    CHECK(closed(dict.get("a", options)));
    CHECK(closed(dict.set("a", "1", sheaf::Expiry(), options)));
    CHECK(closed(dict.erase("a", options)));
    CHECK(closed(dict.entries(1, options).next_page()));
    CHECK(closed(dict.batched([](sheaf::DictBatch& batch) { batch.erase("a"); }, options)));

    CHECK(closed(list.push("1", options)));
    CHECK(closed(list.prepend("1", options)));
    CHECK(closed(list.insert(0, "1", options)));
    CHECK(closed(list.pop_back(options)));
    CHECK(closed(list.pop_front(options)));
    CHECK(closed(list.at(0, options)));
    CHECK(closed(list.slice(0, std::nullopt, options)));
    CHECK(closed(list.values(1, options).next_page()));
    CHECK(closed(list.batched([](sheaf::ListBatch& batch) { batch.push("1"); }, options)));

    CHECK(closed(log.log("1", std::nullopt, options)));
    CHECK(closed(log.range({}, std::nullopt, options)));
    CHECK(closed(log.entries({}, 1, options).next_page()));
    CHECK(closed(log.batched([](sheaf::LogBatch& batch) { batch.log("1"); }, {}, options)));

    CHECK(closed(blobs.put("a", "", "{}", options)));
    CHECK(closed(blobs.get("a", options)));
    CHECK(closed(blobs.erase("a", options)));
    CHECK(closed(blobs.entries(1, options).next_page()));
    CHECK(closed(blobs.batched([](sheaf::BlobsBatch& batch) { batch.put("a", ""); }, options)));

    CHECK(closed(documents.index(item.text(), {}, options)));
    CHECK(closed(documents.get("a", options)));
    CHECK(closed(documents.drop("a", options)));
    CHECK(closed(documents.items(1, options).next_page()));
    CHECK(closed(documents.search("a", {}, options)));
    CHECK(closed(documents.search_fuzzy("a", {}, options)));
    CHECK(closed(documents.search_vector(vector, {}, options)));
    CHECK(closed(documents.batched([&](auto& batch) { batch.index(item.text()); }, options)));
}

TEST_CASE_FIXTURE(SqliteStore, "the calls on many records take options") {
    const sheaf::CallOptions options{.group = "tenant"};
    CHECK(todos.create_many({R"({"id":"a"})"}, options).get().at(0).ok());
    CHECK(todos.update_many({{"a", R"({"n":1})"}}, options).get().at(0).ok());
    CHECK(todos.remove_many({sheaf::Key("a")}, options).get().at(0).ok());
    CHECK(text(todos.find_first("a")) == "nothing");
}

}  // namespace frozen
