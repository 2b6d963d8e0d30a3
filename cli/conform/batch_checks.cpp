// That a batch answers as its operations would one by one.
#include "conform/pending_calls.hpp"

#include <fmt/format.h>

#include <random>

namespace sheaf::cli::conform {
namespace {

void matched_by_key(CheckContext& t) {
    t.seed("a", 1);
    t.seed("c", 3);
    PendingCalls finds(t);
    finds.add("the find of c, in a batch of c, b and a,", t.find("c"), "c=3");
    finds.add("the find of the missing b, in that batch,", t.find("b"), "nothing");
    finds.add("the find of a, in that batch,", t.find("a"), "a=1");
    finds.verify();
}

void errors_are_isolated(CheckContext& t) {
    t.seed("b", 0);
    PendingCalls writes(t);
    writes.add("a create before one that conflicts", t.create("a", 1), "a=1");
    writes.add("a create of a taken key, in a batch,", t.create("b", 2), "conflict");
    writes.add("a create behind one that conflicts", t.create("c", 3), "c=3");
    writes.verify();
    t.expect("a find of the first", t.find("a"), "a=1");
    t.expect("a find of the taken key", t.find("b"), "b=0");
    t.expect("a find of the last", t.find("c"), "c=3");
}

void large_batch(CheckContext& t) {
    // More than the page of most servers.
    constexpr int count = 130;
    PendingCalls writes(t);
    for (int n = 0; n < count; ++n) {
        writes.add(fmt::format("write {} of {}", n + 1, count), t.put(std::to_string(n), n),
                   fmt::format("{0}={0}", n));
    }
    writes.verify();
    PendingCalls finds(t);
    for (int n = count - 1; n >= 0; --n) {
        finds.add(fmt::format("one of {} finds", count), t.find(std::to_string(n)),
                  fmt::format("{0}={0}", n));
    }
    finds.verify();
}

/// Random calls on a few keys, against a map.
void as_one_by_one(CheckContext& t) {
    std::mt19937 random(1);
    std::map<std::string, std::string> stored;
    int n = 0;
    for (int round = 0; round < 6; ++round) {
        PendingCalls calls(t);
        std::string before;
        for (int i = 0; i < 12; ++i) {
            const std::string name(1, static_cast<char>('a' + random() % 3));
            const auto written = fmt::format("{}={}", name, ++n);
            const bool exists = stored.contains(name);
            const auto step = [&](std::string_view verb) {
                before += fmt::format("{}{} {}", before.empty() ? "" : ", ", verb, name);
                return fmt::format("the last of one tick's {}", before);
            };
            const auto kind = static_cast<Capability>(random() % 5);
            switch (t.supports(kind) ? kind : Capability::find) {
                case Capability::create:
                    calls.add(step("create"), t.create(name, n),
                              exists ? "conflict" : stored[name] = written);
                    break;
                case Capability::update:
                    calls.add(step("update"), t.update(name, n),
                              exists ? stored[name] = written : "not_found");
                    break;
                case Capability::upsert:
                    calls.add(step("upsert"), t.upsert(name, n), stored[name] = written);
                    break;
                case Capability::remove:
                    stored.erase(name);
                    calls.add(step("remove"), t.remove(name), "done");
                    break;
                default: calls.add(step("find"), t.find(name), exists ? stored[name] : "nothing");
            }
        }
        calls.verify();
    }
}

void overlapping_calls(CheckContext& t) {
    PendingCalls calls(t);
    for (int n = 0; n < 24; ++n) {
        const auto name = std::to_string(n);
        const auto written = fmt::format("{0}={0}", n);
        calls.add("a write among overlapping batches", t.put(name, n), written);
        calls.add("the find behind it", t.find(name), written);
        t.store().flush();
    }
    calls.verify();
}

template <class T>
void expect_each(const CheckContext& t, std::string_view step,
                 const Future<std::vector<Result<T>>>& many,
                 std::initializer_list<std::string_view> expected) {
    const auto outcomes = t.value(step, many);
    for (std::size_t i = 0; i < expected.size(); ++i) {
        t.expect(fmt::format("item {} of {}", i + 1, step), outcomes.at(i), expected.begin()[i]);
    }
}

void many_calls(CheckContext& t) {
    const auto& records = t.records();
    t.seed("b", 0);
    expect_each(t, "a create_many",
                records.create_many({t.item("a", 1), t.item("b", 2), t.item("c", 3)}, t.options()),
                {"a=1", "conflict", "c=3"});
    if (t.supports(Capability::update)) {
        const std::string change = R"({"n":4})";
        expect_each(t, "an update_many",
                    records.update_many({{t.key("x"), change}, {t.key("a"), change}}, t.options()),
                    {"not_found", "a=4"});
    }
    if (t.supports(Capability::remove)) {
        expect_each(t, "a remove_many", records.remove_many({t.key("x"), t.key("a")}, t.options()),
                    {"done", "done"});
        t.expect("a find of a removed key", t.find("a"), "nothing");
    }
    t.expect("a find of a created key", t.find("c"), "c=3");
}

}  // namespace

std::vector<Check> batch_checks() {
    using enum Capability;
    return {
        {"a batch of finds is matched by key",
         {store, find},
         "Match the backend's rows to operations by their keys, never by position, and resolve "
         "the keys that it left out as nothing.",
         matched_by_key},
        {"an error touches no sibling",
         {create, find},
         "Use `set_error` on the one operation, and carry on. `fail`, or an exception, ends the "
         "whole call.",
         errors_are_isolated},
        {"a large batch is answered whole",
         {store, find},
         "Split a batch that is too large for the backend, and read every page of its reply.",
         large_batch},
        {"a tick answers as its calls would one by one",
         {store, find},
         "A hook that declares ORDERED must apply operations by their index, reads among writes. "
         "Without that flag, the host keeps the order for it.",
         as_one_by_one},
        {"calls may overlap",
         {store, find},
         "A hook is called again while earlier calls are unfinished. Keep each call's state "
         "apart, and guard what they share.",
         overlapping_calls},
        {"create_many, update_many and remove_many give an outcome per item",
         {create, find},
         "Resolve each operation of a *_MANY hook by itself, with the meaning of the single call.",
         many_calls},
    };
}

}  // namespace sheaf::cli::conform
