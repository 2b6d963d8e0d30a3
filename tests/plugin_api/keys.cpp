#include <sheaf/sdk/key_order.hpp>
#include <sheaf/sdk/keys.hpp>

#include <support/checks.hpp>

#include <algorithm>
#include <string>
#include <vector>

using namespace sheaf;
using sheaf::test::thrown;

TEST_CASE("new keys are UUIDs of version 7, and ascend") {
    std::string before;
    for (int count = 0; count < 5000; ++count) {
        const auto key = plugin::new_key();
        REQUIRE((key.size() == 36 && key.substr(13, 2) == "-7" && key > before));
        before = key;
    }
}

TEST_CASE("an item gets its key, and keeps every other byte") {
    CHECK(plugin::with_key("{}", "id", "k") == R"({"id":"k"})");
    CHECK(plugin::with_key(R"( { "n": 1.0 } )", "id", "k") == R"( {"id":"k", "n": 1.0 } )");
    CHECK(plugin::with_key(R"({"n":1, "id": null})", "id", "k") == R"({"n":1, "id": "k"})");
}

TEST_CASE("a member is set once, and only in an object") {
    CHECK(plugin::with_member(Json(R"({"n":1,"x":0, "n":5})"), "n", "[]") == R"({"n":[],"x":0})");
    CHECK(thrown([] { return plugin::with_member(Json("[]"), "n", "1"); }) ==
          "bad_request: the item is not a JSON object");
}

TEST_CASE("a key is an integer only if it is written as one would be") {
    CHECK(plugin::key_as_integer("0") == 0);
    CHECK(plugin::key_as_integer("-9223372036854775808") == INT64_MIN);
    for (const auto* key : {"", "007", "-0", "+1", " 1", "1.0", "1e2", "9223372036854775808"}) {
        CAPTURE(key);
        CHECK_FALSE(plugin::key_as_integer(key).has_value());
    }
}

TEST_CASE("the ranges of integer keys cover all integers, without gaps") {
    auto ranges = plugin::integer_key_ranges();
    REQUIRE(ranges.size() == 38);
    std::ranges::sort(ranges, {}, &plugin::IntegerKeyRange::low);
    CHECK((ranges.front().low == INT64_MIN && ranges.back().high == INT64_MAX));
    for (std::size_t at = 1; at < ranges.size(); ++at) {
        CHECK(ranges[at].low == ranges[at - 1].high + 1);
    }
    CHECK(ranges.front().slice("-9223372036854775807")->high == INT64_MIN);
    CHECK(ranges.back().slice("9223372036854775806")->low == INT64_MAX);
    CHECK(plugin::integer_key_ranges(5, 4).empty());
}

TEST_CASE("a slice of a range has the keys between two texts, in key order") {
    for (const auto* after : {"", "-", "-15", "0", "19", "199x", "a"}) {
        for (const auto* last : {"-3", "2", "75", "z"}) {
            std::vector<std::string> expected;
            for (int number = -120; number <= 230; ++number) {
                if (auto key = std::to_string(number); key > after && key <= last) {
                    expected.push_back(std::move(key));
                }
            }
            std::vector<std::string> found;
            for (const auto& whole : plugin::integer_key_ranges(-120, 230)) {
                if (const auto range = whole.slice(after, last)) {
                    std::vector<std::string> keys;
                    for (std::int64_t step = 0; step <= range->high - range->low; ++step) {
                        keys.push_back(std::to_string(range->descending() ? range->high - step
                                                                          : range->low + step));
                    }
                    CHECK(std::ranges::is_sorted(keys));
                    found.insert(found.end(), keys.begin(), keys.end());
                }
            }
            std::ranges::sort(expected);
            std::ranges::sort(found);
            CHECK((found == expected));
        }
    }
}
