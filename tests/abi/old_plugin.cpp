// Today's host, with a plugin that knows only the frozen header.
#include <support/checks.hpp>

#include <sheaf/plugin_library.hpp>
#include <sheaf/structures.hpp>

namespace sheaf::test {

TEST_CASE("a plugin that was built for ABI 1 loads and works") {
    std::string logged;
    const auto store = Store::open(Config{
        .batching = BatchingConfig{},
        .collections = {{"files", {.kind = CollectionKind::blobs}}, {"ports", {.key = "code"}}},
        .plugins = {{.name = "old",
                     .library = SHEAF_ABI1_PLUGIN,
                     .options = R"({"greeting":"caf\u00e9"})"}},
        .log = [&](const LogMessage& message) { logged += message.text; }});
    CHECK(logged == "café");

    const CallOptions options{
        .group = "g", .params = R"({"page":{"size":5}})", .meta = {{"note", "hello"}}};
    auto tick = store.tick();
    const auto seven = store.collection("ports").find_first(7, options);
    const auto other = store.collection("todos").find_first("x", options);
    CHECK(text(seven.get()) == R"({"code":"7","seen":"ports g hello 5 integer=1 of=2 in_time=1"})");
    CHECK(text(other.get()) == R"({"id":"x","seen":"todos g hello 5 integer=0 of=2 in_time=1"})");

    const auto todos = store.collection("todos");
    CHECK(text(todos.find_first(Query().where("n", 2)).get()) == R"({"id":"b","n":2})");
    CHECK(todos.upsert(R"({"id":"u"})").get().text() == R"({"id":"u"})");
    CHECK(todos.update("a", R"({"n":3})").get().text() == R"({"id":"a","n":3})");
    CHECK(outcome(todos.remove("a")) == "conflict");
    CHECK_CONTAINS(message(todos.remove("a")), "from ABI 1");
    CHECK(store.blobs("files").get("k").get().value().bytes == std::string("a\0b", 3));
    CHECK(store.blobs("files").size().get() == 42);
}

TEST_CASE("the host reads no function beyond the size of a descriptor") {
    const PluginConfig old{.library = SHEAF_ABI1_PLUGIN};
    CHECK(!PluginLibrary(old, {}).describe("app.db", old, {}));

    sheaf_plugin descriptor{};
    descriptor.abi_version = 1;
    descriptor.name = descriptor.version = "1";
    descriptor.create = [](const sheaf_host*, sheaf_setup*, void**) {
        return sheaf_status{SHEAF_OK};
    };
    descriptor.describe = [](const sheaf_host*, sheaf_describe_request*) {};
    const PluginConfig linked{.descriptor = &descriptor};
    descriptor.size = offsetof(sheaf_plugin, describe);
    CHECK(!PluginLibrary(linked, {}).can_describe());
    descriptor.size = sizeof descriptor;
    CHECK(PluginLibrary(linked, {}).can_describe());
}

}  // namespace sheaf::test
