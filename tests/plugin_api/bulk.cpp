// Bulks on a backend without transactions, against the real host.
#include <sheaf/sdk/bulk.hpp>

#include <support/checks.hpp>

#include <sheaf/bulk.hpp>
#include <sheaf/sdk/keys.hpp>

#include <map>
#include <string>

using namespace sheaf;
using namespace sheaf::test;

namespace {

/// One collection in a map.
struct PlainBackend {
    void execute_bulk(plugin::Call& call) {
        if (plugin::needs_transaction(call)) {
            throw Error(ErrorCode::unsupported, "this backend has no transactions");
        }
        for (const auto op : call) {
            try {
                write(op);
            } catch (const Error& error) {
                op.set_error(error);
            }
        }
    }

    void write(const plugin::Operation& op) {
        const auto key = op.has_key() ? std::string(op.key()) : plugin::new_key();
        const bool found = items.contains(key);
        if (op.type() == OpType::bulk_insert) {
            if (found) {
                throw Error(ErrorCode::conflict, "the key is taken");
            }
            items[key] = op.has_key() ? std::string(op.item())
                                      : plugin::with_key(op.item(), op.key_field(), key);
            plugin::resolve_bulk_insert(op, items[key]);
            return;
        }
        if (op.type() == OpType::bulk_delete) {
            items.erase(key);
        } else if (found) {
            items[key] = op.apply(items[key]);
        }
        plugin::resolve_bulk_write(op, found);
    }

    Store open() {
        Config config;
        config.on(Hook::execute_bulk, [this](plugin::Call& call) { execute_bulk(call); });
        return Store::open(std::move(config));
    }

    std::map<std::string, std::string> items;
};

}  // namespace

TEST_CASE("changes are read in their order") {
    const auto changes =
        plugin::read_changes(Json(R"({"inc":{"n":2},"set":{"a.b":1,"c":[]},"unset":["d"]})"));
    REQUIRE(changes.size() == 4);
    CHECK((changes[0].action == plugin::Change::Action::inc && changes[0].value.text() == "2"));
    CHECK((changes[1].path == "a.b" && changes[1].field() == "a" && !changes[1].replaces_field()));
    CHECK(changes[2].replaces_field());
    CHECK((changes[3].action == plugin::Change::Action::unset && !changes[3].value.exists()));
    CHECK(thrown([] { return plugin::read_changes(Json(R"({"push":{}})")); }) ==
          R"(bad_request: a change must be "set", "unset" or "inc")");
}

TEST_CASE("only changes that replace top-level fields are a plain update") {
    CHECK(plugin::as_update(Json(R"({"set":{"a":1,"b":{}},"unset":[]})")) == R"({"a":1,"b":{}})");
    for (const auto* changes : {"{}", R"({"set":{}})", R"({"set":{"a\u002eb":1}})",
                                R"({"set":{"a":1},"inc":{"n":1}})", R"({"unset":["a"]})"}) {
        CAPTURE(changes);
        CHECK_FALSE(plugin::as_update(Json(changes)).has_value());
    }
}

TEST_CASE_FIXTURE(PlainBackend, "each write of a bulk without a transaction has its own outcome") {
    const auto store = open();
    const auto todos = store.collection("todos");
    auto bulk = store.bulk();
    bulk.add(todos.write("a").insert("{}"))
        .add(todos.write("z").set("n", 1).as_update())
        .add(todos.write("z").set("n", 1).as_patch())
        .add(todos.write("z").as_delete())
        .add(todos.write("a").inc("n", 2).as_update())
        .add(todos.write().insert("{}"));
    const auto result = bulk.execute({.atomic = false}).get();
    const auto& counts = result.operations;
    CHECK((counts.inserted == 2 && counts.updated == 1 && counts.skipped == 2));
    REQUIRE(result.errors.size() == 1);
    CHECK(result.errors.front().error.code() == ErrorCode::not_found);
    CHECK(items.at("a") == R"({"id":"a","n":2})");
    REQUIRE(result.keys.size() == 1);
    CHECK(items.contains(std::string(result.keys.front().key.text())));
}

TEST_CASE_FIXTURE(PlainBackend, "an atomic bulk needs a transaction") {
    const auto store = open();
    auto bulk = store.bulk();
    bulk.add(store.collection("todos").write("a").insert("{}"));
    CHECK(outcome(bulk.execute()) == "unsupported");
    CHECK(items.empty());
}
