// Loads plugin.cpp's library, and checks what each part of the SDK does there.
#include "../fixture.hpp"

#include <algorithm>
#include <atomic>

namespace frozen {
namespace {

sheaf::Config sdk_config(const std::string& options) {
    return sheaf::Config::parse(R"(
batching: true
timeout: 2h
collections:
  airports: {key: iata}
  invoices: {sequence: "INV-{:03}"}
  assets: {kind: blobs}
  articles: {kind: documents}
plugins:
  - name: old
    library: )" + sheaf::quote(FROZEN_SDK_PLUGIN) +
                                "\n    options: " + options);
}

sheaf::EffectReport run_action(const sheaf::Store& store, const char* name, const char* payload) {
    auto bulk = store.bulk();
    bulk.add_action(name, payload);
    return bulk.execute().get().side_effects.value().at(0);
}

/// The JSON text of one member of what the plugin's `inspect` saw.
std::string saw(const sheaf::Item& item, std::string_view name) {
    return std::string(item[name].text());
}

/// A plugin that is linked into the host.
class Linked {
public:
    explicit Linked(sheaf::plugin::Setup& setup) {
        setup.on(Hook::fetch_many, [](Call& call) {
            call[0].select_results({R"({"id":"b"})", R"({"id":"a"})"}, "all");
        });
    }
};

/// A plugin on the C ABI that borrows the SDK's classes, which have public constructors.
sheaf_status create_mixed(const sheaf_host* host, sheaf_setup* setup, void** instance) {
    sheaf::plugin::Host(*host, host->setup->logger(setup)).log(sheaf::LogLevel::debug, "mixed");
    sheaf_hook hook{};
    hook.size = sizeof hook;
    hook.kind = SHEAF_HOOK_FETCH_FIRST;
    hook.data = const_cast<sheaf_host*>(host);
    hook.run = [](void* data, sheaf_call handle) {
        const auto& table = *static_cast<const sheaf_host*>(data);
        const Call call(table, handle);
        const sheaf::plugin::Operation op(table, handle, 0);
        const auto key = sheaf::plugin::from_abi(table.op->key(handle, 0));
        op.set_result(R"({"id":)" + sheaf::quote(key) + "}");
    };
    *instance = nullptr;
    return host->setup->add_hook(setup, &hook);
}

}  // namespace

TEST_CASE("a plugin describes itself, gets its options, and logs") {
    std::atomic<bool> logged = false;
    auto config = sdk_config("{tags: [a, 010], folder: data, pause: 1.5s, quota: 2KiB}");
    config.log = [&](const sheaf::LogMessage& message) {
        if (message.level == sheaf::LogLevel::info && message.plugin == "old" &&
            message.text == "started") {
            logged = true;
        }
    };
    const auto store = sheaf::Store::open(config);

    const sheaf::PluginInfo info = store.plugins().at(0);
    CHECK(info.name == "old");
    CHECK(info.plugin == "release1");
    CHECK(info.version == "1.2.3");
    CHECK(std::filesystem::equivalent(info.library, FROZEN_SDK_PLUGIN));
    CHECK(info.effect_hooks == std::vector<std::string>{"notify"});
    CHECK(std::ranges::is_permutation(
        info.effect_actions, std::vector<std::string>{"echo", "end", "setup", "hold", "release"}));

    const sheaf::Item given(run_action(store, "setup", "null").data.value());
    CHECK(given["name"].string() == "old");
    CHECK(given["checks_json"].boolean());
    const sheaf::Json options = given["options"];
    CHECK(options["workers"].integer() == 2);
    CHECK(options["tags"].text() == R"(["a","010"])");
    CHECK(std::filesystem::path(options["folder"].string()).is_absolute());
    CHECK(options["pause"].integer() == 1500);
    CHECK(options["quota"].integer() == 2048);
    CHECK(given["collections"].at_path("airports.key").string() == "iata");
    CHECK(given["collections"].at_path("assets.kind").string() == "blobs");
    store.close();
    CHECK(logged.load());
}

TEST_CASE("a plugin's schema and its OptionError refuse options") {
    for (const std::string options :
         {"{unknown: 1}", "{workers: 9}", "{serves: other}", "{down: 7}", "{quota: 0}"}) {
        CAPTURE(options);
        CHECK(thrown([&] { return sheaf::Store::open(sdk_config(options)); }) == "config");
    }
    const sheaf::plugin::OptionError error("/quota", "too small");
    CHECK(error.pointer() == "/quota");
    CHECK(std::string(error.what()) == "too small");
}

TEST_CASE("the hooks of any one tier are a whole backend") {
    for (const std::string tier : {"tier1", "tier2", "tier3"}) {
        CAPTURE(tier);
        const auto store = sheaf::Store::open(sdk_config("{serves: " + tier + "}"));
        const auto todos = store.collection("todos");
        const auto tick = store.tick();
        const auto created = todos.create(R"({"id":"a","n":1})");
        const auto again = todos.create(R"({"id":"a"})");
        const auto updated = todos.update("a", R"({"n":2})");
        const auto found = todos.find_first("a");
        CHECK(text(created) == R"({"id":"a","n":1})");
        CHECK(outcome(again) == "conflict");
        CHECK(text(updated) == R"({"id":"a","n":2})");
        CHECK(text(found) == R"({"id":"a","n":2})");

        CHECK(outcome(todos.upsert(R"({"id":"b","n":2})")) == "ok");
        CHECK(todos.create_many({R"({"id":"c"})"}).get().at(0).ok());
        CHECK(todos.update_many({{"c", R"({"n":3})"}}).get().at(0).ok());
        CHECK(keys(todos.find_all_by("n", 2)) == "a b");
        CHECK(keys(todos.find_many(
                  sheaf::Query().order_by("n", sheaf::Order::descending).limit(2))) == "c a");
        CHECK(outcome(todos.remove("a")) == "ok");
        CHECK(todos.remove_many({sheaf::Key("b")}).get().at(0).ok());
        CHECK(text(todos.find_first("a")) == "nothing");
        CHECK(keys(todos.find_many(sheaf::Query())) == "c");
    }
}

TEST_CASE("an ordered hook gets a mixed tick in one call, with every input") {
    const auto store = sheaf::Store::open(sdk_config("{serves: inspection}"));
    const auto todos = store.collection("todos");
    const sheaf::CallOptions options{
        .group = "tenant", .params = R"({"p":1})", .meta = {{"note", "hello"}}};
    const auto tick = store.tick();
    const auto first = todos.find_first(7, options);
    const auto second = store.collection("articles").create(R"({"id":"a"})", {.group = "tenant"});
    const auto third = todos.find_all_by("owner.name", 1.5, {.group = "tenant"});

    const sheaf::Item find = first.get().value();
    CHECK(saw(find, "id") == R"("7")");
    CHECK(saw(find, "integer") == "true");
    CHECK(saw(find, "index") == "0");
    CHECK(saw(find, "size") == "3");
    CHECK(saw(find, "fetches") == "2");
    CHECK(saw(find, "mutations") == "1");
    CHECK(saw(find, "group") == R"("tenant")");
    CHECK(saw(find, "hurried") == "false");
    CHECK(saw(find, "type") == R"("find")");
    CHECK(saw(find, "collection") == R"("todos")");
    CHECK(saw(find, "kind") == R"("records")");
    CHECK(saw(find, "key_field") == R"("id")");
    CHECK(saw(find, "item") == "null");
    CHECK(saw(find, "params") == R"({"p":1})");
    CHECK(saw(find, "note") == R"("hello")");

    const sheaf::Item create = second.get();
    CHECK(saw(create, "index") == "1");
    CHECK(saw(create, "integer") == "false");
    CHECK(saw(create, "kind") == R"("documents")");
    CHECK(saw(create, "item") == R"({"id":"a"})");
    CHECK(saw(create, "note") == R"("none")");

    const sheaf::Item find_all_by = third.get().at(0);
    CHECK(saw(find_all_by, "id") == R"("none")");
    CHECK(saw(find_all_by, "field") == R"("owner.name")");
    CHECK(saw(find_all_by, "value") == "1.5");
}

TEST_CASE("read_query takes a query apart") {
    using enum sheaf::Compare;
    const auto store = sheaf::Store::open(sdk_config("{serves: inspection}"));
    const auto spelt = [&](const sheaf::Query& query) {
        return saw(store.collection("todos").find_many(query).get().at(0), "query");
    };
    CHECK(spelt(sheaf::Query().where("a", eq, 1).where("b", ne, 2).where("c", lt, 3)) ==
          R"("a=1 b!=2 c<3 offset 0")");
    CHECK(spelt(sheaf::Query().where("a", lte, 1).where("b", gt, 2).where("c", gte, 3)) ==
          R"("a<=1 b>2 c>=3 offset 0")");
    CHECK(spelt(sheaf::Query().where_in("a", {1, 2}).after(5)) == R"("a@[1,2] after 5 offset 0")");
    CHECK(spelt(sheaf::Query().order_by("a", sheaf::Order::descending).limit(3).offset(4)) ==
          R"("by -a limit 3 offset 4")");
    CHECK(thrown([] { return sheaf::plugin::read_query(sheaf::Json(R"({"no such part":1})")); }) ==
          "unsupported");
}

TEST_CASE("before hooks replace inputs, and after hooks replace results") {
    const auto store = sheaf::Store::open(sdk_config("{serves: inspection}"));
    const auto todos = store.collection("todos");
    const auto with = [](const char* name, const char* value) {
        return sheaf::CallOptions{.meta = {{name, value}}};
    };
    const auto find = [&](const char* name, const char* value) {
        return todos.find_first("a", with(name, value)).get().value();
    };
    CHECK(saw(find("params", R"({"p":2})"), "params") == R"({"p":2})");
    CHECK(saw(find("group", "other"), "group") == R"("other")");
    CHECK(saw(find("timeout", "600000"), "hurried") == "true");
    CHECK(saw(find("sign", ""), "note") == R"("signed")");
    CHECK(outcome(todos.find_first("a", with("fetch_policy", "cache-only"))) == "config");
    CHECK(saw(todos.create(R"({"id":"a"})", with("item", R"({"id":"b"})")).get(), "id") ==
          R"("b")");
    const auto listed =
        todos.find_many(sheaf::Query(), with("arguments", R"({"where":[],"limit":2})")).get();
    CHECK(saw(listed.at(0), "query") == R"("limit 2 offset 0")");
    {
        const auto tick = store.tick();
        const auto queued = todos.find_first("b");
        CHECK(saw(find("batch", "false"), "size") == "1");
    }

    CHECK(text(find("summarize", "")) == R"({"id":"a","error":"none","results":1})");
    CHECK(text(todos.upsert(R"({"id":"a"})", with("summarize", ""))) ==
          R"({"id":"a","error":"none","results":1})");
    auto failing = with("summarize", "");
    failing.fetch_policy = sheaf::FetchPolicy::cache_only;
    CHECK(text(todos.find_first("a", failing)) == R"({"id":"a","error":"config","results":0})");
}

TEST_CASE("each way in which a hook can end") {
    const auto store = sheaf::Store::open(sdk_config("{}"));
    const auto code = [&](const char* way) {
        return run_action(store, "end", way).errors.at(0).code();
    };
    CHECK(code(R"("throw Error")") == ErrorCode::overloaded);
    CHECK(code(R"("throw another")") == ErrorCode::plugin);
    CHECK(code(R"("fail")") == ErrorCode::unauthorized);
    CHECK(code(R"("catch")") == ErrorCode::too_large);
    CHECK(code(R"("set_error")") == ErrorCode::conflict);
    CHECK(code(R"("say nothing")") == ErrorCode::unhandled);
    CHECK(run_action(store, "end", R"("answer twice")").data == "1");

    auto bulk = store.bulk();
    bulk.add_action("hold").add_action("release", R"("later")").add_hook("notify");
    const auto result = bulk.execute().get();
    CHECK(result.ok);
    CHECK(result.side_effects.value().at(0).data == R"("later")");
}

TEST_CASE("a plugin serves bulks, sequences, sessions and a structure") {
    const auto store = sheaf::Store::open(sdk_config("{serves: tier1}"));
    const auto todos = store.collection("todos");
    const auto invoices = store.collection("invoices");
    const auto insert = [&](sheaf::Bulk bulk, const char* key, const sheaf::BulkOptions& options) {
        return bulk.add(todos.write(key).insert("{}")).execute(options).get();
    };

    auto bulk = store.bulk();
    bulk.add(invoices.write().insert("{}"))
        .add(invoices.write().insert("{}"))
        .add(todos.write("a").insert("{}"))
        .add(todos.write("a").inc("n", 2).as_update())
        .add(todos.write("z").inc("n", 2).as_patch())
        .add(invoices.write("INV-001").as_delete());
    CHECK(counts(bulk.execute().get()) == "3/1/1/1");
    CHECK(text(todos.find_first("a")) == R"({"id":"a","n":2})");
    CHECK(insert(store.bulk(), "a", {}).errors.at(0).error.code() == ErrorCode::conflict);
    const sheaf::Item next = invoices.create("{}").get();
    CHECK(next["id"].string() == "INV-003");

    const auto kept = store.session();
    CHECK(insert(kept.bulk(), "b", {}).ok);
    CHECK(insert(kept.bulk(), "c", {.skip_session = true}).errors.at(0).error.code() ==
          ErrorCode::conflict);
    CHECK(text(todos.find_first("b")) == "nothing");
    CHECK(kept.commit().get().committed);
    const auto dropped = store.session();
    CHECK(insert(dropped.bulk(), "d", {}).ok);
    dropped.rollback().get();
    CHECK(keys(todos.find_many(sheaf::Query())) == "a b");

    const auto assets = store.blobs("assets");
    const std::string bytes("\0\xFF", 2);
    assets.put("logo", bytes, R"({"n":1})").get();
    const sheaf::Blob blob = assets.get("logo").get().value();
    CHECK(blob.bytes == bytes);
    CHECK(text(blob.metadata) == R"({"n":1})");
    CHECK(outcome(assets.size()) == "unsupported");
}

TEST_CASE("a plugin can be linked into the host") {
    static constexpr sheaf_plugin linked = sheaf::plugin::describe<Linked>("linked", "2.0");
    sheaf_plugin mixed{};
    mixed.size = sizeof mixed;
    mixed.abi_version = SHEAF_ABI_VERSION;
    mixed.name = "mixed";
    mixed.version = "1.0";
    mixed.create = create_mixed;

    sheaf::Config config;
    config.plugins.push_back({.name = "first", .options = "{}", .descriptor = &linked});
    config.plugins.push_back({.name = "second", .descriptor = &mixed});
    const auto store = sheaf::Store::open(config);
    CHECK(store.plugins().at(0).plugin == "linked");
    CHECK(keys(store.collection("todos").find_many(sheaf::Query())) == "a b");
    CHECK(text(store.collection("todos").find_first("z")) == R"({"id":"z"})");
}

}  // namespace frozen
