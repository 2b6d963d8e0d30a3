// The commands stream: three times the data takes no more memory.
#include "cli/fixture/app_folder.hpp"

#include <fmt/format.h>

namespace sheaf::test {
namespace {

// The first part fills every buffer and cache. The rest is 60 MB, so holding it would show.
constexpr int first_rows = 30'000;
constexpr int all_rows = 90'000;
constexpr long allowed_growth = 20'000;
constexpr std::string_view small_cache = "cache_size: 1MiB";

/// Feeds the program a line for each row, which `pattern` makes of a number and a long text.
void check_level(const AppFolder& app, const Words& words, std::string_view head,
                 std::string_view pattern, std::string_view tail = {}) {
    const std::string text(1000, 'x');
    Process sheaf(AppFolder::command(words), app.path());
    sheaf.write(head);
    long early = 0;
    for (int row = 1; row <= all_rows; ++row) {
        sheaf.write(fmt::format(fmt::runtime(pattern), row, text));
        early = row == first_rows ? sheaf.peak_memory() : early;
    }
    CHECK(sheaf.peak_memory() - early < allowed_growth);
    sheaf.write(tail);
    CHECK_EXIT(sheaf.finish(), 0);
}

void check_export_level(const AppFolder& app, const Words& words) {
    Process sheaf(AppFolder::command(words), app.path());
    // It cannot end while more rows are left than a pipe holds.
    for (int row = 0; row < all_rows - 1000; ++row) {
        sheaf.read_line();
    }
    // A row is about 1 KiB.
    CHECK(sheaf.peak_memory() < all_rows * 2 / 3);
    CHECK_EXIT(sheaf.finish(), 0);
}

TEST_CASE("run") {
    check_level(AppFolder("batching: true", small_cache), {"run"}, "",
                R"({{"op":"create","collection":"t","item":{{"id":{},"s":"{}"}}}})"
                "\n");
}

TEST_CASE("import and export of a table") {
    const AppFolder app("batching: true", small_cache);
    check_level(app, {"import", "t", "-"}, "id,s\n", "{},{}\n");
    check_export_level(app, {"export", "t"});
    check_export_level(app, {"export", "t", "--format", "csv"});
}

TEST_CASE("export by cursor") {
    const AppFolder app;
    app.use_scripted_plugin(fmt::format("rows: {}, page: 500, padding: 1000", all_rows));
    check_export_level(app, {"export", "t"});
}

TEST_CASE("an atomic import of one JSON array") {
    check_level(AppFolder("batching: true", small_cache), {"import", "t", "-", "--atomic"}, "[",
                R"({{"id":{},"s":"{}"}},)", R"({"id":0}])");
}

TEST_CASE("a plan far above the limit is refused under a cap on memory that is below the limit") {
    const AppFolder app("limits: {bulk_bytes: 4GiB}");
    // With 256 bytes for each entry, this passes the limit after 50 MB.
    auto words = AppFolder::command({"bulk", "-"});
    words.insert(
        words.begin(),
        {"/bin/sh", "-c",
         R"(ulimit -v 700000; (echo '{"writes":['; yes '{},') | MALLOC_ARENA_MAX=1 "$0" "$@")"});
    CHECK_EXIT(Process(words, app.path()).finish(), 2, "too_large: the plan is above");
}

TEST_CASE("import and export of a dict") {
    const AppFolder app("batching: true", small_cache);
    check_level(app, {"import", "settings", "-"}, "key,value\n", "{},{}\n");
    check_export_level(app, {"export", "settings"});
}

}  // namespace
}  // namespace sheaf::test
