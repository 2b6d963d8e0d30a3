// What `batched()` promises, on every backend.
#include "fixture.hpp"

#include <algorithm>
#include <deque>
#include <functional>
#include <map>
#include <random>
#include <stdexcept>

namespace sheaf::test::structures {
namespace {

/// Plays the same random writes on three structures of one kind: one call at a time, as the queued
/// calls of one tick, and as a batch. Each round builds on what the earlier ones left.
struct Rounds : Structures {
    std::size_t below(std::size_t bound) { return random() % bound; }
    std::string key() { return "k" + std::to_string(below(12)); }
    std::string value() { return std::to_string(++serial); }

    /// `next_write()` gives a function that makes one write on a structure, or on its batch.
    template <class Kind, class Begin, class NextWrite, class Check>
    void play(Kind (Store::*open)(std::string_view) const, const std::string& name, Begin begin,
              NextWrite next_write, Check check) {
        const auto one_by_one = (store.*open)(name);
        const auto queued = (store.*open)(name + '2');
        const auto batched = (store.*open)(name + '3');
        for (int round = 0; round < std::max(backend->property_cases() / 5, 3); ++round) {
            CAPTURE(round);
            std::vector<decltype(next_write())> writes;
            // Now and then more than a backend is likely to send in one statement.
            const bool is_long = round % 10 == 9;
            for (auto count = is_long ? 150 : below(12); count > 0; --count) {
                writes.push_back(next_write());
            }
            auto batch = begin(batched);
            for (const auto& write : writes) {
                write(one_by_one, [](auto future) { std::move(future).get(); });
            }
            auto tick = store.tick();
            for (const auto& write : writes) {
                write(queued, [](auto /*future*/) {});
                write(batch, nullptr);
            }
            tick.end();
            batch.commit().get();

            const auto expected = contents(one_by_one);
            REQUIRE(contents(queued) == expected);
            REQUIRE(contents(batched) == expected);
            check(one_by_one, queued, batched);
        }
    }

    std::mt19937 random{5};
    int serial = 0;
};

/// Hands the future of a single call to `then`. A batch's writes have none.
template <class Write, class Then>
void pass(Write write, Then then) {
    if constexpr (std::is_void_v<decltype(write())>) {
        write();
    } else {
        then(write());
    }
}

constexpr auto plain_batch = [](const auto& structure) { return structure.batched(); };

template <class Map>
std::string joined(const Map& entries) {
    std::string all;
    for (const auto& [key, text] : entries) {
        all += (all.empty() ? "" : " ") + text;
    }
    return all;
}

TEST_CASE_FIXTURE(Rounds, "structures: a dict batch leaves what the same single calls would") {
    constexpr std::int64_t far_future = 4'000'000'000'000'000;
    std::map<std::string, std::string> model;
    const auto next_write = [&] {
        const auto erases = below(serial % 200 < 100 ? 4 : 100) == 0;
        const auto name = key();
        const auto text = value();
        const std::int64_t time = below(2) == 0 ? 0 : (below(2) == 0 ? 1 : far_future);
        model[name] = name + '=' + text + (time != 0 ? '@' + std::to_string(time) : "");
        if (erases || time == 1) {
            model.erase(name);
        }
        return [=](auto& target, auto then) {
            if (erases) {
                pass([&] { return target.erase(name); }, then);
            } else {
                pass([&] { return target.set(name, text, time != 0 ? at(time) : Expiry()); }, then);
            }
        };
    };
    play(&Store::dict, "dict", plain_batch, next_write, [&](auto&, auto&, const Dict& batched) {
        REQUIRE(contents(batched) == joined(model));
        REQUIRE(batched.size().get() == model.size());
    });
}

TEST_CASE_FIXTURE(Rounds, "structures: a list batch leaves what the same single calls would") {
    std::deque<std::string> model;
    const auto next_write = [&] {
        const bool pushes = below(2) == 0;
        const auto text = value();
        model.insert(pushes ? model.end() : model.begin(), text);
        return [=](auto& target, auto then) {
            pass([&] { return pushes ? target.push(text) : target.prepend(text); }, then);
        };
    };
    // Inserts and pops between the rounds move the ends that the next batch finds.
    const auto check = [&](const List& a, const List& b, const List& batched) {
        const auto index = static_cast<std::int64_t>(below(model.size() + 1));
        const bool pops_front = below(2) == 0;
        const auto text = value();
        model.insert(model.begin() + index, text);
        const auto popped = pops_front ? model.front() : model.back();
        pops_front ? model.pop_front() : model.pop_back();
        for (const auto& one : {a, b, batched}) {
            one.insert(index, text).get();
            REQUIRE(shown((pops_front ? one.pop_front() : one.pop_back()).get()) == popped);
        }
        const auto values = batched.slice(0).get();
        REQUIRE(std::ranges::equal(values, model, {}, &Value::text));
    };
    play(&Store::list, "list", plain_batch, next_write, check);
}

TEST_CASE_FIXTURE(Rounds, "structures: a log batch leaves what the same single calls would") {
    bool keeps_timestamps = false;
    SUBCASE("with rising times") {}
    SUBCASE("with any times, if it keeps them") {
        keeps_timestamps = true;
    }
    std::map<std::int64_t, std::string> model;
    std::size_t clock = 0;
    const auto next_write = [&] {
        clock += 1 + below(3);
        const auto wanted = static_cast<std::int64_t>(keeps_timestamps ? below(clock) : clock);
        const auto text = value();
        auto time = wanted;
        while (model.contains(time)) {
            ++time;
        }
        model[time] = std::to_string(time) + '=' + text;
        return [=](auto& target, auto then) {
            pass([&] { return target.log(text, at(wanted)); }, then);
        };
    };
    const auto begin = [&](const Log& one) { return one.batched({keeps_timestamps}); };
    play(&Store::log, "log", begin, next_write, [&](auto&, auto&, const Log& batched) {
        REQUIRE(contents(batched) == joined(model));
        // So that the next round meets stored entries.
        clock -= below(clock / 2 + 1);
    });
}

TEST_CASE_FIXTURE(Rounds, "structures: a blob batch leaves what the same single calls would") {
    std::map<std::string, std::string> model;
    const auto next_write = [&] {
        const auto name = key();
        const std::string bytes(below(5), static_cast<char>(below(256)));
        const auto metadata = R"({"n":)" + value() + '}';
        model[name] = name + '=' + bytes + metadata;
        return [=](auto& target, auto then) {
            pass([&] { return target.put(name, bytes, metadata); }, then);
        };
    };
    play(&Store::blobs, "blobs", plain_batch, next_write,
         [&](auto&, auto&, const Blobs& batched) { REQUIRE(contents(batched) == joined(model)); });
}

TEST_CASE_FIXTURE(Rounds, "structures: a document batch leaves what the same single calls would") {
    const std::vector<std::string> words{"apple", "apply", "maple", "pear", "peach", "東京"};
    const auto phrase = [&] { return words[below(6)] + ' ' + words[below(6)]; };
    const auto point = [&] {
        return Vector{static_cast<float>(below(9)), static_cast<float>(below(9))};
    };
    std::map<std::string, std::string> model;
    const auto next_write = [&] {
        const auto name = key();
        const auto item = model[name] = document(name, phrase());
        const auto vector = below(3) == 0 ? Vector() : point();
        return [=](auto& target, auto then) {
            pass([&] { return target.index(item, vector); }, then);
        };
    };
    const auto check = [&](const Documents& a, const Documents& b, const Documents& batched) {
        REQUIRE(contents(batched) == joined(model));
        const auto dropped = key();
        const bool was_there = model.erase(dropped) == 1;
        const auto text = phrase();
        const auto vector = point();
        std::vector<std::string> found;
        for (const auto& one : {a, b, batched}) {
            REQUIRE(one.drop(dropped).get() == was_there);
            if (backend->abilities().search) {
                found.push_back(shown(one.search(text)) + '|' + shown(one.search_fuzzy(text)) +
                                '|' + shown(one.search_vector(vector)));
                REQUIRE(found.back() == found.front());
            }
        }
    };
    play(&Store::documents, "documents", plain_batch, next_write, check);
}

/// Calls `test(structure, write)` for each structure, where `write(batch)` adds two entries.
template <class Test>
void for_each_kind(const Structures& all, Test test) {
    test(all.dict, [](DictBatch& batch) {
        batch["a"] = "1";
        batch.set("b", "2");
    });
    test(all.list, [](ListBatch& batch) {
        batch.push("1");
        batch.prepend("2");
    });
    test(all.log, [](LogBatch& batch) {
        batch.log("1");
        batch.log("2");
    });
    test(all.blobs, [](BlobsBatch& batch) {
        batch.put("a", "1");
        batch.put("b", "2");
    });
    test(all.documents, [](DocumentsBatch& batch) {
        batch.index(document("a", "one"), Vector{1, 0});
        batch.index(document("b", "two"), Vector{0, 1});
    });
}

TEST_CASE_FIXTURE(Structures, "structures: reads inside a batch see none of it") {
    for_each_kind(*this, [](const auto& structure, auto write) {
        auto done = structure.batched([&](auto& batch) {
            write(batch);
            CHECK(batch.size() == 2);
            CHECK(structure.size().get() == 0);
            CHECK(contents(structure) == "");
        });
        CHECK(message(done) == "ok");
        CHECK(structure.size().get() == 2);
    });
}

TEST_CASE_FIXTURE(Structures, "structures: an exception or a dropped batch leaves nothing") {
    for_each_kind(*this, [](const auto& structure, auto write) {
        const auto write_and_throw = [&](auto& batch) {
            write(batch);
            throw std::domain_error("the host's own");
        };
        CHECK_THROWS_AS(structure.batched(write_and_throw).get(), std::domain_error);
        {
            auto dropped = structure.batched();
            write(dropped);
        }
        CHECK(structure.size().get() == 0);
    });
    if (backend->abilities().search) {
        CHECK(shown(documents.search_vector(Vector{1, 0})) == "");
    }
}

TEST_CASE_FIXTURE(Structures, "structures: a time in a log batch is later than the one before") {
    log.log("0", at(12)).get();
    auto batch = log.batched();
    batch.log("1", at(10));
    batch.log("2", at(10));
    batch.log("3", at(4));
    batch.log("4", at(13));
    batch.log("5", at(20));
    batch.commit().get();
    CHECK(contents(log) == "10=1 11=2 12=0 13=3 14=4 20=5");
}

TEST_CASE_FIXTURE(Structures, "structures: a backfill moves only the times that collide") {
    log.log("0", at(12)).get();
    auto batch = log.batched({.keep_timestamps = true});
    batch.log("1", at(10));
    batch.log("2", at(10));
    batch.log("3", at(4));
    batch.log("4", at(12));
    batch.commit().get();
    CHECK(contents(log) == "4=3 10=1 11=2 12=0 13=4");
}

}  // namespace
}  // namespace sheaf::test::structures
