// What misuse and bad input are told.
#include "stored.hpp"

namespace sheaf::test::structures {
namespace {

using namespace std::chrono_literals;

struct Limited : Stored {
    Store store = [this] {
        auto small = config_for(config().plugins.front());
        small.limits = {.item_bytes = 100, .key_bytes = 8, .blob_bytes = 50, .bulk_bytes = 700};
        return Store::open(std::move(small));
    }();
    Dict dict = store.dict("dict");
};

TEST_CASE_FIXTURE(Limited, "a structure must be declared with its kind") {
    CHECK_CONTAINS(thrown([&] { std::ignore = store.dict("list"); }), "with `kind: dict`");
    CHECK_CONTAINS(thrown([&] { std::ignore = store.log("unknown"); }), "of the kind records");
    CHECK(outcome(store.collection("dict").find_first("a")) == "bad_request");
}

TEST_CASE_FIXTURE(Limited, "what is above a limit is refused, by the limit's name") {
    const std::string long_text(101, 'x');
    CHECK_CONTAINS(message(dict.set("a", quote(long_text))), "item_bytes");
    CHECK_CONTAINS(message(dict.get("123456789")), "key_bytes");
    CHECK_CONTAINS(message(store.blobs("blobs").put("a", long_text)), "blob_bytes");
    const auto documents = store.documents("documents");
    CHECK_CONTAINS(message(documents.index(document("a", ""), Vector(26))), "item_bytes");
    CHECK(outcome(documents.search(long_text)) == "too_large");
}

TEST_CASE_FIXTURE(Limited, "bad input is refused") {
    CHECK(outcome(dict.set("a", "text without quotes")) == "bad_request");
    CHECK(outcome(dict.set("a", "")) == "bad_request");
    CHECK(outcome(dict.set("\xFF", "1")) == "bad_request");
    CHECK_CONTAINS(message(dict.set("a", "1", 0s)), "must be positive");
    CHECK_CONTAINS(message(dict.entries(0).next_page()), "at least 1");
    CHECK_CONTAINS(message(store.blobs("blobs").put("a", "", "[]")), "must be a JSON object");
    CHECK(outcome(store.log("log").log("1", Timestamp::max())) == "bad_request");
    CHECK(outcome(store.documents("documents").index("[]")) == "bad_request");
    CHECK_CONTAINS(message(store.documents("documents").search("\xFF")), "UTF-8");
    CHECK(dict.size().get() == 0);
}

TEST_CASE_FIXTURE(Limited, "a write that a batch refuses leaves the batch as it was") {
    const auto value = quote(std::string(90, 'x'));
    auto batch = dict.batched();
    batch["a"] = value;
    CHECK_CONTAINS(thrown([&] { batch["b"] = "{"; }), "bad_request");
    batch["c"] = value;
    CHECK_CONTAINS(thrown([&] { batch["d"] = value; }), "bulk_bytes");
    CHECK(batch.size() == 2);
    CHECK(batch.bytes() == 186 + 2 * 256);
    batch.commit().get();
    CHECK(contents(dict) == "a=" + value + " c=" + value);

    CHECK_CONTAINS(thrown([&] { batch["e"] = "1"; }), "begin another");
    CHECK(outcome(batch.commit()) == "bad_request");
}

TEST_CASE_FIXTURE(Limited, "a close waits for a batch, and refuses what comes later") {
    auto late = dict.batched();
    late["b"] = "2";
    const auto sent = dict.batched([](DictBatch& batch) { batch["a"] = "1"; });
    store.close();
    CHECK(sent.ready());
    CHECK(outcome(late.commit()) == "closed");
    CHECK(outcome(dict.get("a")) == "closed");
    CHECK(sql(R"(SELECT key FROM "sheaf:dict:dict")") == "a");
}

TEST_CASE("a structure that no plugin stores is unhandled, and never empty") {
    const auto store = Store::open(Config{.collections = {{"d", {.kind = CollectionKind::dict}}}});
    CHECK(outcome(store.dict("d").get("a")) == "unhandled");
    CHECK(outcome(store.dict("d").batched([](auto& batch) { batch["a"] = "1"; })) == "unhandled");
}

}  // namespace
}  // namespace sheaf::test::structures
