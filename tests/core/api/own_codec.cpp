// Typed calls, with a Codec that needs no JSON library.
#include <support/rig.hpp>

#include <sheaf/bulk.hpp>
#include <sheaf/typed.hpp>

#include <memory>

namespace {

struct Counter {
    std::string id;
    std::int64_t n = 0;
};

/// It can be neither copied nor made from nothing.
struct Handle {
    explicit Handle(std::string text) : id(std::make_unique<std::string>(std::move(text))) {}

    std::unique_ptr<std::string> id;
};

}  // namespace

template <>
struct sheaf::Codec<Counter> {
    static std::string encode(const Counter& counter) {
        if (counter.n < 0) {
            throw sheaf::FieldError("n", "it is negative");
        }
        return R"({"id":)" + sheaf::quote(counter.id) + R"(,"n":)" + std::to_string(counter.n) +
               "}";
    }
    static Counter decode(const sheaf::Item& item) {
        if (!item["n"].is_integer()) {
            throw sheaf::FieldError("n", "expected an integer");
        }
        return {item["id"].string(), item["n"].integer()};
    }
};

template <>
struct sheaf::Codec<Handle> {
    static std::string encode(const Handle& handle) { return *handle.id; }
    static Handle decode(const sheaf::Item& item) { return Handle(item["id"].string()); }
};

namespace sheaf::test {
namespace {

static_assert(HasCodec<Counter> && !HasCodec<Rig>);

struct CounterRig : Rig {
    TypedCollection<Counter> open_counters() {
        open_serving({.ordered = true});
        memory.put("todos", "a", item("a", 1));
        memory.put("todos", "bad", R"({"id":"bad","n":"one","odd":true})");
        return store().collection<Counter>("todos");
    }

    template <class T>
    T value(Future<T> future) const {
        loop.run();
        return std::move(future).get();
    }
};

TEST_CASE_FIXTURE(CounterRig, "typed calls take and give values, and are batched like others") {
    const auto counters = open_counters();
    const auto created = counters.create({"b", 2});
    const auto upserted = counters.upsert({"c", 2});
    const auto updated = counters.update("a", R"({"n":5})");
    const auto missing = counters.find_first("z");
    const auto removed = counters.remove("bad");
    CHECK(sent() == "(create b, upsert c, update a, find z, remove bad)");
    CHECK(created.get().id == "b");
    CHECK(upserted.get().n == 2);
    CHECK(updated.get().n == 5);
    CHECK_FALSE(missing.get().has_value());
    CHECK(outcome(removed) == "ok");
    CHECK(memory.get("todos", "b") == item("b", 2));

    CHECK(value(counters.find_first("a"))->n == 5);
    CHECK(value(counters.find_all_by("n", 2)).at(1).id == "c");
    CHECK(value(counters.find_many(Query())).size() == 3);
    CHECK(value(counters.find_first(Query().where("n", 2)))->id == "b");
}

TEST_CASE_FIXTURE(CounterRig,
                  "an item that does not convert fails its own call, naming the field") {
    const auto counters = open_counters();
    const auto bad = counters.find_first("bad");
    const auto good = counters.find_first("a");
    const auto untyped = counters.untyped().find_first("bad");
    CHECK(sent() == "(find bad, find a)");
    CHECK(outcome(bad) == "backend");
    CHECK(message(bad) == R"(the item "bad" of "todos" does not fit its type: )"
                          R"(the field "n": expected an integer)");
    CHECK(good.get()->n == 1);
    CHECK(outcome(untyped) == "ok");
    CHECK_CONTAINS(thrown([&] { value(counters.find_many(Query())); }), R"(the item "bad")");
}

TEST_CASE_FIXTURE(CounterRig, "a value that does not convert is never sent") {
    const auto counters = open_counters();
    const auto created = counters.create({"b", -1});
    const auto upserted = counters.upsert({"b", -1});
    CHECK(sent().empty());
    CHECK(outcome(upserted) == "bad_request");
    CHECK(message(created) ==
          R"(a value for "todos" cannot be made an item: the field "n": it is negative)");
}

TEST_CASE_FIXTURE(CounterRig, "a write whose result does not convert says that it is stored") {
    const auto counters = open_counters();
    CHECK_CONTAINS(thrown([&] { value(counters.update("a", R"({"n":null})")); }),
                   R"(backend: the item "a" of "todos" is stored, but)");
    CHECK_CONTAINS(memory.get("todos", "a"), "null");
}

TEST_CASE_FIXTURE(CounterRig, "typed many-calls give each value its own outcome") {
    const auto counters = open_counters();
    const auto created = value(counters.create_many({{"x", -1}, {"a", 2}, {"y", -1}, {"b", 3}}));
    REQUIRE(created.size() == 4);
    CHECK(created[0].error().code() == ErrorCode::bad_request);
    CHECK(created[1].error().code() == ErrorCode::conflict);
    CHECK(created[2].error().code() == ErrorCode::bad_request);
    CHECK(created[3].value().n == 3);
    CHECK(sent() == "(create a, create b)");
    CHECK_FALSE(value(counters.create_many({{"x", -1}})).at(0).ok());

    const auto updated = value(counters.update_many({{"bad", "{}"}, {"b", R"({"n":4})"}}));
    CHECK(updated.at(0).error().code() == ErrorCode::backend);
    CHECK(updated.at(1).value().n == 4);
}

TEST_CASE_FIXTURE(CounterRig, "errors and cancellation pass through a typed call") {
    const auto counters = open_counters();
    const auto taken = counters.create({"a", 1});
    const auto withdrawn = counters.create({"b", 1});
    withdrawn.cancel();
    CHECK(sent() == "(create a)");
    CHECK(outcome(taken) == "conflict");
    CHECK(outcome(withdrawn) == "cancelled");
}

TEST_CASE_FIXTURE(CounterRig, "encode and decode serve the cache and bulks") {
    config.cache.emplace();
    const auto counters = open_counters();
    const Counter counter{"b", 7};
    counters.untyped().prime(counters.encode(counter));
    CHECK(counters.peek("b")->n == 7);
    CHECK_FALSE(counters.peek("c").has_value());
    CHECK_CONTAINS(thrown([&] { (void)counters.decode(Item()); }), "backend: an item of");

    auto bulk = store().bulk();
    bulk.add(counters.untyped().write().insert(counters.encode(counter)));
    CHECK(value(bulk.execute({.atomic = false})).ok);
    CHECK(memory.get("todos", "b") == item("b", 7));
}

TEST_CASE_FIXTURE(CounterRig, "a type need not be copyable, and what a codec writes is checked") {
    open_counters();
    const auto handles = store().collection<Handle>("todos");
    CHECK(*value(handles.create(Handle(item("b")))).id == "b");
    CHECK(*value(handles.find_first("a"))->id == "a");
    CHECK_CONTAINS(thrown([&] { value(handles.create(Handle("{"))); }), "bad_request");
}

}  // namespace
}  // namespace sheaf::test
