// The examples of the pages on the host API.
#include <support/files.hpp>
#include <support/rig.hpp>

#include <sheaf/sheaf.hpp>

namespace {

using sheaf::test::item;
using sheaf::test::text;

struct App {
    sheaf::test::Scratch folder;
    std::filesystem::path config_file =
        folder.write("app.yaml",
                     "batching: true\ncache: {max_entries: 100}\n"
                     "plugins: [{name: db, library: sqlite, options: {path: app.db}}]");
};

}  // namespace

TEST_CASE_FIXTURE(App, "a write and a find") {
    auto store = sheaf::Store::open(config_file);
    auto todos = store.collection("todos");

    todos.create(R"({"id":"eggs","title":"Buy eggs"})").get();
    std::optional<sheaf::Item> found = todos.find_first("eggs").get();
    std::string title = found.value()["title"].string();  // Buy eggs

    CHECK(title == "Buy eggs");
}

TEST_CASE_FIXTURE(App, "a field of a temporary item") {
    auto config = sheaf::Config::load(config_file);
    config.cache.reset();  // The cache would keep the item alive too.
    auto store = sheaf::Store::open(config);
    auto todos = store.collection("todos");
    todos.create(R"({"id":"eggs","title":"Buy eggs"})").get();

    auto title = todos.find_first("eggs").get().value()["title"];  // Keeps the item alive.

    todos.upsert(R"({"id":"eggs","title":"Eat eggs"})").get();
    CHECK(title.string() == "Buy eggs");
}

TEST_CASE_FIXTURE(App, "the finds of one tick share a round trip") {
    auto store = sheaf::Store::open(config_file);
    auto todos = store.collection("todos");

    auto tick = store.tick();
    auto eggs = todos.find_first("eggs");
    auto milk = todos.find_first("milk");
    tick.end();

    CHECK_FALSE(eggs.get().has_value());
    CHECK_FALSE(milk.get().has_value());
    CHECK(store.stats().backend_calls == 1);
}

TEST_CASE_FIXTURE(App, "queries and errors") {
    auto store = sheaf::Store::open(config_file);
    auto todos = store.collection("todos");
    todos.create(R"({"id":"eggs","title":"Buy eggs","done":false,"owner":{"rank":3}})").get();
    std::string titles;

    const auto urgent = sheaf::Query()
                            .where("done", false)
                            .where("owner.rank", sheaf::Compare::gte, 2)
                            .order_by("title")
                            .limit(20);
    for (const sheaf::Item& todo : todos.find_many(urgent).get()) {
        titles += todo["title"].string();
    }

    sheaf::Result<sheaf::Item> created = todos.create(R"({"id":"eggs"})").try_get();
    bool was_taken = !created && created.error().code() == sheaf::ErrorCode::conflict;

    CHECK(titles == "Buy eggs");
    CHECK(was_taken);
}

TEST_CASE_FIXTURE(App, "a lifecycle hook") {
    auto config = sheaf::Config::load(config_file);
    config.on(sheaf::Hook::before_mutation, [](sheaf::plugin::Call& call) {
        if (call[0].meta("role") != "editor") {
            call[0].set_error(sheaf::ErrorCode::unauthorized, "only editors may write");
        }
    });
    auto store = sheaf::Store::open(config);
    auto removed = store.collection("todos").remove("eggs", {.meta = {{"role", "editor"}}});

    CHECK(sheaf::test::outcome(removed) == "ok");
    CHECK(sheaf::test::outcome(store.collection("todos").remove("eggs")) == "unauthorized");
}

TEST_CASE_FIXTURE(App, "a repeated find comes from the cache") {
    auto store = sheaf::Store::open(config_file);
    auto todos = store.collection("todos");
    sheaf::Store::open(config_file).collection("todos").create(item("eggs")).get();

    auto first = todos.find_first("eggs").get();   // Asks the backend.
    auto second = todos.find_first("eggs").get();  // Comes from the cache.
    todos.invalidate("eggs");
    auto third = todos.find_first("eggs").get();  // Asks the backend again.

    CHECK(text(first) == item("eggs"));
    CHECK(second == first);
    CHECK(third == first);
    CHECK(store.stats().cache_hits == 1);
    CHECK(store.stats().backend_calls == 2);
}

TEST_CASE_FIXTURE(App, "an optimistic write") {
    auto store = sheaf::Store::open(config_file);
    auto todos = store.collection("todos");
    todos.create(item("eggs")).get();
    std::vector<std::string> frames;
    const auto draw = [&frames](const auto& todo) { frames.push_back(text(todo)); };

    auto watching = todos.watch("eggs", [&](const std::optional<sheaf::Item>& now) { draw(now); });
    auto saved = todos.update("eggs", R"({"done":true})");
    auto shown = todos.peek("eggs");  // Has "done":true already.

    store.close();
    CHECK(text(shown) == R"({"id":"eggs","done":true})");
    CHECK(frames == std::vector{text(shown)});
}

TEST_CASE_FIXTURE(App, "observing") {
    auto config = sheaf::Config::load(config_file);
    std::size_t traced = 0;
    std::string log;

    config.on_batch = [&](const sheaf::BatchReport& batch) { traced += batch.operations.size(); };
    config.log = [&](const sheaf::LogMessage& message) { log += message.text; };
    auto store = sheaf::Store::open(config);
    store.collection("todos").find_first("eggs").wait();
    std::string page = sheaf::to_prometheus(store.stats());

    CHECK(traced == 1);
    CHECK_CONTAINS(page, "sheaf_backend_calls_total 1");
}
