// The two loops of the README, and the round trips that it gives for each.
#include <support/files.hpp>
#include <support/rig.hpp>

#include <sheaf/sheaf.hpp>

#include <optional>
#include <string>
#include <vector>

TEST_CASE("the README's loops take 1,000 round trips, and one") {
    const sheaf::test::Scratch folder;
    const auto config_file = folder.write("app.yaml", R"(
batching: true
plugins: [{name: db, library: sqlite, options: {path: app.db}}]
)");
    std::vector<std::string> stored;
    {
        const auto store = sheaf::Store::open(config_file);
        const auto tick = store.tick();
        for (int id = 0; id < 1000; ++id) {
            stored.push_back(R"({"id":)" + std::to_string(id) + "}");
            (void)store.collection("users").create(stored.back());
        }
    }
    std::vector<std::string> shown;
    const auto show = [&](const std::optional<sheaf::Item>& user) {
        shown.emplace_back(user.value().text());
    };

    auto store = sheaf::Store::open(config_file);
    auto users = store.collection("users");
    for (int id = 0; id < 1000; ++id) {
        show(users.find_first(id).get());  // 1,000 round trips
    }

    CHECK(store.stats().backend_calls == 1000);
    CHECK(shown == stored);
    shown.clear();

    std::vector<sheaf::Future<std::optional<sheaf::Item>>> finds;
    auto tick = store.tick();  // Holds this thread's calls back until end().
    for (int id = 0; id < 1000; ++id) {
        finds.push_back(users.find_first(id));
    }
    tick.end();  // 1 round trip
    for (auto& find : finds) {
        show(find.get());
    }

    CHECK(store.stats().backend_calls == 1000 + 1);
    CHECK(shown == stored);
}
