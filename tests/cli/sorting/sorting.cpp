// The export's sort, with budgets so small that runs of runs are merged.
#include "export/sorted_rows.hpp"

#include "support/checks.hpp"

#include <algorithm>

namespace sheaf::test {
namespace {

std::vector<std::string> rows_of(cli::SortedRows& sorted) {
    std::vector<std::string> rows;
    sorted.for_each([&rows](std::string_view row) { rows.emplace_back(row); });
    return rows;
}

TEST_CASE("rows come by the bytes of their keys, whatever the budget, and as often as asked") {
    std::vector<std::string> keys{"\xC3\xA9", "", std::string("a\0b", 3), "a\nb", "a", "Z"};
    for (int n = 0; n < 1100; ++n) {
        keys.push_back(std::to_string(n * 7 % 1100));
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
        sorted.finish();
        CHECK(sorted.size() == keys.size());
        CHECK(rows_of(sorted) == expected);
        CHECK(rows_of(sorted) == expected);
    }
}

TEST_CASE("a repeated key is found by the end of finish, wherever its two rows are") {
    for (const std::size_t budget : {0U, 1000U, 1'000'000U}) {
        for (const int distance : {1, 20, 99}) {
            const auto sort = [&] {
                cli::SortedRows sorted(budget);
                for (int n = 0; n < 100; ++n) {
                    sorted.add(std::to_string(n == distance ? 0 : n), "row");
                }
                sorted.finish();
            };
            CHECK(thrown(sort) == R"(conflict: the key "0" came twice)");
        }
    }
}

}  // namespace
}  // namespace sheaf::test
