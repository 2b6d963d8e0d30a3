// What the single calls on dicts, lists, logs and blobs do, on every backend.
#include "fixture.hpp"

#include <algorithm>
#include <limits>

namespace sheaf::test::structures {
namespace {

using namespace std::chrono_literals;
using namespace std::string_literals;

constexpr auto lowest = std::numeric_limits<std::int64_t>::min();
constexpr auto highest = std::numeric_limits<std::int64_t>::max();

Timestamp now() {
    return std::chrono::floor<std::chrono::microseconds>(std::chrono::system_clock::now());
}

TEST_CASE_FIXTURE(Structures, "structures: one that was never written reads as empty") {
    for (const auto& structure : std::vector<Structure>{dict, list, log, blobs, documents}) {
        CHECK(structure.size().get() == 0);
    }
    CHECK(shown(dict.get("a").get()) == "nothing");
    CHECK(shown(list.at(0).get()) == "nothing");
    CHECK(log.range({}).get().empty());
    CHECK_FALSE(blobs.get("a").get());
    CHECK_FALSE(documents.get("a").get());
    CHECK(contents(dict) + contents(list) + contents(log) + contents(blobs) == "");
    CHECK_FALSE(dict.erase("a").get());
    CHECK_FALSE(blobs.erase("a").get());
    CHECK_FALSE(documents.drop("a").get());
    CHECK(shown(list.pop_back().get()) == "nothing");
    CHECK(shown(list.pop_front().get()) == "nothing");
}

TEST_CASE_FIXTURE(Structures, "structures: any JSON value comes back as it was written") {
    for (const std::string value :
         {"null", "true", "0", "-1.50", "12345678901234567890123", R"("")", R"("é\u0000'; --")",
          "[1,[2,{}]]", R"({"b":1,"a":{"$ne":null}})"}) {
        dict.set("k", value).get();
        list.push(value).get();
        const auto time = log.log(value).get();
        CHECK(shown(dict.get("k").get()) == value);
        CHECK(shown(list.at(-1).get()) == value);
        CHECK(log.range({.from = time}).get().at(0).value.text() == value);
    }
}

TEST_CASE_FIXTURE(Structures, "structures: a dict sets, replaces and erases") {
    dict.set("a", "1").get();
    dict.set(7, "2").get();
    dict.set("7", "3").get();
    CHECK(dict.size().get() == 2);
    CHECK(shown(dict.get(7).get()) == "3");
    CHECK(dict.erase("a").get());
    CHECK_FALSE(dict.erase("a").get());
    CHECK(contents(dict) == "7=3");
    CHECK(store.dict("dict2").size().get() == 0);
}

TEST_CASE_FIXTURE(Structures, "structures: keys stay text, and stream in the order of bytes") {
    std::vector<std::string> keys{"b", "B", "a",    "a b",  "ab",  "10",
                                  "9", "é", "日本", "$x.y", "'\"%"};
    for (const auto& key : keys) {
        dict.set(key, "1").get();
    }
    std::ranges::sort(keys);
    for (const std::size_t per_page : {1U, 3U, 11U, 1000U}) {
        std::vector<std::string> seen;
        for (const auto& entry : dict.entries(per_page)) {
            seen.push_back(entry.key);
        }
        CHECK(seen == keys);
    }
}

TEST_CASE_FIXTURE(Structures, "structures: a stream reads a page at a time, and holds no lock") {
    for (const auto* key : {"a", "b", "d"}) {
        dict.set(key, "1").get();
    }
    auto stream = dict.entries(2);
    CHECK(stream.next_page().get().size() == 2);
    dict.erase("a").get();
    dict.set("c", "2").get();
    const auto page = stream.next_page().get();
    REQUIRE(page.size() == 2);
    CHECK(page[0].key + page[1].key == "cd");
    CHECK(stream.next_page().get().empty());
}

TEST_CASE_FIXTURE(Structures, "structures: an expired entry is absent for every call") {
    const auto before = now();
    dict.set("kept", "1", 1h).get();
    const auto after = now();
    for (const auto* key : {"a", "b", "c", "d", "e", "f"}) {
        dict.set(key, "2", 1us).get();
    }
    dict.set("past", "3", at(0)).get();

    CHECK(shown(dict.get("a").get()) == "nothing");
    CHECK(shown(dict.get("past").get()) == "nothing");
    CHECK(dict.size().get() == 1);
    const auto entries = dict.entries(1).next_page().get();
    REQUIRE(entries.size() == 1);
    CHECK(entries[0].key == "kept");
    CHECK((entries[0].expires >= before + 1h && entries[0].expires <= after + 1h));
    CHECK_FALSE(dict.erase("b").get());
}

TEST_CASE_FIXTURE(Structures, "structures: a set replaces the expiry too") {
    dict.set("a", "1", 1h).get();
    dict.set("a", "2").get();
    dict.set("b", "1", 1us).get();
    dict.set("b", "2").get();
    dict.set("c", "1").get();
    dict.set("c", "2", 1us).get();
    CHECK(contents(dict) == "a=2 b=2");
}

TEST_CASE_FIXTURE(Structures, "structures: a list is indexed and sliced from both ends") {
    for (const auto* value : {"2", "3", "4"}) {
        list.push(value).get();
    }
    list.prepend("1").get();
    list.prepend("0").get();

    CHECK(list.size().get() == 5);
    CHECK(shown(list.at(0).get()) == "0");
    CHECK(shown(list.at(4).get()) == "4");
    CHECK(shown(list.at(-1).get()) == "4");
    CHECK(shown(list.at(-5).get()) == "0");
    for (const auto index : {std::int64_t{5}, std::int64_t{-6}, lowest, highest}) {
        CHECK(shown(list.at(index).get()) == "nothing");
    }
    CHECK(shown(list.slice(1, 3).get()) == "1 2");
    CHECK(shown(list.slice(-2).get()) == "3 4");
    CHECK(shown(list.slice(1, -1).get()) == "1 2 3");
    CHECK(shown(list.slice(3, 1).get()) == "");
    CHECK(shown(list.slice(lowest, highest).get()) == "0 1 2 3 4");
    CHECK(shown(list.pop_back().get()) == "4");
    CHECK(shown(list.pop_front().get()) == "0");
    CHECK(contents(list) == "1 2 3");
}

TEST_CASE_FIXTURE(Structures, "structures: an insert is clamped to the ends of the list") {
    list.insert(5, "1").get();
    list.insert(highest, "3").get();
    list.insert(lowest, "0").get();
    list.insert(-1, "2").get();
    CHECK(contents(list) == "0 1 2 3");
}

// Halving the gap between two doubles, or two 64-bit integers, would fail within 70 inserts.
TEST_CASE_FIXTURE(Structures, "structures: inserts at one place never run out of positions") {
    list.push("0").get();
    list.push("-1").get();
    std::string expected = "-1";
    for (int i = 1; i <= 80; ++i) {
        list.insert(1, std::to_string(i)).get();
        expected.insert(0, std::to_string(i) + ' ');
    }
    CHECK(contents(list) == "0 " + expected);
}

TEST_CASE_FIXTURE(Structures, "structures: a log is read by half-open ranges of time") {
    for (const auto time : {30, -10, 20, 0}) {
        CHECK(log.log("1", at(time)).get() == at(time));
    }
    CHECK(log.size().get() == 4);
    CHECK(shown(log.range({}).get()) == "-10=1 0=1 20=1 30=1");
    CHECK(shown(log.range({at(0), at(30)}).get()) == "0=1 20=1");
    CHECK(shown(log.range({.to = at(0)}).get()) == "-10=1");
    CHECK(shown(log.range({.from = at(1)}, 1).get()) == "20=1");
    CHECK(shown(log.range({}, 0).get()) == "");
    CHECK(shown(log.range({at(30), at(0)}).get()) == "");

    auto stream = log.entries({at(0), at(30)}, 1);
    CHECK(shown(stream.next_page().get()) == "0=1");
    CHECK(shown(stream.next_page().get()) == "20=1");
    CHECK(shown(stream.next_page().get()) == "");
}

TEST_CASE_FIXTURE(Structures, "structures: a log entry whose time is taken moves") {
    log.log("1", at(5)).get();
    log.log("2", at(6)).get();
    log.log("3", at(8)).get();
    CHECK(log.log("4", at(5)).get() == at(7));
    CHECK(log.log("5", at(5)).get() == at(9));
    CHECK(contents(log) == "5=1 6=2 7=4 8=3 9=5");
}

TEST_CASE_FIXTURE(Structures, "structures: a log entry without a time gets the present one") {
    const auto before = now();
    const auto time = log.log("1").get();
    CHECK((time >= before && time <= now()));
}

TEST_CASE_FIXTURE(Structures, "structures: a blob's bytes come back, also none and zero bytes") {
    std::string every_byte;
    for (int i = 0; i < 100'000; ++i) {
        every_byte += static_cast<char>(i % 256);
    }
    for (const auto& bytes : {""s, "\0"s, "a\0b\0"s, every_byte}) {
        blobs.put("single", bytes).get();
        blobs.batched([&](auto& batch) { batch.put("batched", bytes); }).get();
        for (const auto* key : {"single", "batched"}) {
            const auto blob = blobs.get(key).get();
            REQUIRE(blob);
            CHECK((blob->bytes == bytes));
        }
    }
}

TEST_CASE_FIXTURE(Structures, "structures: a blob is replaced with its metadata, and erased") {
    blobs.put("b", "one", R"({"type":"text"})").get();
    blobs.put("a", "two", R"({"n":1})").get();
    blobs.put("a", "three").get();
    CHECK(contents(blobs) == R"(a=three{} b=one{"type":"text"})");
    CHECK(blobs.erase("a").get());
    CHECK_FALSE(blobs.get("a").get());
    CHECK(blobs.size().get() == 1);
}

TEST_CASE_FIXTURE(Structures, "structures: the calls of one tick answer as they would one by one") {
    auto tick = store.tick();
    const auto before = dict.get("a");
    dict.set("a", "1");
    const auto first = dict.get("a");
    const auto refused = dict.set("a", "{");
    const auto size = dict.size();
    const auto erased = dict.erase("a");
    const auto after = dict.get("a");
    list.push("1");
    list.push("2");
    const auto popped = list.pop_front();
    const auto rest = list.slice(0);
    tick.end();

    CHECK(shown(before.get()) == "nothing");
    CHECK(shown(first.get()) == "1");
    CHECK(outcome(refused) == "bad_request");
    CHECK(size.get() == 1);
    CHECK(erased.get());
    CHECK(shown(after.get()) == "nothing");
    CHECK(shown(popped.get()) == "1");
    CHECK(shown(rest.get()) == "2");
}

}  // namespace
}  // namespace sheaf::test::structures
