// The export's sort, with budgets so small that runs of runs are merged.
#include "export/sorted_rows.hpp"

#include "support/checks.hpp"

#include <algorithm>

namespace sheaf::test {
namespace {

std::vector<std::string> rows_of(cli::SortedRows& sorted) {
    std::vector<std::string> rows;
    sorted.for_each(
        [&rows](std::string_view /*key*/, std::string_view row) { rows.emplace_back(row); });
    return rows;
}

TEST_CASE("rows come by the bytes of their keys, whatever the budget, and as often as asked") {
    std::vector<std::string> keys{"\xC3\xA9", "",  std::string("a\0b", 3),  "a\nb",
                                  "a",        "Z", std::string(40'000, 'k')};
    for (int n = 0; n < 4200; ++n) {
        keys.push_back(std::to_string(n * 4199 % 4200));
    }
    SUBCASE("in no order") {}
    SUBCASE("as numbers rise") {
        std::ranges::sort(keys, {}, [](const auto& key) { return std::pair(key.size(), key); });
    }
    SUBCASE("sorted") {
        std::ranges::sort(keys);
    }
    auto expected = keys;
    std::ranges::sort(expected);
    REQUIRE(expected.back() == "\xC3\xA9");

    for (const std::size_t budget : {0U, 1000U, 50'000U, 1'000'000U}) {
        CAPTURE(budget);
        cli::SortedRows sorted(budget);
        for (const auto& key : keys) {
            sorted.add(key, key);
        }
        CHECK(!sorted.find_repeated_key());
        CHECK(sorted.size() == keys.size());
        CHECK(rows_of(sorted) == expected);
        CHECK(rows_of(sorted) == expected);
    }
}

TEST_CASE("a repeated key is found wherever its two rows are, and they keep their order") {
    for (const std::size_t budget : {0U, 1000U, 1'000'000U}) {
        for (const int distance : {1, 20, 99}) {
            cli::SortedRows sorted(budget);
            for (int n = 0; n < 100; ++n) {
                sorted.add(std::to_string(n == distance ? 0 : n), std::to_string(n));
            }
            CHECK(sorted.find_repeated_key() == "0");
            const auto rows = rows_of(sorted);
            CHECK(rows.at(0) == "0");
            CHECK(rows.at(1) == std::to_string(distance));
        }
    }
}

}  // namespace
}  // namespace sheaf::test
